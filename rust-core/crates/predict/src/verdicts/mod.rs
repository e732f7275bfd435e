//! Gives each mutant its verdict: the observed one if there is any, and otherwise a prediction.

mod explain;

pub use explain::explain;

use crate::{
    PairKeys, PossibleKiller, Predictor, Rule, UndecidedMutant, prediction_failed, rounded,
};
use rayon::prelude::*;
use witness_base::error::Result;
use witness_probe::{Analysis, Infection};
use witness_results::matrix::{Evidence, Matrix, Outcome, Pair, Status, Verdict};

/// Under the paper's rule, each pass by a test that was sure to kill lowers the other tests' kill
/// probabilities by this share. On the training subjects, it brings the score's error near zero.
const DISCOUNT: f32 = 0.24;
const MUTANTS_PER_TABLE: usize = 256;

/// Returns a verdict for each row of the matrix. Under the paper's rule, it also lowers the
/// probabilities of pending pairs for the tests that have passed.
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
        .map(|(mutant, row)| {
            let is_unseen = analysis.probed.unseen_classes.contains(&mutant.class);
            if is_unseen && !mutant.withdrawn && !row.iter().any(Pair::is_observed_kill) {
                Verdict::without_evidence(Status::Unknown)
            } else {
                Verdict::of(mutant, row, matrix.threshold)
            }
        })
        .collect();
    let Some(calibration) = calibration else {
        return Ok(verdicts);
    };
    let test_keys = PairKeys::of_tests(analysis);
    let undecided = |&at: &usize| {
        let keys = PairKeys::of(&mutants[at]);
        let killer = |pair: &Pair| PossibleKiller {
            probability: pair.probability,
            passed: pair.outcome.is_some(),
            killed_in_training: model.killed_in_training(&keys.with(test_keys[pair.test as usize])),
        };
        let may_kill = |pair: &&Pair| pair.infection != Infection::No;
        UndecidedMutant {
            features: &mutants[at].features,
            possible_killers: matrix.rows[at]
                .iter()
                .filter(may_kill)
                .map(killer)
                .collect(),
        }
    };
    let predicted = predicted(&verdicts);
    let probabilities: Vec<Vec<f32>> = predicted
        .par_chunks(MUTANTS_PER_TABLE)
        .map(|chunk| calibration.kill_probabilities(&Vec::from_iter(chunk.iter().map(undecided))))
        .collect::<std::result::Result<_, _>>()
        .map_err(prediction_failed)?;
    let probabilities = probabilities.into_iter().flatten().map(rounded);
    for (at, probability) in predicted.into_iter().zip(probabilities) {
        verdicts[at].status = if probability >= calibration.model.threshold() {
            Status::Killed
        } else {
            Status::Survived
        };
        verdicts[at].kill_probability = Some(probability);
    }
    Ok(verdicts)
}

/// The indices of the verdicts that were predicted rather than observed.
fn predicted(verdicts: &[Verdict]) -> Vec<usize> {
    (0..verdicts.len())
        .filter(|at| verdicts[*at].evidence == Some(Evidence::Predicted))
        .collect()
}

/// Lowers the probabilities of a mutant's pending pairs for each test that passed, by more the
/// surer that test was to kill.
fn discount(row: &mut [Pair]) {
    if row.iter().any(Pair::is_observed_kill) {
        return;
    }
    let passed = row
        .iter()
        .filter(|pair| pair.outcome == Some(Outcome::Pass));
    let factor: f32 = passed
        .map(|pair| 1.0 - DISCOUNT * pair.probability)
        .product();
    for pair in row.iter_mut().filter(|pair| pair.is_pending()) {
        pair.probability = rounded(pair.probability * factor);
    }
}
