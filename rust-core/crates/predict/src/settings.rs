//! The settings of prediction, and the loading of the model that they choose.

use crate::{Predictor, features};
use std::path::PathBuf;
use witness_base::error::{Error, ErrorKind, Result};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_model::Table;

/// The name of the file that `train` writes beside the build file.
pub const TRAINED_MODEL: &str = "witness.model";

#[derive(Clone, PartialEq, Debug)]
pub enum ModelChoice {
    /// Uses [`TRAINED_MODEL`] if that file exists, and the shipped model otherwise.
    Default,
    Shipped,
    File(PathBuf),
}

impl ModelChoice {
    /// The file that is read, if the choice has one. It need not exist.
    pub fn file(&self, project: &Project) -> Option<PathBuf> {
        match self {
            Self::Default => Some(project.base_directory.join(TRAINED_MODEL)),
            Self::File(path) => Some(project.base_directory.join(path)),
            Self::Shipped => None,
        }
    }
}

/// How pairs' probabilities become a mutant's predicted verdict.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Rule {
    /// The model file's [`crate::Calibration`] decides, if the file has one.
    Calibrated,
    /// As in the WITNESS paper, a mutant is killed if any of its pairs reaches the threshold.
    Paper,
}

#[derive(Clone)]
pub struct Settings {
    pub model: ModelChoice,
    /// A pair counts as killed from this probability. Without it, the model's own threshold holds.
    pub threshold: Option<f32>,
    pub rule: Rule,
}

/// Loads the model and tries it on an empty table, so that a model which needs an unknown feature
/// is refused before any time is spent on the project.
pub fn load_model(choice: &ModelChoice, project: &Project, host: &dyn Host) -> Result<Predictor> {
    let is_used = |path: &PathBuf| *choice != ModelChoice::Default || path.exists();
    let path = choice.file(project).filter(is_used);
    let (model, name, remedy) = match &path {
        Some(path) => (
            Predictor::read(path),
            path.display().to_string(),
            "Restore the file, or set the model option to 'shipped'",
        ),
        None => (
            Predictor::from_bytes(&host.resource("witness.model")?),
            "that ships with WITNESS".to_owned(),
            "Install WITNESS again",
        ),
    };
    let checked = model.and_then(|model| {
        let empty = Table::new(features::all());
        model.predict(&empty, &[])?;
        model.reasons(&empty)?;
        if let Some(calibration) = &model.calibration {
            calibration.kill_probabilities(&[])?;
        }
        Ok(model)
    });
    checked.map_err(|cause| {
        Error::new(
            ErrorKind::Setup,
            format!("The model {name} cannot be used: {cause}. {remedy}."),
        )
    })
}
