use std::collections::BTreeSet;

use proptest::test_runner::{Config, RngSeed};
use proptest::{prop_assert_eq, proptest};
use rand::RngExt;

use super::*;

fn kills_of(mutant_count: usize, rows: impl IntoIterator<Item = Vec<u32>>) -> Kills {
    let mut kills = Kills::new(mutant_count);
    rows.into_iter().for_each(|row| kills.push_test(row));
    kills
}

/// Follows the paper's description to the letter. `Total` is the same loop with no mutant ever
/// dead.
fn naive(kills: &Kills, strategy: Strategy, seed: u64) -> Vec<u32> {
    let mut remaining = shuffled(kills.test_count(), seed);
    let mut dead = BTreeSet::new();
    let mut order = Vec::new();
    loop {
        let score = |&test: &u32| {
            let alive = kills
                .of(test)
                .iter()
                .filter(|mutant| !dead.contains(*mutant));
            alive.count()
        };
        let scores: Vec<usize> = remaining.iter().map(score).collect();
        let best = scores.iter().copied().fold(0, usize::max);
        if best > 0 {
            let test = remaining.remove(scores.iter().position(|&score| score == best).unwrap());
            order.push(test);
            if strategy == Strategy::Additional {
                dead.extend(kills.of(test).iter().copied());
            }
        } else if dead.is_empty() {
            return [order, remaining].concat();
        } else {
            dead.clear();
        }
    }
}

/// Each test kills a stretch of mutants at some density, and a few stray ones.
fn random_kills(tests: usize, mutants: u32, seed: u64) -> Kills {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let densities =
        [0.0, 0.03, 0.5, 1.0].map(|density| density * f64::from(random.random_bool(0.7)));
    let row = |_| {
        let density = densities[random.random_range(0..densities.len())];
        let start = random.random_range(0..mutants);
        let stretch = start..random.random_range(start..=mutants);
        let mut row: Vec<u32> = stretch.filter(|_| random.random_bool(density)).collect();
        row.extend((0..random.random_range(0..3)).map(|_| random.random_range(0..mutants)));
        row
    };
    kills_of(mutants as usize, (0..tests).map(row))
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn both_strategies_equal_the_naive_ones(tests in 0..150usize, mutants in 1..260u32, seed: u64) {
        let kills = random_kills(tests, mutants, seed);
        for strategy in [Strategy::Additional, Strategy::Total] {
            let expected = naive(&kills, strategy, seed);
            prop_assert_eq!(order(&kills, strategy, seed), expected);
        }
    }
}

#[test]
fn additional_starts_afresh_when_nothing_is_left_to_add() {
    let kills = kills_of(
        7,
        [
            vec![],
            vec![0, 1],
            vec![0, 1, 2],
            vec![0, 1, 2, 3, 4, 5],
            vec![6],
            vec![4],
        ],
    );
    assert_eq!(order(&kills, Strategy::Additional, 0), [3, 4, 2, 5, 1, 0]);
}

#[test]
fn the_seed_decides_ties() {
    let kills = kills_of(20, (0..20).map(|mutant| vec![mutant]));
    for strategy in [Strategy::Additional, Strategy::Total] {
        assert_eq!(order(&kills, strategy, 1), order(&kills, strategy, 1));
        assert_ne!(order(&kills, strategy, 1), order(&kills, strategy, 2));
    }
}

#[test]
fn more_tests_than_sixteen_bits_can_number_are_ordered() {
    let kills = kills_of(35_000, (0..70_000).map(|test| vec![test / 2]));
    let order = order(&kills, Strategy::Additional, 0);
    assert_eq!(BTreeSet::from_iter(&order).len(), 70_000);
    assert_eq!(
        BTreeSet::from_iter(order[..35_000].iter().map(|test| test / 2)).len(),
        35_000
    );
}

#[test]
fn a_repeated_mutant_counts_once() {
    assert_eq!(kills_of(3, [vec![2, 0, 2]]).of(0), [0, 2]);
}

#[test]
#[should_panic(expected = "there is no mutant 3 among 3")]
fn an_unknown_mutant_is_refused() {
    Kills::new(3).push_test([3]);
}
