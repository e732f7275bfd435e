//! Builds the kill matrix, with a kill probability for each pair.

use crate::features::{self, RowBuilder};
use crate::{PairKeys, Predictor, prediction_failed, rounded};
use rayon::prelude::*;
use witness_base::cancel::Cancel;
use witness_base::error::Result;
use witness_base::logging::Progress;
use witness_model::Table;
use witness_mutate::Mutant;
use witness_probe::{Analysis, Infection, Reach};
use witness_results::matrix::{Matrix, Pair};

/// Rows are built for this many mutants at a time, so memory does not grow with the project.
const MUTANTS_PER_TABLE: usize = 32;
/// Progress is reported, and cancellation noticed, after this many tables.
const TABLES_PER_ROUND: usize = 128;

/// Lists the pairs of every mutant, none of which has an outcome yet. Without a `threshold`, the
/// matrix gets the model's.
pub fn matrix(
    analysis: &Analysis,
    model: &Predictor,
    threshold: Option<f32>,
    cancel: &dyn Cancel,
) -> Result<Matrix> {
    let mutants = &analysis.mutation.mutants;
    let builder = RowBuilder::new(analysis);
    let test_keys = PairKeys::of_tests(analysis);
    let mut progress = Progress::new("mutants predicted", mutants.len());
    let mut rows = Vec::with_capacity(mutants.len());
    for round in mutants.chunks(MUTANTS_PER_TABLE * TABLES_PER_ROUND) {
        cancel.check_cancelled()?;
        let predicted = round
            .par_chunks(MUTANTS_PER_TABLE)
            .map(|mutants| predict_rows(mutants, analysis, &builder, &test_keys, model));
        rows.extend(predicted.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        progress.reached(rows.len());
    }
    Ok(Matrix {
        rows,
        threshold: threshold.unwrap_or(model.threshold()),
    })
}

/// A test that never infects a mutant cannot kill it, so the model is not asked about that pair.
fn predict_rows(
    mutants: &[Mutant],
    analysis: &Analysis,
    builder: &RowBuilder,
    test_keys: &[u64],
    model: &Predictor,
) -> Result<Vec<Vec<Pair>>> {
    let mut table = Table::new(features::all());
    let (mut rows, mut keys) = (Vec::new(), Vec::new());
    for mutant in mutants {
        let reaches = analysis.reaches(mutant);
        let may_kill = |reach: &Reach| reach.observed.infection(mutant) != Infection::No;
        builder.append(mutant, &reaches, may_kill, &mut table.cells);
        let pair = |reach: &Reach| Pair {
            test: reach.test,
            hits: reach.observed.reached().try_into().unwrap_or(u32::MAX),
            infection: reach.observed.infection(mutant),
            probability: 0.0,
            outcome: None,
        };
        let row: Vec<Pair> = reaches.iter().map(pair).collect();
        let mutant_keys = PairKeys::of(mutant);
        let pending = row.iter().filter(|pair| pair.is_pending());
        keys.extend(pending.map(|pair| mutant_keys.with(test_keys[pair.test as usize])));
        rows.push(row);
    }
    let probabilities = model.predict(&table, &keys).map_err(prediction_failed)?;
    let pending = rows.iter_mut().flatten().filter(|pair| pair.is_pending());
    for (pair, probability) in pending.zip(probabilities) {
        pair.probability = rounded(probability);
    }
    Ok(rows)
}
