//! SAPIENT: orders tests by the mutants that they kill.
//!
//! Ties go by one seeded shuffle of the tests, so an order can be repeated.

mod additional;
mod by_mutant;
mod by_word;
mod gains;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// Costs are held to this range, so that every gain per cost is positive and finite.
const MIN_COST: f32 = 1e-12;
const MAX_COST: f32 = 1e12;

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
    /// No tests yet, for mutants numbered from 0 to below `mutant_count`.
    pub fn new(mutant_count: usize) -> Self {
        Self {
            mutant_count,
            mutants: Vec::new(),
            bounds: vec![0],
        }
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

    /// The number of tests pushed.
    pub fn test_count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The mutants that a test kills, in ascending order.
    pub fn of(&self, test: u32) -> &[u32] {
        &self.mutants[self.bounds[test as usize]..self.bounds[test as usize + 1]]
    }
}

/// The paper's two ways to order tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Next comes the test that kills the most mutants not yet killed. When no remaining test adds
    /// any, all mutants count as alive again.
    Additional,
    /// Tests that kill more mutants come first.
    Total,
}

/// Every test once, in the order to run them. Tests that kill nothing come last.
pub fn order(kills: &Kills, strategy: Strategy, seed: u64) -> Vec<u32> {
    match strategy {
        Strategy::Additional => order_by_cost(kills, &vec![1.0; kills.test_count()], seed),
        Strategy::Total => {
            let mut tests = shuffled(kills, seed);
            tests.sort_by_key(|&test| Reverse(kills.of(test).len()));
            tests
        }
    }
}

/// [`Strategy::Additional`] by newly killed mutants per cost, such as a test's duration.
///
/// A cost that is zero, negative or not a number counts as tiny. Tests that kill nothing come last,
/// the cheapest first.
///
/// # Panics
/// If there is not one cost for each test.
pub fn order_by_cost(kills: &Kills, costs: &[f32], seed: u64) -> Vec<u32> {
    assert_eq!(costs.len(), kills.test_count(), "each test needs one cost");
    let cost = |test: u32| match costs[test as usize] {
        cost if cost > MIN_COST => cost.min(MAX_COST),
        _ => MIN_COST,
    };
    let (mut idle, killing): (Vec<_>, Vec<_>) = shuffled(kills, seed)
        .into_iter()
        .partition(|&test| kills.of(test).is_empty());
    let killing_costs: Vec<f32> = killing.iter().map(|&test| cost(test)).collect();
    let mut order = additional::order(kills, &killing, &killing_costs);
    idle.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
    order.extend(idle);
    order
}

/// All tests, in the order in which they win ties.
fn shuffled(kills: &Kills, seed: u64) -> Vec<u32> {
    let mut tests = Vec::from_iter(0..kills.test_count() as u32);
    tests.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    tests
}
