//! Predicts some examples, and measures the predictions against the real outcomes.

use super::{Example, Examples, training_failed};
use crate::predictor::{PossibleKiller, Predictor, UndecidedMutant};
use witness_base::error::Result;
use witness_model::Confusion;

pub struct Predictions {
    /// Each pair's kill probability.
    pub probabilities: Vec<f32>,
    /// Whether each pair is predicted to kill.
    pub kills: Vec<bool>,
    /// Each mutant's kill probability.
    pub mutant_probabilities: Vec<f32>,
    /// Whether each mutant is predicted to be killed.
    killed: Vec<bool>,
}

/// How well the predictions for some mutants match the outcomes. It can be summed over mutants.
#[derive(Clone, Copy, Default)]
pub struct Accuracy {
    pub pairs: Confusion,
    /// The verdicts of the mutants, with a survivor counted as the positive.
    pub survivors: Confusion,
    /// The weighted sum of the squared errors of the pairs' probabilities.
    pub squared_error: f64,
}

impl Predictions {
    /// Applies the paper's rule: a mutant is killed if any of its pairs reaches the threshold.
    pub fn by_threshold(examples: &Examples, probabilities: Vec<f32>, threshold: f32) -> Self {
        let likeliest = |example: &Example| {
            probabilities[example.rows.clone()]
                .iter()
                .copied()
                .fold(0.0, f32::max)
        };
        let mutant_probabilities: Vec<f32> = examples.mutants.iter().map(likeliest).collect();
        Self {
            kills: at_least(&probabilities, threshold),
            killed: at_least(&mutant_probabilities, threshold),
            probabilities,
            mutant_probabilities,
        }
    }

    /// Predicts the examples as the `predict` goal would.
    pub fn of(predictor: &Predictor, examples: &Examples) -> Result<Self> {
        let probabilities = predictor
            .predict(&examples.table, &examples.keys)
            .map_err(training_failed)?;
        Self::from_pairs(predictor, examples, probabilities)
    }

    /// Does as [`Self::of`], for pairs whose probabilities are already known.
    pub fn from_pairs(
        predictor: &Predictor,
        examples: &Examples,
        mut probabilities: Vec<f32>,
    ) -> Result<Self> {
        for (probability, pair) in probabilities.iter_mut().zip(&examples.pairs) {
            *probability *= f32::from(pair.may_kill());
        }
        let mut predictions = Self::by_threshold(examples, probabilities, predictor.threshold());
        let Some(calibration) = &predictor.calibration else {
            return Ok(predictions);
        };
        let mutants: Vec<UndecidedMutant> = examples
            .mutants
            .iter()
            .map(|example| UndecidedMutant {
                features: &example.features,
                possible_killers: (example.rows.clone())
                    .filter(|row| examples.pairs[*row].may_kill())
                    .map(|row| PossibleKiller {
                        probability: predictions.probabilities[row],
                        passed: false,
                        killed_in_training: predictor.killed_in_training(&examples.keys[row]),
                    })
                    .collect(),
            })
            .collect();
        let calibrated = calibration
            .kill_probabilities(&mutants)
            .map_err(training_failed)?;
        predictions.mutant_probabilities = (calibrated.into_iter().zip(&mutants))
            .map(|(it, mutant)| it * f32::from(!mutant.possible_killers.is_empty()))
            .collect();
        predictions.killed = at_least(
            &predictions.mutant_probabilities,
            calibration.model.threshold(),
        );
        Ok(predictions)
    }

    pub fn accuracy_by_mutant(&self, examples: &Examples) -> Vec<Accuracy> {
        let measure = |(example, predicted): (&Example, &bool)| {
            let (mut accuracy, mut killed) = (Accuracy::default(), false);
            for row in example.rows.clone() {
                let pair = &examples.pairs[row];
                let (kills, weight) = (pair.outcome.kills(), f64::from(pair.sampling_weight));
                accuracy.pairs.add(self.kills[row], kills, weight);
                accuracy.squared_error +=
                    weight * f64::from(self.probabilities[row] - f32::from(kills)).powi(2);
                killed |= kills;
            }
            accuracy.survivors.add(!predicted, !killed, 1.0);
            accuracy
        };
        examples
            .mutants
            .iter()
            .zip(&self.killed)
            .map(measure)
            .collect()
    }
}

fn at_least(probabilities: &[f32], threshold: f32) -> Vec<bool> {
    probabilities.iter().map(|it| *it >= threshold).collect()
}

impl Accuracy {
    /// Measures what the `predict` goal would say of all the examples.
    pub fn of(predictor: &Predictor, examples: &Examples) -> Result<Self> {
        let parts = Predictions::of(predictor, examples)?.accuracy_by_mutant(examples);
        Ok(parts.into_iter().sum())
    }

    /// The mean squared error of the pairs' probabilities.
    pub fn brier(&self) -> f64 {
        self.squared_error / self.pairs.total().max(f64::MIN_POSITIVE)
    }
}

impl std::iter::Sum for Accuracy {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, next| Self {
            pairs: sum.pairs + next.pairs,
            survivors: sum.survivors + next.survivors,
            squared_error: sum.squared_error + next.squared_error,
        })
    }
}
