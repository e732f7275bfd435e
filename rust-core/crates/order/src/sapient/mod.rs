//! SAPIENT orders tests by the mutants that they kill.
//!
//! One seeded shuffle of the tests breaks all ties, so an order can be repeated.

mod additional;
mod by_mutant;
mod by_word;
mod gains;
#[cfg(test)]
mod tests;

use crate::Strategy;
use std::cmp::Reverse;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// For each test, the mutants that it kills. Tests are numbered from 0 as they are pushed.
#[derive(Clone, Debug)]
pub struct Kills {
    mutant_count: usize,
    /// All tests' mutants, each test's in ascending order.
    mutants: Vec<u32>,
    /// Where each test starts in `mutants`, and where the last one ends.
    bounds: Vec<usize>,
}

impl Kills {
    /// Starts with no tests, for mutants numbered from 0 to below `mutant_count`.
    pub fn new(mutant_count: usize) -> Self {
        Self {
            mutant_count,
            mutants: Vec::new(),
            bounds: vec![0],
        }
    }

    /// Takes the killers of each mutant, in the order of the mutants.
    pub fn of_killers(
        test_count: usize,
        mutants: impl ExactSizeIterator<Item = impl Iterator<Item = u32>>,
    ) -> Self {
        let (mut kills, mut by_test) = (Self::new(mutants.len()), vec![Vec::new(); test_count]);
        for (mutant, killers) in (0..).zip(mutants) {
            killers.for_each(|test| by_test[test as usize].push(mutant));
        }
        by_test.into_iter().for_each(|own| kills.push_test(own));
        kills
    }

    /// Adds a test that kills these mutants, given in any order. Repeats count once.
    ///
    /// # Panics
    /// If a mutant is not below the mutant count.
    pub fn push_test(&mut self, mutants: impl IntoIterator<Item = u32>) {
        let mut mutants = Vec::from_iter(mutants);
        mutants.sort_unstable();
        mutants.dedup();
        if let Some(&last) = mutants.last() {
            let count = self.mutant_count;
            assert!(
                (last as usize) < count,
                "there is no mutant {last} among {count}"
            );
        }
        self.mutants.extend(mutants);
        self.bounds.push(self.mutants.len());
    }

    fn test_count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The mutants that a test kills, in ascending order.
    pub fn of(&self, test: u32) -> &[u32] {
        &self.mutants[self.bounds[test as usize]..self.bounds[test as usize + 1]]
    }
}

/// Returns every test once, in the order to run them. Tests that kill nothing come last.
pub fn order(kills: &Kills, strategy: Strategy, seed: u64) -> Vec<u32> {
    let mut tests = shuffled(kills.test_count(), seed);
    match strategy {
        Strategy::Additional => {
            let (idle, killing): (Vec<_>, Vec<_>) = tests
                .into_iter()
                .partition(|&test| kills.of(test).is_empty());
            [additional::order(kills, &killing), idle].concat()
        }
        Strategy::Total => {
            tests.sort_by_key(|&test| Reverse(kills.of(test).len()));
            tests
        }
    }
}

/// Returns the numbers below `tests`, in the order in which they win ties.
pub fn shuffled(tests: usize, seed: u64) -> Vec<u32> {
    let mut tests = Vec::from_iter(0..tests as u32);
    tests.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    tests
}
