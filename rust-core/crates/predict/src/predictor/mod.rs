//! All that a model file holds: the pair model that serves any project, the step from pairs to
//! mutants, and what `train` has learnt of one project. `docs/internals/model.md` describes them.

pub mod calibration;
mod file;
pub mod memory;
mod own;
mod reasons;
mod topics;

pub use calibration::{Calibration, Candidate, Trial};
pub use memory::{Keys, Memory};
pub use own::Own;
pub use reasons::Reasons;
use witness_model::{Model, ModelError, Parts, Table};

pub struct Predictor {
    pub general: Model,
    /// Files of format 1 have none, and follow the paper's rule.
    pub calibration: Option<Calibration>,
    pub own: Option<Own>,
    /// Rows of the training data, against which a prediction is explained.
    pub typical: Option<Table>,
}

impl Predictor {
    pub fn of_pairs(general: Model) -> Self {
        Self {
            general,
            calibration: None,
            own: None,
            typical: None,
        }
    }

    /// A pair counts as killed when its probability is at least this.
    pub fn threshold(&self) -> f32 {
        self.own
            .as_ref()
            .map_or(&self.general, |own| &own.model)
            .threshold()
    }

    /// Each row's probability of a kill. `keys` has one for each row.
    pub fn predict(&self, table: &Table, keys: &[Keys]) -> Result<Vec<f32>, ModelError> {
        Ok(self.predict_parts(table, keys)?.mean())
    }

    pub fn predict_parts(&self, table: &Table, keys: &[Keys]) -> Result<Parts, ModelError> {
        let general = self.general.predict_parts(table)?;
        match &self.own {
            Some(own) => own.refine(table, general, keys),
            None => Ok(general),
        }
    }

    /// Whether the pair killed when the model was trained, if it was run then.
    pub fn recall(&self, keys: &Keys) -> Option<bool> {
        self.own.as_ref()?.memory.outcome(keys)
    }
}
