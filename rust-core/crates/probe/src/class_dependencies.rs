//! What a test depends on by using a class: the class's supertypes, and whatever its initialiser
//! ran, even if another test triggered that.

use super::log::Log;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use witness_jvm::table::ClassTable;

#[derive(Serialize, Deserialize, Default)]
pub struct ClassDependencies {
    /// For each class, its direct supertypes.
    parents: Vec<Vec<u32>>,
    /// For each class whose initialiser ran, that method and those that it entered.
    initialisers: BTreeMap<u32, Vec<u32>>,
    /// All the methods in `initialisers`.
    initialising: BTreeSet<u32>,
}

impl ClassDependencies {
    pub(crate) fn new(log: &Log, table: &ClassTable) -> Self {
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

    /// Adds to `methods` all that the initialisers of their classes ran, transitively, and sorts
    /// them. Gives the classes that those methods use.
    pub fn complete(&self, methods: &mut Vec<u32>, table: &ClassTable) -> BTreeSet<u32> {
        let mut worklist: Vec<u32> = methods.iter().map(|method| table.owner(*method)).collect();
        let mut used = BTreeSet::new();
        while let Some(class) = worklist.pop() {
            if used.insert(class) {
                let entered = self.initialisers.get(&class).map_or(&[][..], Vec::as_slice);
                methods.extend(entered);
                worklist.extend(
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
