//! From observed outcomes to a model, and how accurate that is. `train` and `witness-lab`
//! share it.

pub mod accuracy;
mod examples;
pub mod labels;
pub mod major;
pub mod own;
#[cfg(test)]
mod tests;
pub mod trial;

pub use examples::{Example, Examples, Label, Labelled};

use witness_base::error::{Error, ErrorKind};
use witness_model::ModelError;

pub fn failed(cause: ModelError) -> Error {
    Error::new(ErrorKind::Setup, format!("Training failed: {cause}."))
}
