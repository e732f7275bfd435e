//! Stores the outcomes of runs for later ones, with hashes of all that they depended on.
//!
//! An outcome stands while these are unchanged: the class path, the settings and files that tests
//! read, the code that its test runs unmutated or looks at by reflection, the further code that the
//! mutant led to, and all cached code.

use crate::profile::FLAKY;
use crate::program::Program;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use witness_base::names::outermost;
use witness_jvm::table::{Class, ClassTable};
use witness_probe::Test;
use witness_probe::reads::{Attribution, Readers, Stack};
use witness_results::history::History;
use witness_results::matrix::Outcome;
use xxhash_rust::xxh3::xxh3_64;

const FILE: &str = "outcomes";

/// What outcomes depend on besides the code.
#[derive(Default)]
pub struct Inputs {
    /// A number that changes with the class path, and with the settings and files that tests read.
    pub environment: u64,
    /// A hash of each method's source, by its number. A mutant can run code that javac left out of
    /// the class file because a constant guards it.
    pub sources: Vec<u64>,
    /// The classes that were looked at by reflection.
    pub reflected: BTreeMap<String, Readers>,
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
        let shapes = shapes(program.table);
        let methods = method_hashes(program.table, &shapes, &inputs.sources);
        let hash_test = |test: &Test| {
            test.methods.iter().fold(
                xxh3_64((test.id() + &test.unique_ids.concat()).as_bytes()),
                |sum, method| sum.wrapping_add(methods[*method as usize].1),
            )
        };
        let mut tests: Vec<u64> = program.tests.iter().map(hash_test).collect();
        let classes = class_hashes(program.table, &shapes, &methods);
        let read_for_all = add_reflection(&mut tests, &classes, program, inputs);
        let current: FxHashMap<u64, u64> = methods.iter().chain(&classes).copied().collect();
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
        stored.cached_code.extend(read_for_all);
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

/// Hashes the shape of each class together with those of its supertypes.
fn shapes(table: &ClassTable) -> Vec<i64> {
    let parents = table.parents();
    // Only the first test to use a class enters its initialiser, but all of them depend on it.
    let mut own = Vec::from_iter(table.classes.iter().map(|class| class.shape));
    for initialiser in table.methods.iter().filter(|it| it.name == "<clinit>") {
        own[initialiser.owner as usize] ^= initialiser.digest;
    }
    let lineage = |class: usize| {
        let (mut unvisited, mut sum) = (vec![class as u32], 0i64);
        while let Some(class) = unvisited.pop() {
            sum = sum.wrapping_add(own[class as usize]);
            unvisited.extend(&parents[class as usize]);
        }
        sum
    };
    (0..table.classes.len()).map(lineage).collect()
}

/// Hashes each method's name, and its bytecode, source and class's shape.
fn method_hashes(table: &ClassTable, shapes: &[i64], sources: &[u64]) -> Vec<(u64, u64)> {
    let hashes = table.methods.iter().enumerate().map(|(number, method)| {
        let owner = method.owner as usize;
        let class = &table.classes[owner].name;
        let name = format!("{class}#{}{}", method.name, method.descriptor);
        let source = sources.get(number).unwrap_or(&0);
        let code = format!("{name} {} {} {source}", method.digest, shapes[owner]);
        (xxh3_64(name.as_bytes()), xxh3_64(code.as_bytes()))
    });
    hashes.collect()
}

/// Hashes each class's name, and what reflection can see: its shape and its static fields' values.
fn class_hashes(table: &ClassTable, shapes: &[i64], methods: &[(u64, u64)]) -> Vec<(u64, u64)> {
    let hash = |(class, shape): (&Class, &i64)| (xxh3_64(class.name.as_bytes()), *shape as u64);
    let mut hashes = Vec::from_iter(table.classes.iter().zip(shapes).map(hash));
    for (method, (_, code)) in table.methods.iter().zip(methods) {
        if method.name == "<clinit>" {
            hashes[method.owner as usize].1 ^= code;
        }
    }
    hashes
}

/// Adds each class that was looked at to the hashes of the tests that may depend on it. A library may
/// keep what it saw for later tests, and only their running the class's code would show that they
/// use it. So this gives the classes whose code never runs, which must count for all tests.
fn add_reflection(
    tests: &mut [u64],
    classes: &[(u64, u64)],
    program: &Program,
    inputs: &Inputs,
) -> Code {
    let (table, mut for_all) = (program.table, Code::new());
    let attribution = Attribution::new(program.tests, table);
    let is_test_class = |class: &Class, readers: &Readers| {
        let is_it = |stack: &Stack| outermost(&stack.test_class) == outermost(&class.name);
        class.test && readers.0.iter().any(is_it)
    };
    let mut is_run = Vec::from_iter(table.classes.iter().map(|it| attribution.is_run(&it.name)));
    let parents = table.parents();
    let mut unvisited = Vec::from_iter((0..is_run.len()).filter(|class| is_run[*class]));
    while let Some(class) = unvisited.pop() {
        let parents = parents[class].iter().map(|parent| *parent as usize);
        unvisited.extend(parents.filter(|parent| !std::mem::replace(&mut is_run[*parent], true)));
    }
    for (number, class) in table.classes.iter().enumerate() {
        let (name, hash) = classes[number];
        match inputs.reflected.get(&class.name) {
            None => {}
            // The test framework looks at a test class and at those nested in it, for its tests alone.
            Some(readers) if is_test_class(class, readers) => {
                for (sum, test) in tests.iter_mut().zip(program.tests) {
                    let is_reader =
                        |it: &Stack| outermost(&it.test_class) == outermost(&test.class);
                    if readers.0.iter().any(is_reader) {
                        *sum = sum.wrapping_add(hash);
                    }
                }
            }
            Some(readers) if is_run[number] => {
                let stacks = readers.0.iter();
                let readers = stacks.flat_map(|stack| attribution.tests(stack, |_| true));
                for test in BTreeSet::from_iter(readers) {
                    tests[test as usize] = tests[test as usize].wrapping_add(hash);
                }
            }
            Some(_) => _ = for_all.insert(name, hash),
        }
    }
    for_all
}

/// Hashes the annotation types. They are read by reflection, so no test's own hash covers them.
fn annotation_shapes(table: &ClassTable) -> u64 {
    let is_annotation = |parent: &String| parent == "java.lang.annotation.Annotation";
    (table.classes.iter())
        .filter(|class| class.parents.iter().any(is_annotation))
        .fold(0, |sum, class| sum.wrapping_add(class.shape as u64))
}
