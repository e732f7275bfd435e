//! Gives each mutant its verdict: what was observed, or else a prediction with its reasons.

use crate::Rule;
use crate::features::{self, Rows};
use crate::predictor::{PairKeys, PossibleKiller, Predictor, UndecidedMutant};
use crate::{failed, rounded};
use rayon::prelude::*;
use witness_base::error::Result;
use witness_base::logging::count;
use witness_model::Table;
use witness_probe::Analysis;
use witness_probe::{Infection, Test};
use witness_results::matrix::{Evidence, Matrix, Outcome, Pair, Status, Verdict};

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
    let tests: Vec<u64> = analysis
        .probed
        .tests
        .iter()
        .map(PairKeys::of_test)
        .collect();
    let candidate = |at: &usize| {
        let keys = PairKeys::of(&mutants[*at]);
        let trial = |pair: &Pair| PossibleKiller {
            probability: pair.probability,
            passed: pair.outcome.is_some(),
            killed_in_training: model.killed_in_training(&keys.with(tests[pair.test as usize])),
        };
        UndecidedMutant {
            features: &mutants[*at].features,
            possible_killers: matrix.rows[*at]
                .iter()
                .filter(|pair| pair.infection != Infection::No)
                .map(trial)
                .collect(),
        }
    };
    let open = predicted(&verdicts);
    let chances = open
        .par_chunks(MUTANTS_PER_TABLE)
        .map(|chunk| {
            calibration.kill_probabilities(&chunk.iter().map(candidate).collect::<Vec<_>>())
        })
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
    let row_of = |&at: &usize| {
        let (mutant, mut cells) = (&analysis.mutation.mutants[at], Vec::new());
        let open = matrix.rows[at]
            .iter()
            .filter(|pair| pair.is_pending() && pair.hits > 0);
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
            PairKeys::of(mutant).with(PairKeys::of_test(&tests[pair.test as usize])),
        ))
    };
    let table_of = |rows: &[(usize, Pair, Vec<f32>, PairKeys)]| Table {
        features: features::all(),
        cells: rows.iter().flat_map(|row| &row.2).copied().collect(),
    };
    let first = open.iter().filter_map(row_of).take(MUTANTS_PER_TABLE);
    let reasons = model
        .reasons(&table_of(&first.collect::<Vec<_>>()))
        .map_err(failed)?;
    let explain_some = |some: &[usize]| {
        let rows: Vec<_> = some.iter().filter_map(row_of).collect();
        let keys: Vec<PairKeys> = rows.iter().map(|row| row.3).collect();
        let told = reasons.of(&table_of(&rows), &keys).map_err(failed)?;
        let explained = rows.iter().zip(told).map(|((at, pair, ..), told)| {
            let killer = &tests[pair.test as usize];
            (
                *at,
                sentences(&matrix.rows[*at], killer, pair.probability, told),
            )
        });
        Ok(explained.collect::<Vec<_>>())
    };
    let explained = open.par_chunks(MUTANTS_PER_TABLE).map(explain_some);
    for (at, sentences) in explained.collect::<Result<Vec<_>>>()?.into_iter().flatten() {
        all[at] = sentences;
    }
    Ok(all)
}

/// `told` is what drove the probability of the likeliest `killer`.
fn sentences(row: &[Pair], killer: &Test, probability: f32, told: Vec<String>) -> Vec<String> {
    let passes = row.iter().filter(|pair| pair.outcome.is_some()).count();
    let passed =
        (passes > 0).then(|| format!("Against a kill: {} ran and passed", count(passes, "test")));
    let percent = 100.0 * probability;
    let likeliest = format!("Likeliest killer: {}, at {percent:.0}%", killer.id());
    // A copy has no room to spare, and there are several for each mutant.
    let all = passed.iter().chain([&likeliest]).chain(&told);
    all.cloned().collect()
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
        .filter(|pair| pair.is_pending())
        .for_each(|pair| pair.probability = rounded(pair.probability * factor));
}
