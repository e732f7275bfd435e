//! From observed outcomes to a model, and how accurate that is. `train` and the project's own
//! experiments share it.

pub mod accuracy;
mod examples;
pub mod own;

pub use examples::{Example, Examples, Label, Labelled};

use crate::error::Error;
use crate::model::ModelError;

pub fn failed(cause: ModelError) -> Error {
    Error(format!("Training failed: {cause}."))
}
