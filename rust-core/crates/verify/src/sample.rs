//! The pairs that `train` runs. They are drawn by hashes of their names, so that the kill
//! probabilities of the current model do not bias the sample.

use crate::Budget;
use witness_mutate::Mutant;
use witness_probe::{Analysis, Infection};
use witness_results::matrix::Pair;
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// A test is slow if it takes longer than this, and than nine tests in ten.
const SLOW_MICROS: u64 = 50_000;

pub struct Sample {
    /// A hash of each test's name, unless the test is too slow for the budget.
    tests: Vec<Option<u64>>,
}

impl Sample {
    pub fn new(analysis: &Analysis, budget: Budget) -> Self {
        let tests = &analysis.probed.tests;
        let mut times: Vec<u64> = tests.iter().map(|test| test.micros).collect();
        times.sort_unstable();
        let slowest = match budget {
            Budget::Time(_) => times
                .get(times.len() * 9 / 10)
                .map_or(0, |time| SLOW_MICROS.max(*time)),
            _ => u64::MAX,
        };
        let hashes = tests.iter().map(|test| {
            (test.micros <= slowest).then(|| xxh3_64_with_seed(test.id().as_bytes(), 0))
        });
        Self {
            tests: hashes.collect(),
        }
    }

    /// The indices in `row` of the pairs that may be drawn, in the order in which they are drawn.
    pub fn draw(&self, mutant: &Mutant, row: &[Pair]) -> Vec<usize> {
        let infected = row
            .iter()
            .enumerate()
            .filter(|(_, pair)| pair.infection != Infection::No);
        let mut drawn: Vec<(u64, usize)> = infected
            .filter_map(|(at, pair)| {
                Some((
                    xxh3_64_with_seed(mutant.id.as_bytes(), self.tests[pair.test as usize]?),
                    at,
                ))
            })
            .collect();
        drawn.sort_unstable();
        drawn.into_iter().map(|(_, at)| at).collect()
    }
}
