//! The features that say whether a test runs code that reads the fields which a mutant stores to.
//!
//! They come from the field accesses and calls in the bytecode, and from the methods that the test enters.

use super::UNKNOWN;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use witness_jvm::table::{Access, AccessKind, ClassTable};
use witness_mutate::Mutant;
use witness_probe::Test;

/// Chains of calls, and of copies from field to field, are followed for this many links.
const DEPTH: usize = 3;

/// Finds the methods that read and write each field. Both go by their numbers in the [`ClassTable`].
pub(super) struct FieldIndex<'a> {
    table: &'a ClassTable,
    methods_of: FxHashMap<&'a str, Vec<u32>>,
    fields: FxHashMap<u32, Field>,
    /// For each method, the static fields whose initialisers may run it.
    initialises: FxHashMap<u32, Vec<u32>>,
}

#[derive(Default)]
struct Field {
    readers: Vec<u32>,
    writers: Vec<u32>,
    /// The fields that are assigned on a line that reads this one, as when a builder builds.
    copied_to: Vec<u32>,
}

/// The other methods that use the fields which one mutant's statement stores to.
pub(super) struct FieldUsers {
    /// The number of fields that the statement stores to.
    fields: usize,
    readers: BTreeSet<u32>,
    writers: BTreeSet<u32>,
    /// The readers of the fields whose initialisers run the mutant, if there are any such fields.
    constant_readers: Option<BTreeSet<u32>>,
}

impl<'a> FieldIndex<'a> {
    pub(super) fn new(table: &'a ClassTable) -> Self {
        let mut index = Self {
            table,
            methods_of: FxHashMap::default(),
            fields: FxHashMap::default(),
            initialises: FxHashMap::default(),
        };
        for (number, method) in (0..).zip(&table.methods) {
            index
                .methods_of
                .entry(&table.classes[method.owner as usize].name)
                .or_default()
                .push(number);
            let is_initialiser = method.name == "<clinit>";
            // An initialiser's statement ends where it writes its field, however many lines it takes.
            let same_statement = |a: &Access, b: &Access| {
                if is_initialiser {
                    a.kind != AccessKind::Write
                } else {
                    a.line == b.line
                }
            };
            for statement in method.accesses.chunk_by(same_statement) {
                let written: Vec<u32> = targets(statement.iter(), AccessKind::Write).collect();
                for field in &written {
                    index.fields.entry(*field).or_default().writers.push(number);
                }
                if is_initialiser {
                    for callee in
                        index.callees(targets(statement.iter(), AccessKind::Call).collect())
                    {
                        index
                            .initialises
                            .entry(callee)
                            .or_default()
                            .extend(&written);
                    }
                }
                for read in targets(statement.iter(), AccessKind::Read)
                    .filter(|field| !written.contains(field))
                {
                    let field = index.fields.entry(read).or_default();
                    field.copied_to.extend(&written);
                    if written.is_empty() && !is_initialiser {
                        field.readers.push(number);
                    }
                }
            }
        }
        index
    }

    pub(super) fn users(&self, mutant: &Mutant) -> FieldUsers {
        let (first, last) = mutant.statement_lines;
        let in_statement = |access: &&Access| (first..=last).contains(&access.line);
        let accesses = |method: &u32| &self.table.methods[*method as usize].accesses;
        let of_class = self
            .methods_of
            .get(mutant.class.as_str())
            .into_iter()
            .flatten();
        let own: Vec<u32> = of_class
            .filter(|method| accesses(method).iter().any(|access| in_statement(&access)))
            .copied()
            .collect();
        let here = || own.iter().flat_map(accesses).filter(in_statement);

        let mut fields: FxHashSet<u32> = targets(here(), AccessKind::Write).collect();
        // What an assignment's calls store ends up in the assigned field, if anywhere.
        let is_assignment = !fields.is_empty() && (first == last || mutant.method.is_empty());
        let callees = self.callees(
            targets(here(), AccessKind::Call)
                .filter(|_| !is_assignment)
                .collect(),
        );
        let called = || {
            callees
                .iter()
                .filter(|method| !own.contains(method))
                .flat_map(accesses)
        };
        let mut constants: FxHashSet<u32> = own
            .iter()
            .filter_map(|method| self.initialises.get(method))
            .flatten()
            .copied()
            .collect();
        constants.extend(fields.iter().filter(|_| mutant.method.is_empty()));
        fields.extend(targets(called(), AccessKind::Write));
        if fields.is_empty() && mutant.operator.is("STD") {
            // As in `items.add(item)`, the call changes an object that a field holds.
            fields.extend(targets(called().chain(here()), AccessKind::Read));
        }
        let others = |fields: &FxHashSet<u32>, methods: fn(&Field) -> &Vec<u32>| {
            let all = self
                .with_copies(fields.clone())
                .into_iter()
                .flat_map(|field| methods(&self.fields[&field]));
            all.filter(|method| !own.contains(method) && !callees.contains(method))
                .copied()
                .collect()
        };
        FieldUsers {
            fields: fields.len(),
            readers: others(&fields, |field| &field.readers),
            writers: others(&fields, |field| &field.writers),
            constant_readers: (!constants.is_empty())
                .then(|| others(&constants, |field| &field.readers)),
        }
    }

    /// The methods of the mutant's class that have its method's name.
    pub(super) fn overloads(&self, mutant: &Mutant) -> Vec<u32> {
        let of_class = self.methods_of.get(mutant.class.as_str());
        let is_named = |method: &u32| self.table.methods[*method as usize].name == mutant.method;
        of_class
            .into_iter()
            .flatten()
            .copied()
            .filter(is_named)
            .collect()
    }

    /// Adds the methods that these call, directly or not, up to [`DEPTH`].
    fn callees(&self, mut methods: FxHashSet<u32>) -> FxHashSet<u32> {
        for _ in 1..DEPTH {
            let accesses = methods
                .iter()
                .flat_map(|method| &self.table.methods[*method as usize].accesses);
            methods.extend(targets(accesses, AccessKind::Call).collect::<Vec<_>>());
        }
        methods
    }

    /// Adds the fields that these are copied to, directly or not, up to [`DEPTH`].
    fn with_copies(&self, mut fields: FxHashSet<u32>) -> FxHashSet<u32> {
        for _ in 0..DEPTH {
            fields.extend(
                fields
                    .iter()
                    .flat_map(|field| &self.fields[field].copied_to)
                    .copied()
                    .collect::<Vec<_>>(),
            );
        }
        fields
    }

    /// The methods that the test's own code calls.
    pub(super) fn called_by(&self, test: &Test) -> FxHashSet<u32> {
        let own = test
            .methods
            .iter()
            .filter(|method| self.table.is_test(**method));
        own.flat_map(|method| {
            targets(
                self.table.methods[*method as usize].accesses.iter(),
                AccessKind::Call,
            )
            .chain([*method])
        })
        .collect()
    }
}

impl FieldUsers {
    /// Counts the methods that the test enters and that read a field which the mutant helps to initialise.
    pub(super) fn constant_readers(&self, test: &Test) -> Option<f32> {
        Some(entered(self.constant_readers.as_ref()?, test).count() as f32)
    }

    /// Gives `StoredFields`, `ReadersEntered`, `ReadersShare`, `ReadersCalledByTest` and `WritersEntered`.
    pub(super) fn features(&self, test: &Test, called_by_test: &FxHashSet<u32>) -> [f32; 5] {
        if self.fields == 0 {
            return [0.0, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN];
        }
        let (mut readers, mut direct) = (0, 0);
        for method in entered(&self.readers, test) {
            readers += 1;
            direct += usize::from(called_by_test.contains(method));
        }
        let share = readers as f32 / self.readers.len().max(1) as f32;
        [
            self.fields as f32,
            readers as f32,
            share,
            direct as f32,
            entered(&self.writers, test).count() as f32,
        ]
    }
}

fn entered<'a>(methods: &'a BTreeSet<u32>, test: &Test) -> impl Iterator<Item = &'a u32> {
    methods
        .iter()
        .filter(|method| test.methods.binary_search(method).is_ok())
}

fn targets<'a>(
    accesses: impl Iterator<Item = &'a Access>,
    kind: AccessKind,
) -> impl Iterator<Item = u32> {
    accesses
        .filter(move |access| access.kind == kind)
        .map(|access| access.target)
}
