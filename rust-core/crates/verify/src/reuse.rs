//! Outcomes of earlier runs, with hashes of all that they depended on.
//!
//! An outcome stands while the class path and JVM settings, the code that its test runs unmutated,
//! the further code that the mutant led to, and all code whose results are cached are unchanged.

use crate::execute::FLAKY;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use witness_probe::Analysis;
use witness_results::history::History;
use witness_results::matrix::Outcome;
use xxhash_rust::xxh3::xxh3_64;

const FILE: &str = "outcomes";

/// Methods by the hash of their name, with the hash of their code.
type Code = BTreeMap<u64, u64>;

#[derive(Serialize, Deserialize, Default)]
struct Stored {
    environment: u64,
    run_once: Code,
    mutants: BTreeMap<String, Entry>,
    /// By the hash of the test and its code.
    set_aside: BTreeMap<u64, String>,
}

#[derive(Serialize, Deserialize, Default)]
struct Entry {
    extra: Code,
    /// By the hash of the test and its code.
    outcomes: BTreeMap<u64, Outcome>,
    runs_once: bool,
}

pub(crate) struct Reuse<'a> {
    analysis: &'a Analysis,
    history: &'a History,
    stored: Stored,
    /// By method number: the hashes of its name and of its code.
    methods: Vec<(u64, u64)>,
    tests: Vec<u64>,
}

impl<'a> Reuse<'a> {
    /// Keeps only what still holds.
    pub(crate) fn open(analysis: &'a Analysis, environment: u64, history: &'a History) -> Self {
        let methods = method_hashes(analysis);
        let hash_test = |test: &witness_probe::Test| {
            test.methods.iter().fold(
                xxh3_64(test.unique_ids.concat().as_bytes()),
                |sum, method| sum.wrapping_add(methods[*method as usize].1),
            )
        };
        let tests: Vec<u64> = analysis.probed.tests.iter().map(hash_test).collect();
        let current: FxHashMap<u64, u64> = methods.iter().copied().collect();
        let holds = |code: &Code| {
            code.iter()
                .all(|(name, digest)| current.get(name) == Some(digest))
        };

        let environment = environment ^ annotation_shapes(analysis);
        let stored = history
            .load::<Stored>(FILE)
            .filter(|stored| stored.environment == environment && holds(&stored.run_once));
        let mut stored = stored.unwrap_or(Stored {
            environment,
            ..Stored::default()
        });
        let known: BTreeSet<u64> = tests.iter().copied().collect();
        stored.set_aside.retain(|test, _| known.contains(test));
        stored.mutants.retain(|_, entry| {
            entry.outcomes.retain(|test, _| known.contains(test));
            holds(&entry.extra) && !entry.outcomes.is_empty()
        });
        Self {
            analysis,
            history,
            stored,
            methods,
            tests,
        }
    }

    pub(crate) fn outcome(&self, mutant: &str, test: u32) -> Option<Outcome> {
        self.stored
            .mutants
            .get(mutant)?
            .outcomes
            .get(&self.tests[test as usize])
            .copied()
    }

    pub(crate) fn runs_once(&self, mutant: &str) -> bool {
        self.stored
            .mutants
            .get(mutant)
            .is_some_and(|entry| entry.runs_once)
    }

    pub(crate) fn set_aside(&self, test: u32) -> Option<&String> {
        self.stored.set_aside.get(&self.tests[test as usize])
    }

    pub(crate) fn record(
        &mut self,
        mutant: &str,
        outcomes: &[(u32, Outcome)],
        extra_methods: &BTreeSet<u32>,
        runs_once: bool,
    ) {
        let mut extra: Vec<u32> = extra_methods.iter().copied().collect();
        self.analysis
            .probed
            .coverage
            .dependencies
            .complete(&mut extra, &self.analysis.mutation.table);
        let entry = self.stored.mutants.entry(mutant.to_owned()).or_default();
        entry
            .extra
            .extend(extra.iter().map(|method| self.methods[*method as usize]));
        entry.outcomes.extend(
            outcomes
                .iter()
                .map(|(test, outcome)| (self.tests[*test as usize], *outcome)),
        );
        entry.runs_once |= runs_once;
    }

    pub(crate) fn save(&mut self, set_aside: &[(u32, String)], run_once_methods: &BTreeSet<u32>) {
        for (test, how) in set_aside {
            let test = self.tests[*test as usize];
            for entry in self.stored.mutants.values_mut() {
                entry.outcomes.remove(&test);
            }
            // Any other cause may pass, as a full disk does, and shows again if it has not.
            if how == FLAKY {
                self.stored.set_aside.insert(test, how.clone());
            }
        }
        self.stored.run_once.extend(
            run_once_methods
                .iter()
                .map(|method| self.methods[*method as usize]),
        );
        self.history.save(FILE, &self.stored);
    }
}

/// A method's hash takes in the shapes of its class and of that class's supertypes.
fn method_hashes(analysis: &Analysis) -> Vec<(u64, u64)> {
    let table = &analysis.mutation.table;
    let parents = table.parents();
    let lineage = |class: usize| {
        let (mut open, mut sum) = (vec![class as u32], 0i64);
        while let Some(class) = open.pop() {
            sum = sum.wrapping_add(table.classes[class as usize].shape);
            open.extend(&parents[class as usize]);
        }
        sum
    };
    let shapes: Vec<i64> = (0..table.classes.len()).map(lineage).collect();
    let hashes = table.methods.iter().map(|method| {
        let name = format!(
            "{}#{}{}",
            table.classes[method.owner as usize].name, method.name, method.descriptor
        );
        (
            xxh3_64(name.as_bytes()),
            xxh3_64(
                format!("{name} {} {}", method.digest, shapes[method.owner as usize]).as_bytes(),
            ),
        )
    });
    hashes.collect()
}

/// Annotations are read by reflection, and no test ever enters them.
fn annotation_shapes(analysis: &Analysis) -> u64 {
    let is_annotation = |parent: &String| parent == "java.lang.annotation.Annotation";
    let classes = analysis.mutation.table.classes.iter();
    classes
        .filter(|class| class.parents.iter().any(is_annotation))
        .fold(0, |sum, class| sum.wrapping_add(class.shape as u64))
}
