//! Stores the outcomes of runs for later ones, with hashes of all that they depended on.
//!
//! An outcome stands while the class path and JVM settings, the code that its test runs unmutated,
//! the further code that the mutant led to, and all cached code are unchanged.

use crate::profile::FLAKY;
use crate::program::Program;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use witness_jvm::table::ClassTable;
use witness_probe::Test;
use witness_results::history::History;
use witness_results::matrix::Outcome;
use xxhash_rust::xxh3::xxh3_64;

const FILE: &str = "outcomes";

/// What outcomes depend on besides the code.
#[derive(Default)]
pub struct Inputs {
    /// A hash of the class path and the settings of the test JVM.
    pub environment: u64,
}

/// Maps the hash of a method's name to the hash of its code.
type Code = BTreeMap<u64, u64>;

#[derive(Serialize, Deserialize, Default)]
struct Stored {
    environment: u64,
    cached_code: Code,
    mutants: BTreeMap<String, Entry>,
    /// How each flaky test fails, by the hash of the test and its code.
    set_aside: BTreeMap<u64, String>,
}

#[derive(Serialize, Deserialize, Default)]
struct Entry {
    /// The methods that the tests entered only under this mutant.
    extra: Code,
    /// The outcomes, by the hash of the test and its code.
    outcomes: BTreeMap<u64, Outcome>,
    is_in_cached_code: bool,
}

pub(crate) struct Reuse<'a> {
    program: &'a Program<'a>,
    history: &'a History,
    stored: Stored,
    /// The hashes of each method's name and code, by its number.
    methods: Vec<(u64, u64)>,
    /// The hash of each test and of the code that it runs unmutated.
    tests: Vec<u64>,
}

impl<'a> Reuse<'a> {
    /// Reads the stored outcomes, and keeps those that still hold.
    pub(crate) fn load(program: &'a Program, inputs: &'a Inputs, history: &'a History) -> Self {
        let methods = method_hashes(program.table);
        let hash_test = |test: &Test| {
            test.methods.iter().fold(
                xxh3_64(test.unique_ids.concat().as_bytes()),
                |sum, method| sum.wrapping_add(methods[*method as usize].1),
            )
        };
        let tests: Vec<u64> = program.tests.iter().map(hash_test).collect();
        let current: FxHashMap<u64, u64> = methods.iter().copied().collect();
        let holds = |code: &Code| {
            code.iter()
                .all(|(name, digest)| current.get(name) == Some(digest))
        };

        let environment = inputs.environment ^ annotation_shapes(program.table);
        let stored = history
            .load::<Stored>(FILE)
            .filter(|stored| stored.environment == environment && holds(&stored.cached_code));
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
            program,
            history,
            stored,
            methods,
            tests,
        }
    }

    pub(crate) fn outcome(&self, mutant: &str, test: u32) -> Option<Outcome> {
        let outcomes = &self.stored.mutants.get(mutant)?.outcomes;
        outcomes.get(&self.tests[test as usize]).copied()
    }

    pub(crate) fn is_in_cached_code(&self, mutant: &str) -> bool {
        (self.stored.mutants.get(mutant)).is_some_and(|entry| entry.is_in_cached_code)
    }

    pub(crate) fn set_aside(&self, test: u32) -> Option<&String> {
        self.stored.set_aside.get(&self.tests[test as usize])
    }

    pub(crate) fn record(
        &mut self,
        mutant: &str,
        outcomes: &[(u32, Outcome)],
        extra_methods: &BTreeSet<u32>,
        is_in_cached_code: bool,
    ) {
        let mut extra: Vec<u32> = extra_methods.iter().copied().collect();
        (self.program.coverage.dependencies).complete(&mut extra, self.program.table);
        let entry = self.stored.mutants.entry(mutant.to_owned()).or_default();
        (entry.extra).extend(extra.iter().map(|method| self.methods[*method as usize]));
        for (test, outcome) in outcomes {
            entry.outcomes.insert(self.tests[*test as usize], *outcome);
        }
        entry.is_in_cached_code |= is_in_cached_code;
    }

    pub(crate) fn save(&mut self, set_aside: &[(u32, String)], cached_methods: &BTreeSet<u32>) {
        for (test, how) in set_aside {
            let test = self.tests[*test as usize];
            for entry in self.stored.mutants.values_mut() {
                entry.outcomes.remove(&test);
            }
            // A test that always fails is not stored. Its cause, such as a full disk, may be gone
            // by the next run, which otherwise finds it again.
            if how == FLAKY {
                self.stored.set_aside.insert(test, how.clone());
            }
        }
        let hashes = cached_methods.iter().map(|it| self.methods[*it as usize]);
        self.stored.cached_code.extend(hashes);
        self.history.save(FILE, &self.stored);
    }
}

/// A method's hash takes in the shapes of its class and of that class's supertypes.
fn method_hashes(table: &ClassTable) -> Vec<(u64, u64)> {
    let parents = table.parents();
    let lineage = |class: usize| {
        let (mut unvisited, mut sum) = (vec![class as u32], 0i64);
        while let Some(class) = unvisited.pop() {
            sum = sum.wrapping_add(table.classes[class as usize].shape);
            unvisited.extend(&parents[class as usize]);
        }
        sum
    };
    let shapes: Vec<i64> = (0..table.classes.len()).map(lineage).collect();
    let hashes = table.methods.iter().map(|method| {
        let owner = method.owner as usize;
        let class = &table.classes[owner].name;
        let name = format!("{class}#{}{}", method.name, method.descriptor);
        let code = format!("{name} {} {}", method.digest, shapes[owner]);
        (xxh3_64(name.as_bytes()), xxh3_64(code.as_bytes()))
    });
    hashes.collect()
}

/// Hashes the annotation types. They are read by reflection, so no test's own hash covers them.
fn annotation_shapes(table: &ClassTable) -> u64 {
    let is_annotation = |parent: &String| parent == "java.lang.annotation.Annotation";
    (table.classes.iter())
        .filter(|class| class.parents.iter().any(is_annotation))
        .fold(0, |sum, class| sum.wrapping_add(class.shape as u64))
}
