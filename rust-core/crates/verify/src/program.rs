//! The parts of the analysis that judging and scheduling read.

use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::time::Duration;
use witness_jvm::table::{Access, AccessKind, ClassTable};
use witness_mutate::Mutant;
use witness_probe::{Analysis, Coverage, Test};

const LONG_TEST_STEPS: u64 = 5_000_000;
const MAX_COMPANY_MICROS: u64 = 20_000_000;

/// The code under test, with its mutants and its tests.
#[derive(Clone)]
pub(crate) struct Program<'a> {
    pub mutants: &'a [Mutant],
    pub tests: &'a [Test],
    pub table: &'a ClassTable,
    pub coverage: &'a Coverage,
    /// The number of sites in the instrumented copy.
    pub sites: u32,
    /// The sites that a class initialiser reaches.
    pub initialiser_sites: FxHashSet<u32>,
    pub slowest_class: Duration,
    /// The Platform's ids of the classes of which a test failed in the probed run, and is left out.
    pub classes_with_failures: &'a BTreeSet<String>,
    /// The classes of which the probed run saw an instance made, but never by an initialiser.
    instantiated: FxHashSet<u32>,
    /// The initialisers that set up a library, and the methods that do so for one.
    library_setters: Vec<u32>,
}

impl<'a> Program<'a> {
    pub(crate) fn of(analysis: &'a Analysis) -> Self {
        let (mutation, coverage) = (&analysis.mutation, &analysis.probed.coverage);
        let in_initialiser = (0..mutation.sites).filter(|site| coverage.runs_in_initialiser(*site));
        let (table, tests) = (&mutation.table, &analysis.probed.tests);
        let is_constructor = |method: &u32| table.methods[*method as usize].name == "<init>";
        let constructors = tests.iter().flat_map(|test| &test.methods).copied();
        let (early, late): (FxHashSet<u32>, FxHashSet<u32>) = (constructors.filter(is_constructor))
            .partition(|method| coverage.dependencies.is_initialising(*method));
        let mut instantiated = FxHashSet::from_iter(late.iter().map(|it| table.owner(*it)));
        early
            .iter()
            .for_each(|it| _ = instantiated.remove(&table.owner(*it)));
        Self {
            slowest_class: analysis.probed.slowest_class,
            classes_with_failures: &analysis.probed.classes_with_failures,
            instantiated,
            library_setters: Vec::from_iter((0..).zip(&table.methods).filter_map(
                |(number, method)| {
                    let is_early =
                        method.name == "<clinit>" || coverage.dependencies.is_initialising(number);
                    (method.sets_up_library && is_early).then_some(number)
                },
            )),
            mutants: &mutation.mutants,
            tests: &analysis.probed.tests,
            table: &mutation.table,
            coverage,
            sites: mutation.sites,
            initialiser_sites: in_initialiser.collect(),
        }
    }

    pub(crate) fn test(&self, test: u32) -> &'a Test {
        &self.tests[test as usize]
    }

    /// The tests of the same class as this one, and then those of its whole suite if that is short
    /// enough to run for each mutant. Each list is in the order in which its tests ran.
    pub(crate) fn companies(&self, test: u32) -> Vec<Vec<u32>> {
        let own = &self.test(test).place;
        let all = (0..self.tests.len() as u32).filter(|it| self.test(*it).place.suite == own.suite);
        let mut suite = Vec::from_iter(all.filter(|it| !self.test(*it).place.class_id.is_empty()));
        suite.sort_by_key(|it| self.test(*it).place.position);
        let is_mate = |it: &u32| self.test(*it).place.class_id == own.class_id;
        let class = Vec::from_iter(suite.iter().copied().filter(is_mate));
        let micros: u64 = suite.iter().map(|it| self.test(*it).micros).sum();
        let has_more = suite.len() > class.len() && micros <= MAX_COMPANY_MICROS;
        let class = Some(class).filter(|class| !class.is_empty());
        class.into_iter().chain(has_more.then_some(suite)).collect()
    }

    /// The Platform's ids of the classes of these tests, each once and in the same order.
    pub(crate) fn class_ids(&self, tests: &[u32]) -> Vec<String> {
        let ids = tests.iter().map(|test| &self.test(*test).place.class_id);
        let mut seen = FxHashSet::default();
        ids.filter(|id| seen.insert(*id)).cloned().collect()
    }

    /// Whether the test reached the mutant in the probed run.
    pub(crate) fn reaches(&self, test: u32, mutant: &Mutant) -> bool {
        (self.coverage.reaches(mutant.site).iter()).any(|reach| reach.test == test)
    }

    /// The tests whose code uses one of these fields.
    pub(crate) fn users_of(&self, fields: &BTreeSet<u32>) -> Vec<u32> {
        if fields.is_empty() {
            return Vec::new();
        }
        let is_use = |it: &Access| it.kind != AccessKind::Call && fields.contains(&it.target);
        let uses = Vec::from_iter(
            self.table
                .methods
                .iter()
                .map(|it| it.accesses.iter().any(is_use)),
        );
        let is_user = |test: &u32| (self.test(*test).methods.iter()).any(|it| uses[*it as usize]);
        (0..self.tests.len() as u32).filter(is_user).collect()
    }

    /// Whether a run that entered these methods used an object that it did not make, and that no
    /// initialiser made either. Something, such as a container, has kept it from an earlier run.
    pub(crate) fn uses_kept_objects(&self, methods: &[u32]) -> bool {
        let owner = |method: &u32| self.table.owner(*method);
        let by_class = methods.chunk_by(|a, b| owner(a) == owner(b));
        let mut by_class = by_class.filter(|own| self.instantiated.contains(&owner(&own[0])));
        by_class.any(|own| {
            let entered = || {
                own.iter()
                    .map(|method| &self.table.methods[*method as usize])
            };
            entered().any(|it| !it.is_static) && entered().all(|it| it.name != "<init>")
        })
    }

    /// Whether a framework runs the test, and may keep objects for it.
    pub(crate) fn is_managed(&self, test: u32) -> bool {
        let class = |method: &u32| &self.table.classes[self.table.owner(*method) as usize];
        self.test(test).methods.iter().any(|it| class(it).managed)
    }

    /// Of all that the classes of these methods ran as they were initialised, this gives the
    /// methods that set up a library.
    pub(crate) fn library_initialisers(&self, methods: &[u32]) -> Vec<u32> {
        if self.library_setters.is_empty() {
            return Vec::new();
        }
        let mut methods = methods.to_vec();
        let classes = self
            .coverage
            .dependencies
            .complete(&mut methods, self.table);
        // An initialiser that calls none of the project's code has no trace, and so is not among them.
        let is_used = |method: &u32| match self.table.methods[*method as usize].name == "<clinit>" {
            true => classes.contains(&self.table.owner(*method)),
            false => methods.binary_search(method).is_ok(),
        };
        self.library_setters
            .iter()
            .copied()
            .filter(is_used)
            .collect()
    }

    /// Whether the optimising compiler saves more time on the test than it takes.
    pub(crate) fn is_long(&self, test: u32) -> bool {
        self.test(test).steps > LONG_TEST_STEPS
    }
}
