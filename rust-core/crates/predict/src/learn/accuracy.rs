//! What a method says of some examples, against their outcomes.

use super::{Example, Examples, training_failed};
use crate::predictor::{PossibleKiller, Predictor, UndecidedMutant};
use witness_base::error::Result;
use witness_model::Confusion;

pub struct Predictions {
    /// These two have one for each row.
    pub probabilities: Vec<f32>,
    pub kills: Vec<bool>,
    /// And these for each mutant.
    pub mutant_probabilities: Vec<f32>,
    pub killed: Vec<bool>,
}

/// Tallies of mutants add up.
#[derive(Clone, Copy, Default)]
pub struct Accuracy {
    pub pairs: Confusion,
    /// A survivor is the positive here.
    pub survivors: Confusion,
    /// Of the pairs' probabilities.
    pub squared_error: f64,
}

impl Predictions {
    /// The paper's rule: a mutant is killed if any of its pairs reaches the threshold.
    pub fn by_threshold(examples: &Examples, probabilities: Vec<f32>, threshold: f32) -> Self {
        let likeliest = |example: &Example| {
            probabilities[example.rows.clone()]
                .iter()
                .copied()
                .fold(0.0, f32::max)
        };
        let chances: Vec<f32> = examples.mutants.iter().map(likeliest).collect();
        Self {
            kills: probabilities
                .iter()
                .map(|probability| *probability >= threshold)
                .collect(),
            killed: chances.iter().map(|chance| *chance >= threshold).collect(),
            probabilities,
            mutant_probabilities: chances,
        }
    }

    /// As `predict` says it.
    pub fn of(predictor: &Predictor, examples: &Examples) -> Result<Self> {
        let probabilities = predictor
            .predict(&examples.table, &examples.keys)
            .map_err(training_failed)?;
        Self::from_pairs(predictor, examples, probabilities)
    }

    /// The same, from the pair model's output.
    pub fn from_pairs(
        predictor: &Predictor,
        examples: &Examples,
        mut probabilities: Vec<f32>,
    ) -> Result<Self> {
        for (probability, pair) in probabilities.iter_mut().zip(&examples.pairs) {
            *probability *= f32::from(pair.may_kill());
        }
        let mut said = Self::by_threshold(examples, probabilities, predictor.threshold());
        let Some(calibration) = &predictor.calibration else {
            return Ok(said);
        };
        let candidates: Vec<UndecidedMutant> = examples
            .mutants
            .iter()
            .map(|example| UndecidedMutant {
                features: &example.features,
                possible_killers: (example.rows.clone())
                    .filter(|row| examples.pairs[*row].may_kill())
                    .map(|row| PossibleKiller {
                        probability: said.probabilities[row],
                        passed: false,
                        killed_in_training: predictor.killed_in_training(&examples.keys[row]),
                    })
                    .collect(),
            })
            .collect();
        let chances = calibration
            .kill_probabilities(&candidates)
            .map_err(training_failed)?
            .into_iter()
            .zip(&candidates);
        said.mutant_probabilities = chances
            .map(|(chance, candidate)| chance * f32::from(!candidate.possible_killers.is_empty()))
            .collect();
        said.killed = said
            .mutant_probabilities
            .iter()
            .map(|chance| *chance >= calibration.model.threshold())
            .collect();
        Ok(said)
    }

    /// One for each mutant.
    pub fn accuracy_by_mutant(&self, examples: &Examples) -> Vec<Accuracy> {
        let tally = |(example, said_killed): (&Example, &bool)| {
            let (mut tally, mut killed) = (Accuracy::default(), false);
            for row in example.rows.clone() {
                let (kills, weight) = (
                    examples.pairs[row].outcome.kills(),
                    f64::from(examples.pairs[row].sampling_weight),
                );
                tally.pairs.add(self.kills[row], kills, weight);
                tally.squared_error +=
                    weight * f64::from(self.probabilities[row] - f32::from(kills)).powi(2);
                killed |= kills;
            }
            tally.survivors.add(!said_killed, !killed, 1.0);
            tally
        };
        examples
            .mutants
            .iter()
            .zip(&self.killed)
            .map(tally)
            .collect()
    }
}

impl Accuracy {
    /// Of all that `predict` says of the examples.
    pub fn of(predictor: &Predictor, examples: &Examples) -> Result<Self> {
        let tallies = Predictions::of(predictor, examples)?.accuracy_by_mutant(examples);
        Ok(tallies.into_iter().sum())
    }

    /// The mean squared error of the pairs' probabilities.
    pub fn brier(&self) -> f64 {
        self.squared_error / self.pairs.total().max(f64::MIN_POSITIVE)
    }
}

impl std::iter::Sum for Accuracy {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |sum, next| Self {
            pairs: sum.pairs + next.pairs,
            survivors: sum.survivors + next.survivors,
            squared_error: sum.squared_error + next.squared_error,
        })
    }
}
