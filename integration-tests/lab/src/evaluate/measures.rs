//! Scores a method's predictions mutant by mutant, and makes figures whose intervals come from
//! resampling the mutants.

use crate::dataset::Dataset;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use witness_order::Strategy;
use witness_order::sapient::{self, Kills};
use witness_predict::learn::Examples;
use witness_predict::learn::{Accuracy, Predictions};
use xxhash_rust::xxh3::xxh3_64;

const RESAMPLES: u64 = 200;
/// As in the paper, a fewer-covered mutant is reached by at most this share of the tests.
const FEW_TESTS: f32 = 0.02;

#[derive(Clone, Copy)]
pub(super) struct Scored {
    pub sums: Sums,
    pub kill_probability: f32,
    /// A hash of the name of the mutant's class.
    pub class: u64,
    pub in_method: bool,
    pub is_fewer_covered: bool,
    /// Whether the earlier version of the subject has no mutant of this id.
    pub is_changed: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub tally: Accuracy,
    /// For each outcome, the pairs that have it, and those of them that are predicted to kill.
    pub by_outcome: [[f64; 2]; 4],
    /// How much later a killed mutant is found in the order from the predicted matrix than in the
    /// order from the executed one, as a share of the suite. The two figures are for the Total and
    /// the Additional strategy.
    pub delay: [f64; 2],
}

impl Scored {
    pub(super) fn all(
        dataset: &Dataset,
        examples: &Examples,
        predicted: &Predictions,
        earlier: Option<&Dataset>,
        ordered: bool,
    ) -> Vec<Self> {
        let known = earlier.map(Dataset::keys);
        let ranks = [Strategy::Total, Strategy::Additional].map(|strategy| {
            ordered.then(|| {
                [
                    ranks(dataset.tests, examples, strategy, |row| {
                        predicted.kills[row]
                    }),
                    ranks(dataset.tests, examples, strategy, |row| {
                        examples.pairs[row].outcome.kills()
                    }),
                ]
            })
        });
        let each = examples
            .mutants
            .iter()
            .zip(predicted.accuracy_by_mutant(examples))
            .zip(&predicted.mutant_probabilities);
        let scored = each.map(|((example, tally), kill_probability)| {
            let mut sums = Sums {
                tally,
                ..Sums::default()
            };
            for row in example.rows.clone() {
                let (pair, weight) = (
                    examples.pairs[row],
                    f64::from(examples.pairs[row].sampling_weight),
                );
                sums.by_outcome[pair.outcome as usize][0] += weight;
                sums.by_outcome[pair.outcome as usize][1] +=
                    weight * f64::from(predicted.kills[row]);
            }
            let killers = || {
                examples.pairs[example.rows.clone()]
                    .iter()
                    .filter(|pair| pair.outcome.kills())
            };
            let first = |ranks: &Vec<usize>| {
                killers()
                    .map(|pair| ranks[pair.test as usize])
                    .min()
                    .unwrap_or(0) as f64
            };
            sums.delay = ranks.each_ref().map(|ranks| {
                ranks.as_ref().map_or(0.0, |[predicted, actual]| {
                    (first(predicted) - first(actual)) / dataset.tests as f64
                })
            });
            let place = &dataset.mutants[example.number];
            Self {
                sums,
                kill_probability: *kill_probability,
                class: xxh3_64(place.class.as_bytes()),
                in_method: place.in_method,
                is_fewer_covered: example.reaching_tests as f32 <= FEW_TESTS * dataset.tests as f32,
                is_changed: known
                    .as_ref()
                    .is_some_and(|known| !known.contains(&example.key)),
            }
        });
        scored.collect()
    }

    pub(super) fn is_killed(&self) -> bool {
        self.sums.killed() > 0.0
    }
}

/// Each test's place in SAPIENT's order.
fn ranks(
    tests: usize,
    examples: &Examples,
    strategy: Strategy,
    kills: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let killers = examples.mutants.iter().map(|example| {
        let rows = example.rows.clone().filter(|row| kills(*row));
        rows.map(|row| examples.pairs[row].test)
    });
    let kills = Kills::of_killers(tests, killers);
    let mut ranks = vec![0; tests];
    for (rank, test) in sapient::order(&kills, strategy, 0).into_iter().enumerate() {
        ranks[test as usize] = rank;
    }
    ranks
}

impl Sums {
    pub(super) fn killed(&self) -> f64 {
        self.tally.survivors.false_positives + self.tally.survivors.true_negatives
    }

    fn add(mut self, other: &Self) -> Self {
        self.tally = [self.tally, other.tally].into_iter().sum();
        let own = self
            .by_outcome
            .as_flattened_mut()
            .iter_mut()
            .chain(&mut self.delay);
        own.zip(other.by_outcome.as_flattened().iter().chain(&other.delay))
            .for_each(|(own, other)| *own += other);
        self
    }
}

/// The sums of some runs, as they are and under each resampling of their mutants.
pub(super) struct Resampled(Vec<Vec<Sums>>);

impl Resampled {
    /// Resamples the `wanted` mutants of each run. Runs on the same mutants get the same draws.
    pub(super) fn new<'a>(
        runs: impl Iterator<Item = &'a [Scored]>,
        wanted: impl Fn(&Scored) -> bool,
    ) -> Self {
        let runs: Vec<Vec<&Scored>> = runs
            .map(|run| run.iter().filter(|mutant| wanted(mutant)).collect())
            .collect();
        let draw = |seed: u64| {
            let sum = |mutants: &Vec<&Scored>| {
                let mut random = ChaCha8Rng::seed_from_u64(seed);
                let drawn = (0..mutants.len()).map(|at| {
                    if seed == 0 {
                        at
                    } else {
                        random.random_range(0..mutants.len())
                    }
                });
                drawn.fold(Sums::default(), |sum, at| sum.add(&mutants[at].sums))
            };
            runs.iter()
                .filter(|mutants| !mutants.is_empty())
                .map(sum)
                .collect()
        };
        Self((0..=RESAMPLES).into_par_iter().map(draw).collect())
    }

    /// The mean over the runs, and half the width of its 95% interval.
    pub(super) fn figure(&self, measure: impl Fn(&Sums) -> f64) -> (f64, f64) {
        let mean =
            |runs: &Vec<Sums>| runs.iter().map(&measure).sum::<f64>() / runs.len().max(1) as f64;
        let mut means: Vec<f64> = self.0[1..].iter().map(mean).collect();
        means.sort_by(f64::total_cmp);
        let tail = means.len() / 40;
        (
            mean(&self.0[0]),
            (means[means.len() - 1 - tail] - means[tail]) / 2.0,
        )
    }

    pub(super) fn is_single(&self) -> bool {
        self.0[0].len() == 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_that_of_a_proportion() {
        let mutant = |at: usize| Scored {
            sums: Sums {
                tally: Accuracy {
                    survivors: [(at.is_multiple_of(2), true)].into_iter().collect(),
                    ..Accuracy::default()
                },
                ..Sums::default()
            },
            kill_probability: 0.0,
            class: 0,
            in_method: true,
            is_fewer_covered: false,
            is_changed: false,
        };
        let mutants: Vec<Scored> = (0..400).map(mutant).collect();
        let (recall, margin) = Resampled::new([&mutants[..]].into_iter(), |_| true)
            .figure(|sums| sums.tally.survivors.recall());
        assert_eq!(recall, 0.5);
        assert!((margin - 1.96 * 0.025).abs() < 0.01, "{margin}");
    }
}
