//! Explains each predicted verdict by the test that is likeliest to kill the mutant.

use super::{MUTANTS_PER_TABLE, predicted};
use crate::features::{self, RowBuilder};
use crate::{PairKeys, Predictor, prediction_failed};
use rayon::prelude::*;
use witness_base::error::Result;
use witness_base::logging::count;
use witness_model::Table;
use witness_probe::{Analysis, Reach};
use witness_results::matrix::{Matrix, Pair, Verdict};

/// A mutant, and the pending pair that is likeliest to kill it.
struct LikeliestKiller {
    mutant: usize,
    pair: Pair,
}

/// Returns some sentences for each mutant, and none for one whose verdict was not predicted.
pub fn explain(
    analysis: &Analysis,
    matrix: &Matrix,
    verdicts: &[Verdict],
    model: &Predictor,
) -> Result<Vec<Vec<String>>> {
    let mut all = vec![Vec::new(); verdicts.len()];
    let predicted = predicted(verdicts).into_iter();
    let killers = Vec::from_iter(predicted.filter_map(|at| LikeliestKiller::of(at, matrix)));
    let Some(first) = killers.chunks(MUTANTS_PER_TABLE).next() else {
        return Ok(all);
    };
    let (builder, test_keys) = (RowBuilder::new(analysis), PairKeys::of_tests(analysis));
    let rows_of = |killers: &[LikeliestKiller]| {
        let (mut table, mut keys) = (Table::new(features::all()), Vec::new());
        for LikeliestKiller { mutant, pair } in killers {
            let mutant = &analysis.mutation.mutants[*mutant];
            let is_killer = |reach: &Reach| reach.test == pair.test;
            builder.append(
                mutant,
                &analysis.reaches(mutant),
                is_killer,
                &mut table.cells,
            );
            keys.push(PairKeys::of(mutant).with(test_keys[pair.test as usize]));
        }
        (table, keys)
    };
    let reasons = model
        .reasons(&rows_of(first).0)
        .map_err(prediction_failed)?;
    let explained = killers.par_chunks(MUTANTS_PER_TABLE).map(|killers| {
        let (table, keys) = rows_of(killers);
        let reasons = reasons.of(&table, &keys).map_err(prediction_failed)?;
        let each = killers.iter().zip(reasons);
        Ok(each
            .map(|(killer, reasons)| killer.sentences(analysis, matrix, &reasons))
            .collect())
    });
    let explained: Vec<Vec<_>> = explained.collect::<Result<_>>()?;
    for (killer, sentences) in killers.iter().zip(explained.into_iter().flatten()) {
        all[killer.mutant] = sentences;
    }
    Ok(all)
}

impl LikeliestKiller {
    /// Of equally likely pairs, the first is chosen.
    fn of(mutant: usize, matrix: &Matrix) -> Option<Self> {
        let pairs = matrix.rows[mutant].iter().rev();
        let pending = pairs.filter(|pair| pair.is_pending() && pair.hits > 0);
        let pair = *pending.max_by(|a, b| a.probability.total_cmp(&b.probability))?;
        Some(Self { mutant, pair })
    }

    /// `reasons` says why the model gave the pair its probability.
    fn sentences(&self, analysis: &Analysis, matrix: &Matrix, reasons: &[String]) -> Vec<String> {
        let row = &matrix.rows[self.mutant];
        let passes = row.iter().filter(|pair| pair.outcome.is_some()).count();
        let passed = (passes > 0)
            .then(|| format!("Against a kill: {} ran and passed", count(passes, "test")));
        let test = analysis.probed.tests[self.pair.test as usize].id();
        let percent = 100.0 * self.pair.probability;
        let likeliest = format!("Likeliest killer: {test}, at {percent:.0}%");
        // Cloning drops the strings' spare capacity, which would add up over many mutants.
        passed
            .iter()
            .chain([&likeliest])
            .chain(reasons)
            .cloned()
            .collect()
    }
}
