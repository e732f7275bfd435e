//! Predicts which tests kill which mutants from one probed run, and learns from observed outcomes.
//!
//! A run calls [`load_model`], fills a kill matrix with probabilities through [`matrix()`], and gets
//! each mutant's verdict and its reasons from [`verdicts`].
//!
//! - [`features`] describes a pair as a row of numbers.
//! - [`Predictor`] holds the models of a model file, and combines their outputs.
//! - [`learn`] fits a project model to observed outcomes, and [`major`] imports those of Major.
//!
//! The trees themselves are in `witness-model`. `docs/internals/model.md` describes the method.

pub mod features;
pub mod learn;
pub mod major;
mod matrix;
mod predictor;
mod settings;
pub mod verdicts;

pub use matrix::matrix;
pub use predictor::{
    Calibration, PairKeys, PossibleKiller, Predictor, ProjectModel, UndecidedMutant,
};
pub use settings::{ModelChoice, Rule, Settings, TRAINED_MODEL, load_model};

use witness_base::error::{Error, ErrorKind};
use witness_model::ModelError;

/// Rounds a probability as the reports print it, so that a reader who applies a threshold to them
/// gets the same verdicts.
fn rounded(probability: f32) -> f32 {
    (probability * 1e4).round() / 1e4
}

fn prediction_failed(cause: ModelError) -> Error {
    Error::new(ErrorKind::Setup, format!("The model failed: {cause}."))
}
