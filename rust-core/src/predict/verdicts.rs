//! Gives each mutant its verdict: what was observed, or else a prediction with its reasons.

use crate::analysis::Analysis;
use crate::describe::options::Rule;
use crate::features::{self, Rows};
use crate::predict::model::Table;
use crate::predict::predictor::{Candidate, Keys, Predictor, Trial};
use crate::predict::{failed, rounded};
use crate::probe::Infection;
use crate::results::matrix::{Evidence, Matrix, Outcome, Pair, Status, Verdict};
use crate::support::error::Result;
use crate::support::logging::count;
use rayon::prelude::*;

/// Under the paper's rule, each pass by a test that was sure to kill lowers the other tests' chances
/// by this share. It was chosen on the training subjects, to bring the score's error near zero.
const DOUBT: f32 = 0.24;
const MUTANTS_PER_TABLE: usize = 256;

pub fn decide(
    analysis: &Analysis,
    matrix: &mut Matrix,
    model: &Predictor,
    rule: Rule,
) -> Result<Vec<Verdict>> {
    let calibration = model
        .calibration
        .as_ref()
        .filter(|_| rule == Rule::Calibrated);
    if calibration.is_none() {
        matrix.rows.iter_mut().for_each(|row| discount(row));
    }
    let mutants = &analysis.mutation.mutants;
    let mut verdicts: Vec<Verdict> = mutants
        .iter()
        .zip(&matrix.rows)
        .map(|(mutant, row)| Verdict::of(mutant, row, matrix.threshold))
        .collect();
    let Some(calibration) = calibration else {
        return Ok(verdicts);
    };
    let tests: Vec<u64> = analysis.probed.tests.iter().map(Keys::of_test).collect();
    let candidate = |at: &usize| {
        let keys = Keys::of(&mutants[*at]);
        let trial = |pair: &Pair| Trial {
            probability: pair.probability,
            passed: pair.outcome.is_some(),
            recalled: model.recall(&keys.with(tests[pair.test as usize])),
        };
        Candidate {
            features: &mutants[*at].features,
            trials: matrix.rows[*at]
                .iter()
                .filter(|pair| pair.infection != Infection::No)
                .map(trial)
                .collect(),
        }
    };
    let open = predicted(&verdicts);
    let chances = open
        .par_chunks(MUTANTS_PER_TABLE)
        .map(|chunk| calibration.chances(&chunk.iter().map(candidate).collect::<Vec<_>>()))
        .collect::<std::result::Result<Vec<_>, _>>()
        .map_err(failed)?;
    for (at, chance) in open
        .into_iter()
        .zip(chances.into_iter().flatten().map(rounded))
    {
        let killed = chance >= calibration.model.threshold();
        verdicts[at].status = if killed {
            Status::Killed
        } else {
            Status::Survived
        };
        verdicts[at].kill_probability = Some(chance);
    }
    Ok(verdicts)
}

/// For each predicted verdict: its likeliest killer, and what drove that pair's probability.
pub fn explain(
    analysis: &Analysis,
    matrix: &Matrix,
    verdicts: &[Verdict],
    model: &Predictor,
) -> Result<Vec<Vec<String>>> {
    let (mut all, open) = (vec![Vec::new(); verdicts.len()], predicted(verdicts));
    if open.is_empty() {
        return Ok(all);
    }
    let (builder, tests) = (Rows::new(analysis), &analysis.probed.tests);
    let row_of = |at: usize| {
        let (mutant, mut cells) = (&analysis.mutation.mutants[at], Vec::new());
        let open = matrix.rows[at]
            .iter()
            .filter(|pair| pair.is_open() && pair.hits > 0);
        let pair = *open
            .rev()
            .max_by(|a, b| a.probability.total_cmp(&b.probability))?;
        builder.append(
            mutant,
            &analysis.reaches(mutant),
            |reach| reach.test == pair.test,
            &mut cells,
        );
        Some((
            at,
            pair,
            cells,
            Keys::of(mutant).with(Keys::of_test(&tests[pair.test as usize])),
        ))
    };
    let rows: Vec<_> = open.into_par_iter().filter_map(row_of).collect();
    let table_of = |rows: &[(usize, Pair, Vec<f32>, Keys)]| Table {
        features: features::all(),
        cells: rows.iter().flat_map(|row| &row.2).copied().collect(),
    };
    let reasons = model
        .reasons(&table_of(&rows[..rows.len().min(MUTANTS_PER_TABLE)]))
        .map_err(failed)?;
    let told = rows
        .par_chunks(MUTANTS_PER_TABLE)
        .map(|rows| {
            reasons.of(
                &table_of(rows),
                &rows.iter().map(|row| row.3).collect::<Vec<_>>(),
            )
        })
        .collect::<std::result::Result<Vec<_>, _>>()
        .map_err(failed)?;
    for ((at, pair, ..), told) in rows.iter().zip(told.into_iter().flatten()) {
        let passes = matrix.rows[*at]
            .iter()
            .filter(|pair| pair.outcome.is_some())
            .count();
        all[*at].extend(
            (passes > 0)
                .then(|| format!("Against a kill: {} ran and passed", count(passes, "test"))),
        );
        all[*at].push(format!(
            "Likeliest killer: {}, at {:.0}%",
            tests[pair.test as usize].id(),
            100.0 * pair.probability
        ));
        all[*at].extend(told);
    }
    Ok(all)
}

fn predicted(verdicts: &[Verdict]) -> Vec<usize> {
    (0..verdicts.len())
        .filter(|at| verdicts[*at].evidence == Some(Evidence::Predicted))
        .collect()
}

/// Lowers the chances of a mutant's open pairs for each test that was expected to kill and did not.
fn discount(row: &mut [Pair]) {
    if row.iter().any(Pair::is_observed_kill) {
        return;
    }
    let passed = row
        .iter()
        .filter(|pair| pair.outcome == Some(Outcome::Pass));
    let factor: f32 = passed.map(|pair| 1.0 - DOUBT * pair.probability).product();
    row.iter_mut()
        .filter(|pair| pair.is_open())
        .for_each(|pair| pair.probability = rounded(pair.probability * factor));
}
