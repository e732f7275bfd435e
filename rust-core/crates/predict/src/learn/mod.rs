//! From observed outcomes to a model, and how accurate that is. `train` and `witness-lab`
//! share it.

mod accuracy;
mod examples;
mod fit;
mod holdout;
#[cfg(test)]
mod tests;

pub use accuracy::{Accuracy, Predictions};
pub use examples::{Example, Examples, Label, LabelledPair};
pub use fit::fit_project_model;
pub use holdout::{HoldoutComparison, check_enough};

use witness_base::error::{Error, ErrorKind};
use witness_model::ModelError;

pub fn training_failed(cause: ModelError) -> Error {
    Error::new(ErrorKind::Setup, format!("Training failed: {cause}."))
}
