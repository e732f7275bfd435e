//! Which tests may see what a mutant did in code that runs once, such as a lazy value or the set-up
//! of a framework's cached context. In the probed run only the first test to need it reached it.

use std::collections::BTreeSet;
use witness_probe::Analysis;
use witness_probe::{Infection, Test};
use witness_results::matrix::Pair;

/// Adds to the row, with no hits, each test that shares a main class with one in it. A framework
/// may hand on plain values too, so if it manages a test in the row, all managed tests join.
pub(crate) fn widen(row: &mut Vec<Pair>, analysis: &Analysis) {
    let (tests, table) = (&analysis.probed.tests, &analysis.mutation.table);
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
    row.extend(users.map(|(test, _)| Pair {
        test,
        hits: 0,
        infection: Infection::Unknown,
        probability: 0.0,
        outcome: None,
    }));
}
