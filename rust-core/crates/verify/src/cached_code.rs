//! Finds the tests that may see what a mutant did in cached code, such as a lazy value or the
//! set-up of a framework's context. In the probed run, only the first test to need that code
//! reached it.

use crate::program::Program;
use std::collections::BTreeSet;
use witness_probe::{Infection, Test};
use witness_results::matrix::Pair;

/// Adds a pair with no hits for each test that shares a main class with a test in the row. A
/// framework may hand on plain values too, so if it manages one of them, all managed tests join.
pub(crate) fn add_readers(row: &mut Vec<Pair>, program: &Program) {
    let (tests, table) = (program.tests, program.table);
    let classes_of = |test: &Test| -> BTreeSet<u32> {
        let owners = test.methods.iter().map(|method| table.owner(*method));
        owners.collect()
    };
    let is_managed = |class: &u32| table.classes[*class as usize].managed;
    let used: BTreeSet<u32> = row
        .iter()
        .flat_map(|pair| classes_of(&tests[pair.test as usize]))
        .collect();
    let any_managed = used.iter().any(is_managed);
    let is_shared = |class: &u32| {
        !table.classes[*class as usize].test && used.contains(class)
            || any_managed && is_managed(class)
    };
    let present: BTreeSet<u32> = row.iter().map(|pair| pair.test).collect();
    let users = (0..).zip(tests).filter(|(number, test)| {
        !present.contains(number) && classes_of(test).iter().any(is_shared)
    });
    row.extend(users.map(|(test, _)| unreaching_pair(test)));
}

/// A pair for a test that does not reach the mutant, and may see what other tests did with it.
pub(crate) fn unreaching_pair(test: u32) -> Pair {
    Pair {
        test,
        hits: 0,
        infection: Infection::Unknown,
        probability: 0.0,
        outcome: None,
    }
}
