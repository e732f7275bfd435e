//! The parts of the analysis that judging and scheduling read.

use rustc_hash::FxHashSet;
use witness_jvm::table::ClassTable;
use witness_mutate::Mutant;
use witness_probe::{Analysis, Coverage, Test};

const LONG_TEST_STEPS: u64 = 5_000_000;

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
}

impl<'a> Program<'a> {
    pub(crate) fn of(analysis: &'a Analysis) -> Self {
        let (mutation, coverage) = (&analysis.mutation, &analysis.probed.coverage);
        let in_initialiser = (0..mutation.sites).filter(|site| coverage.runs_in_initialiser(*site));
        Self {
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

    /// Whether the optimising compiler saves more time on the test than it takes.
    pub(crate) fn is_long(&self, test: u32) -> bool {
        self.test(test).steps > LONG_TEST_STEPS
    }
}
