//! What a method says of some examples, against their outcomes.

use super::{Example, Examples, failed};
use crate::predictor::{Candidate, Predictor, Trial};
use witness_base::error::Result;
use witness_model::Confusion;

pub struct Said {
    /// These two have one for each row.
    pub probabilities: Vec<f32>,
    pub kills: Vec<bool>,
    /// And these for each mutant.
    pub chances: Vec<f32>,
    pub killed: Vec<bool>,
}

/// Tallies of mutants add up.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub pairs: Confusion,
    /// A survivor is the positive here.
    pub survivors: Confusion,
    /// Of the pairs' probabilities.
    pub squared_error: f64,
}

impl Said {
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
            chances,
        }
    }

    /// As `predict` says it.
    pub fn by(predictor: &Predictor, examples: &Examples) -> Result<Self> {
        let probabilities = predictor
            .predict(&examples.table, &examples.keys)
            .map_err(failed)?;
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
        let candidates: Vec<Candidate> = examples
            .mutants
            .iter()
            .map(|example| Candidate {
                features: &example.features,
                trials: (example.rows.clone())
                    .filter(|row| examples.pairs[*row].may_kill())
                    .map(|row| Trial {
                        probability: said.probabilities[row],
                        passed: false,
                        recalled: predictor.recall(&examples.keys[row]),
                    })
                    .collect(),
            })
            .collect();
        let chances = calibration
            .chances(&candidates)
            .map_err(failed)?
            .into_iter()
            .zip(&candidates);
        said.chances = chances
            .map(|(chance, candidate)| chance * f32::from(!candidate.trials.is_empty()))
            .collect();
        said.killed = said
            .chances
            .iter()
            .map(|chance| *chance >= calibration.model.threshold())
            .collect();
        Ok(said)
    }

    /// One for each mutant.
    pub fn tallies(&self, examples: &Examples) -> Vec<Tally> {
        let tally = |(example, said_killed): (&Example, &bool)| {
            let (mut tally, mut killed) = (Tally::default(), false);
            for row in example.rows.clone() {
                let (kills, weight) = (
                    examples.pairs[row].outcome.kills(),
                    f64::from(examples.pairs[row].stands_for),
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

impl Tally {
    /// Of all that `predict` says of the examples.
    pub fn of(predictor: &Predictor, examples: &Examples) -> Result<Self> {
        let tallies = Said::by(predictor, examples)?.tallies(examples);
        Ok(tallies.into_iter().sum())
    }

    /// Of verdicts alone. Takes whether each mutant is said to be killed, and whether it is.
    pub fn of_verdicts(verdicts: impl Iterator<Item = (bool, bool)>) -> Self {
        Self {
            survivors: verdicts.map(|(said, killed)| (!said, !killed)).collect(),
            ..Self::default()
        }
    }

    /// The mean squared error of the pairs' probabilities.
    pub fn brier(&self) -> f64 {
        self.squared_error / self.pairs.total().max(f64::MIN_POSITIVE)
    }

    /// By how many points the score is too high.
    pub fn score_error(&self) -> f64 {
        100.0 * (self.survivors.false_negatives - self.survivors.false_positives)
            / self.survivors.total().max(1.0)
    }
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |sum, next| Self {
            pairs: sum.pairs + next.pairs,
            survivors: sum.survivors + next.survivors,
            squared_error: sum.squared_error + next.squared_error,
        })
    }
}
