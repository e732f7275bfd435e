//! The outcomes that a project model was trained on. They are kept under hashes of names, so they
//! still apply when other code changes.

use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use witness_mutate::Mutant;
use witness_probe::{Analysis, Test};
use xxhash_rust::xxh3::xxh3_64;

/// A pair belongs to five groups of related pairs, which are named for what their members share.
pub(super) const GROUPS: [&str; 5] = ["Mutant", "SiteAndTest", "MethodAndTest", "Method", "Test"];

/// The residual and the size of each of a pair's [`GROUPS`].
pub(super) type GroupFeatures = [[f32; 2]; GROUPS.len()];

/// The weight of an outcome from training in the same pair's probability. It is below 1, because
/// other code may have changed since.
pub(super) const OUTCOME_WEIGHT: f32 = 0.95;

/// Residuals are stored in hundredths.
const SCALE: f32 = 100.0;

/// Moves a probability most of the way to the outcome in training, if there was one.
pub(super) fn blend_with_outcome(probability: f32, killed: Option<bool>) -> f32 {
    killed.map_or(probability, |killed| {
        OUTCOME_WEIGHT * f32::from(killed) + (1.0 - OUTCOME_WEIGHT) * probability
    })
}

/// The hashes that identify a pair and its groups. Model files hold them, so the way in which they
/// are computed can never change.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct PairKeys {
    pub mutant: u64,
    pub(crate) test: u64,
    site: u64,
    method: u64,
}

impl PairKeys {
    /// Hashes the mutant's part of a pair. [`Self::with`] adds the test.
    pub fn of(mutant: &Mutant) -> Self {
        let hash = |parts: &[&str]| xxh3_64(parts.join("\n").as_bytes());
        Self {
            mutant: hash(&[&mutant.id]),
            test: 0,
            site: hash(&[&mutant.class, &mutant.method, &mutant.before]),
            method: hash(&[&mutant.class, &mutant.method]),
        }
    }

    pub(crate) fn of_tests(analysis: &Analysis) -> Vec<u64> {
        analysis.probed.tests.iter().map(Self::of_test).collect()
    }

    /// A test that gains or loses an assertion counts as another test.
    fn of_test(test: &Test) -> u64 {
        xxh3_64(format!("{} {}", test.id(), test.assertions).as_bytes())
    }

    pub(crate) fn with(self, test: u64) -> Self {
        Self { test, ..self }
    }

    fn pair(&self) -> u32 {
        mix(self.mutant, self.test)
    }

    fn groups(&self) -> [u32; GROUPS.len()] {
        [
            mix(self.mutant, 0),
            mix(self.site, self.test),
            mix(self.method, self.test),
            mix(self.method, 0),
            mix(0, self.test),
        ]
    }
}

fn mix(a: u64, b: u64) -> u32 {
    xxh3_64([a.to_le_bytes(), b.to_le_bytes()].as_flattened()) as u32
}

/// This type is part of the model file's format. Each list is sorted by hash.
#[derive(Serialize, Deserialize, Clone, Default)]
pub(crate) struct TrainingOutcomes {
    passed: Vec<u32>,
    killed: Vec<u32>,
    /// Each group's hash, residual and size. The residual is the mean amount by which the group's
    /// outcomes exceeded the general model's probabilities.
    groups: Vec<(u32, i16, u8)>,
}

impl TrainingOutcomes {
    /// Takes each pair's keys, whether it killed, and the general model's probability.
    pub(crate) fn of<'a>(pairs: impl Iterator<Item = (&'a PairKeys, bool, f32)>) -> Self {
        let (mut outcomes, mut sums) = ([BTreeSet::new(), BTreeSet::new()], BTreeMap::new());
        for (keys, killed, probability) in pairs {
            outcomes[usize::from(killed)].insert(keys.pair());
            for key in keys.groups() {
                let (sum, count) = sums.entry(key).or_insert((0.0, 0.0));
                *sum += f32::from(killed) - probability;
                *count += 1.0;
            }
        }
        let [passed, killed] = outcomes.map(Vec::from_iter);
        // The added 1 draws small groups towards no effect.
        let group = |(key, (sum, count)): (u32, (f32, f32))| {
            (key, (SCALE * sum / (count + 1.0)) as i16, count as u8)
        };
        Self {
            passed,
            killed,
            groups: sums.into_iter().map(group).collect(),
        }
    }

    /// Whether the pair killed in training, if it was run then.
    pub(super) fn killed(&self, keys: &PairKeys) -> Option<bool> {
        let [passed, killed] =
            [&self.passed, &self.killed].map(|list| list.binary_search(&keys.pair()).is_ok());
        (passed != killed).then_some(killed)
    }

    pub(crate) fn features(&self, keys: &PairKeys) -> GroupFeatures {
        keys.groups().map(|key| {
            let found = self.groups.binary_search_by_key(&key, |group| group.0);
            found.map_or([0.0; 2], |at| {
                [
                    f32::from(self.groups[at].1) / SCALE,
                    self.groups[at].2.into(),
                ]
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_is_known_until_its_test_changes() {
        let test = |assertions| Test {
            class: "p.ATest".into(),
            method: "adds".into(),
            assertions,
            ..Test::default()
        };
        let keys = |assertions| {
            PairKeys::of(&Mutant::example()).with(PairKeys::of_test(&test(assertions)))
        };
        let outcomes = TrainingOutcomes::of([(&keys(1), false, 0.8)].into_iter());
        assert_eq!(outcomes.killed(&keys(1)), Some(false));
        assert_eq!(outcomes.killed(&keys(2)), None);
        assert_eq!(outcomes.features(&keys(2))[..2], [[-0.4, 1.0], [0.0, 0.0]]);
        // Stored models depend on this value.
        assert_eq!(keys(1).pair(), 3_905_930_127);
    }
}
