//! What using a class brings with it: its supertypes, and whatever its initialiser ran.

use super::log::Log;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use witness_jvm::table::ClassTable;

#[derive(Serialize, Deserialize, Default)]
pub struct ClassDependencies {
    parents: Vec<Vec<u32>>,
    /// For each class whose initialiser ran: that method, and those that it entered.
    initialisers: BTreeMap<u32, Vec<u32>>,
    initialising: BTreeSet<u32>,
}

impl ClassDependencies {
    pub fn new(log: &Log, table: &ClassTable) -> Self {
        let entered = log.initialisers.iter().map(|(method, trace)| {
            (
                table.owner(*method),
                [&[*method], &trace.methods[..]].concat(),
            )
        });
        let initialisers: BTreeMap<u32, Vec<u32>> = entered.collect();
        Self {
            parents: table.parents(),
            initialising: initialisers.values().flatten().copied().collect(),
            initialisers,
        }
    }

    /// Adds to `methods` what the classes that they use ran when they were initialised, sorts them,
    /// and gives those classes.
    pub fn complete(&self, methods: &mut Vec<u32>, table: &ClassTable) -> BTreeSet<u32> {
        let mut open: Vec<u32> = methods.iter().map(|method| table.owner(*method)).collect();
        let mut used = BTreeSet::new();
        while let Some(class) = open.pop() {
            if used.insert(class) {
                let entered = self.initialisers.get(&class).map_or(&[][..], Vec::as_slice);
                methods.extend(entered);
                open.extend(
                    self.parents[class as usize]
                        .iter()
                        .copied()
                        .chain(entered.iter().map(|method| table.owner(*method))),
                );
            }
        }
        methods.sort_unstable();
        methods.dedup();
        methods.shrink_to_fit();
        used
    }

    /// Whether some class's initialiser ran the method.
    pub fn is_initialising(&self, method: u32) -> bool {
        self.initialising.contains(&method)
    }
}
