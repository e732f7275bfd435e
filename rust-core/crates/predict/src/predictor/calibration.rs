//! Turns the probabilities of a mutant's pairs into the probability that some test kills it.
//!
//! Tests tend to kill or pass together, so the pairs are not independent, and a second model decides.

use super::outcomes::{OUTCOME_WEIGHT, blend_with_outcome};
use crate::features;
use witness_model::{Feature, Model, ModelError, Table};

/// The names of the cells that [`UndecidedMutant::append`] computes. Stored models call a pending
/// pair "open".
const OF_PAIRS: [&str; 11] = [
    "Likeliest",
    "SecondLikeliest",
    "FifthLikeliest",
    "MeanOpen",
    "IndependentOdds",
    "OpenPairs",
    "Passes",
    "PassedShare",
    "ExpectedKills",
    "LikeliestPassed",
    "LeastLikelyPassed",
];

/// A prediction stays this far from 0 and 1, which are kept for observed verdicts.
const MARGIN: f32 = 0.001;

pub struct Calibration {
    /// A mutant counts as killed from this model's threshold.
    pub model: Model,
    /// The standard deviation, in log-odds, of the error that all of a project's mutants share. It
    /// widens the interval of the estimated score.
    pub shared_error: f32,
}

/// A test that infects a mutant, or may do so.
#[derive(Clone, Copy)]
pub struct PossibleKiller {
    pub probability: f32,
    /// Whether the test has run under the mutant, and passed.
    pub passed: bool,
    /// Whether the test killed the mutant when the project model was trained, if it was run then.
    pub killed_in_training: Option<bool>,
}

/// A mutant that no test has been seen to kill.
pub struct UndecidedMutant<'a> {
    /// The values of [`features::OF_MUTANT`].
    pub features: &'a [f32],
    pub possible_killers: Vec<PossibleKiller>,
}

impl Calibration {
    /// Lists the columns of a mutant's row, in order.
    pub fn columns() -> Vec<Feature> {
        let of_mutant = features::all().into_iter().take(features::OF_MUTANT.len());
        OF_PAIRS
            .map(Feature::numeric)
            .into_iter()
            .chain(of_mutant)
            .collect()
    }

    pub fn kill_probabilities(&self, mutants: &[UndecidedMutant]) -> Result<Vec<f32>, ModelError> {
        let mut table = Table::new(Self::columns());
        for mutant in mutants {
            mutant.append(&mut table.cells);
        }
        let mut probabilities = self.model.predict(&table)?;
        for (probability, mutant) in probabilities.iter_mut().zip(mutants) {
            let blended = blend_with_outcome(*probability, mutant.killed_in_training());
            *probability = blended.clamp(MARGIN, 1.0 - MARGIN);
        }
        Ok(probabilities)
    }
}

impl UndecidedMutant<'_> {
    /// Adds the mutant's row to `cells`.
    pub fn append(&self, cells: &mut Vec<f32>) {
        let (mut pending, mut passed) = (Vec::new(), Vec::new());
        for test in &self.possible_killers {
            match test.killed_in_training {
                // A pass in training counts as a pass, with the probability that the pair had before it.
                Some(false) => passed.push((test.probability / (1.0 - OUTCOME_WEIGHT)).min(1.0)),
                _ if test.passed => passed.push(test.probability),
                _ => pending.push(test.probability),
            }
        }
        pending.sort_by(|a, b| b.total_cmp(a));
        let rank = |at: usize| pending.get(at).copied().unwrap_or(0.0);
        let row: [f32; OF_PAIRS.len()] = [
            rank(0),
            rank(1),
            rank(4),
            pending.iter().sum::<f32>() / pending.len().max(1) as f32,
            pending
                .iter()
                .map(|probability| -(1.0 - probability.min(0.99)).ln())
                .sum(),
            pending.len() as f32,
            passed.len() as f32,
            passed.len() as f32 / self.possible_killers.len().max(1) as f32,
            passed.iter().sum(),
            passed.iter().copied().fold(0.0, f32::max),
            passed.iter().copied().fold(1.0, f32::min),
        ];
        cells.extend(row.iter().chain(self.features));
    }

    /// Whether a pending test killed the mutant in training. It is unknown if none did and some
    /// were not run then.
    fn killed_in_training(&self) -> Option<bool> {
        let pending = self.possible_killers.iter().filter(|test| !test.passed);
        let mut outcomes = pending.map(|test| test.killed_in_training);
        if outcomes.clone().any(|killed| killed == Some(true)) {
            return Some(true);
        }
        outcomes.all(|killed| killed.is_some()).then_some(false)
    }
}
