//! Chooses the model, and fills the matrix with its probabilities.

use crate::analysis::Analysis;
use crate::error::{Error, FileContext, Result};
use crate::features::{self, Rows};
use crate::host::Host;
use crate::logging::Progress;
use crate::matrix::{Matrix, Pair};
use crate::model::{Model, Table};
use crate::mutate::Mutant;
use crate::options::ModelChoice;
use crate::probe::{Infection, Reach};
use crate::project::Project;
use rayon::prelude::*;

/// Rows are built for this many mutants at a time, so memory does not grow with the project.
const MUTANTS_PER_TABLE: usize = 32;
const TABLES_PER_ROUND: usize = 128;

/// Loads the model and checks that it fits, before any time is spent on the project.
pub fn load_model(choice: &ModelChoice, project: &Project, host: &dyn Host) -> Result<Model> {
    let path = match choice {
        ModelChoice::File(path) => Some(project.base_directory.join(path)),
        ModelChoice::Default => {
            Some(project.base_directory.join("witness.model")).filter(|path| path.exists())
        }
        ModelChoice::Shipped => None,
    };
    let (bytes, name, remedy) = match &path {
        Some(path) => (
            std::fs::read(path).reading(path)?,
            path.display().to_string(),
            "Restore the file, or set the model option to 'shipped'",
        ),
        None => (
            host.resource("witness.model")?,
            "that ships with WITNESS".to_owned(),
            "Install WITNESS again",
        ),
    };
    let checked = Model::from_bytes(&bytes)
        .and_then(|model| model.predict(&Table::new(features::all())).map(|_| model));
    checked.map_err(|cause| {
        Error(format!(
            "The model {name} cannot be used: {cause}. {remedy}."
        ))
    })
}

pub fn matrix(
    analysis: &Analysis,
    model: &Model,
    threshold: Option<f32>,
    host: &dyn Host,
) -> Result<Matrix> {
    let mutants = &analysis.mutation.mutants;
    let builder = Rows::new(analysis);
    let mut progress = Progress::new("mutants predicted", mutants.len());
    let mut rows = Vec::with_capacity(mutants.len());
    for round in mutants.chunks(MUTANTS_PER_TABLE * TABLES_PER_ROUND) {
        host.check_cancelled()?;
        let predicted = round
            .par_chunks(MUTANTS_PER_TABLE)
            .map(|mutants| predict_rows(mutants, analysis, &builder, model));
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
    model: &Model,
) -> Result<Vec<Vec<Pair>>> {
    let mut table = Table::new(features::all());
    let mut rows: Vec<Vec<Pair>> = Vec::new();
    for mutant in mutants {
        let reaches = analysis.reaches(mutant);
        builder.append(
            mutant,
            &reaches,
            |reach| reach.seen.infection(mutant) != Infection::No,
            &mut table.cells,
        );
        let pair = |reach: &Reach| Pair {
            test: reach.test,
            hits: reach.seen.reached(),
            infection: reach.seen.infection(mutant),
            probability: 0.0,
            outcome: None,
        };
        rows.push(reaches.iter().map(pair).collect());
    }
    let probabilities = model
        .predict(&table)
        .map_err(|cause| Error(format!("The model failed: {cause}.")))?;
    let asked = rows
        .iter_mut()
        .flatten()
        .filter(|pair| pair.infection != Infection::No);
    // Rounded as the files print it, so that a reader who applies the threshold gets our verdicts.
    asked
        .zip(probabilities)
        .for_each(|(pair, probability)| pair.probability = (probability * 1e4).round() / 1e4);
    Ok(rows)
}
