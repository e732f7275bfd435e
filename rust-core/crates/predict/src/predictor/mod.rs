//! All that a model file holds: the pair model that serves any project, the step from pairs to
//! mutants, and what `train` has learnt of one project. `docs/internals/model.md` describes them.

mod calibration;
mod file;
mod outcomes;
mod project;
mod reasons;
mod wording;

pub use calibration::{Calibration, PossibleKiller, UndecidedMutant};
pub use outcomes::PairKeys;
pub(crate) use outcomes::TrainingOutcomes;
pub use project::ProjectModel;
use witness_model::{ByEnsemble, Model, ModelError, Table};

pub struct Predictor {
    pub general: Model,
    /// Files of format 1 have none, and follow the paper's rule.
    pub calibration: Option<Calibration>,
    pub project: Option<ProjectModel>,
    /// Rows of the training data, against which a prediction is explained.
    pub background: Option<Table>,
}

impl Predictor {
    pub fn from_general(general: Model) -> Self {
        Self {
            general,
            calibration: None,
            project: None,
            background: None,
        }
    }

    /// A pair counts as killed when its probability is at least this.
    pub fn threshold(&self) -> f32 {
        self.project
            .as_ref()
            .map_or(&self.general, |own| &own.model)
            .threshold()
    }

    /// Each row's probability of a kill. `keys` has one for each row.
    pub fn predict(&self, table: &Table, keys: &[PairKeys]) -> Result<Vec<f32>, ModelError> {
        Ok(self.predict_by_ensemble(table, keys)?.mean())
    }

    pub fn predict_by_ensemble(
        &self,
        table: &Table,
        keys: &[PairKeys],
    ) -> Result<ByEnsemble, ModelError> {
        let general = self.general.predict_by_ensemble(table)?;
        match &self.project {
            Some(own) => own.refine(table, general, keys),
            None => Ok(general),
        }
    }

    /// Whether the pair killed when the model was trained, if it was run then.
    pub fn killed_in_training(&self, keys: &PairKeys) -> Option<bool> {
        self.project.as_ref()?.memory.outcome(keys)
    }
}
