//! Combines the models of a model file: the general model, which serves any project, the calibration
//! from pairs to mutants, and the project model that `train` fits.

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

/// The contents of a model file, ready to predict from any number of threads.
pub struct Predictor {
    pub general: Model,
    /// A file of format 1 has no calibration, so its verdicts follow the paper's rule.
    pub calibration: Option<Calibration>,
    pub project: Option<ProjectModel>,
    /// Some rows of the training data. A reason says how a pair differs from these.
    pub background: Option<Table>,
}

impl Predictor {
    #[cfg(test)]
    pub(crate) fn shipped() -> Self {
        let bytes = include_bytes!(
            "../../../../../java-bindings/api/src/main/resources/dev/witness/bundled/witness.model"
        );
        Self::from_bytes(bytes).unwrap()
    }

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
            .map_or(&self.general, |project| &project.model)
            .threshold()
    }

    /// Gives each row's kill probability. `keys` has an item for each row.
    pub fn predict(&self, table: &Table, keys: &[PairKeys]) -> Result<Vec<f32>, ModelError> {
        Ok(self.predict_by_ensemble(table, keys)?.mean())
    }

    /// Does as [`Self::predict`], but keeps the two ensembles' probabilities apart.
    pub fn predict_by_ensemble(
        &self,
        table: &Table,
        keys: &[PairKeys],
    ) -> Result<ByEnsemble, ModelError> {
        let general = self.general.predict_by_ensemble(table)?;
        match &self.project {
            Some(project) => project.refine(table, general, keys),
            None => Ok(general),
        }
    }

    /// Whether the pair killed when the model was trained, if it was run then.
    pub fn killed_in_training(&self, keys: &PairKeys) -> Option<bool> {
        self.project.as_ref()?.outcomes.killed(keys)
    }
}
