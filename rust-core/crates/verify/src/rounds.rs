//! How a budget is spent: in rounds, and up to a deadline.

use crate::Budget;
use std::time::Instant;
use witness_base::cancel::Cancel;
use witness_base::error::Result;
use witness_jvm::host::{Host, Job, Problem};

impl Budget {
    /// A time budget goes broad before it goes deep, since a mutant's first tests settle far more
    /// than its later ones. An exact run leaves the long tests to JVMs that have run nothing else,
    /// where the JIT fits the code to them.
    pub(super) fn rounds(self) -> Vec<Round> {
        let up_to = |limit| Round {
            limit,
            ..Round::WHOLE
        };
        let short = Round {
            long_tests: false,
            ..Round::WHOLE
        };
        match self {
            Self::Exact => vec![short, Round::WHOLE],
            Self::TestsPerMutant(tests) => vec![up_to(tests)],
            Self::Time(_) => [1, 2, 4, 12, 48, usize::MAX].map(up_to).into(),
        }
    }
}

/// One pass over the mutants.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Round {
    /// How many tests each mutant may have met by its end.
    pub limit: usize,
    pub long_tests: bool,
}

impl Round {
    pub(crate) const WHOLE: Self = Self {
        limit: usize::MAX,
        long_tests: true,
    };
}

/// A host that also cancels when the time is up, which stops a test in mid-run.
pub(crate) struct Deadline<'a> {
    pub host: &'a dyn Host,
    pub at: Option<Instant>,
}

impl Deadline<'_> {
    pub(crate) fn has_passed(&self) -> bool {
        self.at.is_some_and(|at| Instant::now() >= at)
    }
}

impl Host for Deadline<'_> {
    fn javac(&self, job: &Job) -> Result<Vec<Problem>> {
        self.host.javac(job)
    }

    fn resource(&self, name: &str) -> Result<Vec<u8>> {
        self.host.resource(name)
    }
}

impl Cancel for Deadline<'_> {
    fn cancelled(&self) -> bool {
        self.has_passed() || self.host.cancelled()
    }
}
