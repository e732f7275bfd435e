//! Orders a mutant's tests, so that the likeliest killer for its cost comes first. What a test did
//! to the mutant's siblings, which share its line or its method, adjusts the predicted probability.

use rustc_hash::FxHashMap;
use witness_mutate::Mutant;
use witness_probe::Test;
use witness_results::matrix::{Outcome, Pair};

/// What any run costs. Tests far quicker than this are ordered by their kill probabilities.
const OVERHEAD_MICROS: f32 = 3000.0;

/// The numbers of kills and of passes, by test.
type Counts = FxHashMap<u32, [f32; 2]>;

/// What tests have done to the mutants of each line and each method.
#[derive(Default)]
pub(crate) struct Siblings {
    lines: FxHashMap<(u32, u32), Counts>,
    methods: FxHashMap<(String, String), Counts>,
}

impl Siblings {
    pub(crate) fn record(&mut self, mutant: &Mutant, test: u32, outcome: Outcome) {
        let line = self.lines.entry((mutant.file, mutant.line)).or_default();
        let method = self
            .methods
            .entry((mutant.class.clone(), mutant.method.clone()))
            .or_default();
        for counts in [line, method] {
            counts.entry(test).or_default()[usize::from(!outcome.kills())] += 1.0;
        }
    }

    /// The indices in `row` of the pairs that `wanted` admits, best first. With `weigh_time` off,
    /// each execution costs the same.
    pub(crate) fn rank(
        &self,
        mutant: &Mutant,
        row: &[Pair],
        tests: &[Test],
        weigh_time: bool,
        wanted: impl Fn(&Pair) -> bool,
    ) -> Vec<usize> {
        let line = self.lines.get(&(mutant.file, mutant.line));
        let method = self
            .methods
            .get(&(mutant.class.clone(), mutant.method.clone()));
        let worth = |pair: &Pair| {
            let [[line_kills, line_passes], [method_kills, _]] = [line, method].map(|counts| {
                counts
                    .and_then(|counts| counts.get(&pair.test))
                    .copied()
                    .unwrap_or_default()
            });
            let probability = pair.probability.clamp(0.01, 0.99);
            let odds = probability / (1.0 - probability)
                * (1.0 + 4.0 * line_kills + method_kills.min(2.0))
                / (1.0 + 0.5 * line_passes);
            let micros = tests[pair.test as usize].micros as f32 + OVERHEAD_MICROS;
            odds / (1.0 + odds) / if weigh_time { micros } else { 1.0 }
        };
        let mut ranked: Vec<(f32, usize)> = row
            .iter()
            .enumerate()
            .filter(|(_, pair)| wanted(pair))
            .map(|(at, pair)| (worth(pair), at))
            .collect();
        // Tests of one class tend to fail alike, so each further one from a class is worth less.
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut taken: FxHashMap<&str, f32> = FxHashMap::default();
        for (worth, at) in &mut ranked {
            let share = taken
                .entry(&tests[row[*at].test as usize].class)
                .or_insert(1.0);
            *worth *= *share;
            *share = (*share * 0.8).max(0.3);
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, at)| at).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use witness_probe::Infection;

    fn ranked(siblings: &Siblings, weigh_time: bool) -> Vec<usize> {
        let tests = [("A", 500_000), ("B", 100), ("C", 100)].map(|(class, micros)| Test {
            class: class.into(),
            micros,
            ..Test::default()
        });
        let row = [(0, 0.9), (1, 0.5), (2, 0.4)].map(|(test, probability)| Pair {
            test,
            hits: 1,
            infection: Infection::Yes,
            probability,
            outcome: None,
        });
        siblings.rank(
            &Mutant::example(),
            &row,
            &tests,
            weigh_time,
            Pair::is_pending,
        )
    }

    #[test]
    fn a_slow_test_waits_unless_only_executions_count() {
        assert_eq!(ranked(&Siblings::default(), true), [1, 2, 0]);
        assert_eq!(ranked(&Siblings::default(), false), [0, 1, 2]);
    }

    #[test]
    fn a_test_that_passed_a_sibling_moves_down() {
        let mut siblings = Siblings::default();
        (0..2).for_each(|_| siblings.record(&Mutant::example(), 1, Outcome::Pass));
        assert_eq!(ranked(&siblings, true), [2, 1, 0]);
    }

    #[test]
    fn a_test_that_killed_a_sibling_moves_up() {
        let mut siblings = Siblings::default();
        siblings.record(&Mutant::example(), 2, Outcome::Fail);
        assert_eq!(ranked(&siblings, true), [2, 1, 0]);
    }
}
