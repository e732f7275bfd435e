//! Chooses the model, and fills the matrix with its probabilities.

pub mod features;
pub mod learn;
pub mod major;
mod predictor;
pub mod verdicts;

pub use predictor::{
    Calibration, PairKeys, PossibleKiller, Predictor, ProjectModel, UndecidedMutant,
};

use features::Rows;
use rayon::prelude::*;
use std::path::PathBuf;
use witness_base::cancel::Cancel;
use witness_base::error::{Error, ErrorKind, Result};
use witness_base::logging::Progress;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_model::{ModelError, Table};
use witness_mutate::Mutant;
use witness_probe::Analysis;
use witness_probe::{Infection, Reach};
use witness_results::matrix::{Matrix, Pair};

/// What `train` writes, beside the build file.
pub const TRAINED_MODEL: &str = "witness.model";

/// Rows are built for this many mutants at a time, so memory does not grow with the project.
const MUTANTS_PER_TABLE: usize = 32;
const TABLES_PER_ROUND: usize = 128;

#[derive(Clone, PartialEq, Debug)]
pub enum ModelChoice {
    /// `witness.model` beside the build file if it is there, else the shipped one.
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
    Calibrated,
    /// Killed if any pair reaches the threshold.
    Paper,
}

#[derive(Clone)]
pub struct Settings {
    pub model: ModelChoice,
    /// A pair counts as killed from this probability. Without it, the model's own threshold holds.
    pub threshold: Option<f32>,
    pub rule: Rule,
}

/// Loads the model and checks that it fits, before any time is spent on the project.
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
        let none = Table::new(features::all());
        model.predict(&none, &[])?;
        model.reasons(&none)?;
        model
            .calibration
            .as_ref()
            .map(|step| step.kill_probabilities(&[]))
            .transpose()?;
        Ok(model)
    });
    checked.map_err(|cause| {
        Error::new(
            ErrorKind::Setup,
            format!("The model {name} cannot be used: {cause}. {remedy}."),
        )
    })
}

pub fn matrix(
    analysis: &Analysis,
    model: &Predictor,
    threshold: Option<f32>,
    cancel: &dyn Cancel,
) -> Result<Matrix> {
    let mutants = &analysis.mutation.mutants;
    let builder = Rows::new(analysis);
    let tests: Vec<u64> = analysis
        .probed
        .tests
        .iter()
        .map(PairKeys::of_test)
        .collect();
    let mut progress = Progress::new("mutants predicted", mutants.len());
    let mut rows = Vec::with_capacity(mutants.len());
    for round in mutants.chunks(MUTANTS_PER_TABLE * TABLES_PER_ROUND) {
        cancel.check_cancelled()?;
        let predicted = round
            .par_chunks(MUTANTS_PER_TABLE)
            .map(|mutants| predict_rows(mutants, analysis, &builder, &tests, model));
        rows.extend(predicted.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        progress.reached(rows.len());
    }
    Ok(Matrix {
        rows,
        threshold: threshold.unwrap_or(model.threshold()),
    })
}

/// A test that never infects a mutant cannot kill it, so the model is not asked.
fn predict_rows(
    mutants: &[Mutant],
    analysis: &Analysis,
    builder: &Rows,
    tests: &[u64],
    model: &Predictor,
) -> Result<Vec<Vec<Pair>>> {
    let mut table = Table::new(features::all());
    let mut rows: Vec<Vec<Pair>> = Vec::new();
    let mut keys = Vec::new();
    for mutant in mutants {
        let reaches = analysis.reaches(mutant);
        builder.append(
            mutant,
            &reaches,
            |reach| reach.observed.infection(mutant) != Infection::No,
            &mut table.cells,
        );
        let pair = |reach: &Reach| Pair {
            test: reach.test,
            hits: reach.observed.reached().try_into().unwrap_or(u32::MAX),
            infection: reach.observed.infection(mutant),
            probability: 0.0,
            outcome: None,
        };
        let (row, own): (Vec<Pair>, _) = (reaches.iter().map(pair).collect(), PairKeys::of(mutant));
        keys.extend(
            row.iter()
                .filter(|pair| pair.is_pending())
                .map(|pair| own.with(tests[pair.test as usize])),
        );
        rows.push(row);
    }
    let probabilities = model.predict(&table, &keys).map_err(failed)?;
    let asked = rows
        .iter_mut()
        .flatten()
        .filter(|pair| pair.infection != Infection::No);
    asked
        .zip(probabilities)
        .for_each(|(pair, probability)| pair.probability = rounded(probability));
    Ok(rows)
}

/// As the files print it, so that a reader who applies a threshold gets our verdicts.
fn rounded(probability: f32) -> f32 {
    (probability * 1e4).round() / 1e4
}

fn failed(cause: ModelError) -> Error {
    Error::new(ErrorKind::Setup, format!("The model failed: {cause}."))
}
