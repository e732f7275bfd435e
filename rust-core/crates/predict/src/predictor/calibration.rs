//! From the probabilities of a mutant's pairs to the chance that some test kills it. Tests tend to
//! kill or pass together, so the pairs cannot be taken as independent, and a second model decides.

use super::project::TRUST;
use crate::features;
use witness_model::{Feature, FeatureKind, Model, ModelError, Table};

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

/// A chance stays this far from certainty, which is left to what was observed.
const MARGIN: f32 = 0.001;

pub struct Calibration {
    /// A mutant counts as killed from this model's threshold.
    pub model: Model,
    /// See [`witness_results::Estimate::of`].
    pub shared_error: f32,
}

/// A pair that may kill.
#[derive(Clone, Copy)]
pub struct PossibleKiller {
    pub probability: f32,
    /// It was run, and passed.
    pub passed: bool,
    /// Whether it killed when the model was trained.
    pub killed_in_training: Option<bool>,
}

/// A mutant that no test has been seen to kill.
pub struct UndecidedMutant<'a> {
    /// The values of [`features::OF_MUTANT`].
    pub features: &'a [f32],
    pub possible_killers: Vec<PossibleKiller>,
}

impl Calibration {
    pub fn columns() -> Vec<Feature> {
        let of_pairs = OF_PAIRS.map(|name| Feature {
            name: name.to_owned(),
            kind: FeatureKind::Numeric,
        });
        let of_mutant = features::all().into_iter().take(features::OF_MUTANT.len());
        of_pairs.into_iter().chain(of_mutant).collect()
    }

    pub fn kill_probabilities(
        &self,
        candidates: &[UndecidedMutant],
    ) -> Result<Vec<f32>, ModelError> {
        let mut table = Table::new(Self::columns());
        candidates
            .iter()
            .for_each(|candidate| candidate.append(&mut table.cells));
        let chances = self.model.predict(&table)?.into_iter().zip(candidates);
        Ok(chances
            .map(|(chance, candidate)| candidate.recalled(chance).clamp(MARGIN, 1.0 - MARGIN))
            .collect())
    }
}

impl UndecidedMutant<'_> {
    /// Adds its row. A pass from training counts as a pass.
    pub fn append(&self, cells: &mut Vec<f32>) {
        let (mut open, mut passed) = (Vec::new(), Vec::new());
        for trial in &self.possible_killers {
            match trial.killed_in_training {
                Some(false) => passed.push((trial.probability / (1.0 - TRUST)).min(1.0)),
                _ if trial.passed => passed.push(trial.probability),
                _ => open.push(trial.probability),
            }
        }
        open.sort_by(|a, b| b.total_cmp(a));
        let rank = |at: usize| open.get(at).copied().unwrap_or(0.0);
        let row: [f32; OF_PAIRS.len()] = [
            rank(0),
            rank(1),
            rank(4),
            open.iter().sum::<f32>() / open.len().max(1) as f32,
            open.iter()
                .map(|probability| -(1.0 - probability.min(0.99)).ln())
                .sum(),
            open.len() as f32,
            passed.len() as f32,
            passed.len() as f32 / self.possible_killers.len().max(1) as f32,
            passed.iter().sum(),
            passed.iter().copied().fold(0.0, f32::max),
            passed.iter().copied().fold(1.0, f32::min),
        ];
        cells.extend(row.iter().chain(self.features));
    }

    /// The chance, once outcomes from training have had their say.
    fn recalled(&self, chance: f32) -> f32 {
        let mut open = self.possible_killers.iter().filter(|trial| !trial.passed);
        if open
            .clone()
            .any(|trial| trial.killed_in_training == Some(true))
        {
            TRUST + (1.0 - TRUST) * chance
        } else if open.all(|trial| trial.killed_in_training == Some(false)) {
            (1.0 - TRUST) * chance
        } else {
            chance
        }
    }
}
