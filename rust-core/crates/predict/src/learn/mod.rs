//! Fits a project model to observed outcomes, and measures whether it beats the general model.
//!
//! [`Examples`] joins the outcomes with features, [`HoldoutComparison`] compares the two models on
//! some of them, and [`fit_project_model`] uses them all. The lab trains the general model on
//! [`Examples`] too.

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
