//! The end of a time budget.

use crate::Budget;
use std::time::Instant;
use witness_base::cancel::Cancel;
use witness_base::error::Result;
use witness_jvm::host::{Host, Job, Problem};

/// A host that also cancels when the time is up, which stops a test in mid-run.
pub(crate) struct Deadline<'a> {
    host: &'a dyn Host,
    at: Option<Instant>,
}

impl<'a> Deadline<'a> {
    pub(crate) fn new(host: &'a dyn Host, budget: Budget, started: Instant) -> Self {
        let at = match budget {
            Budget::Time(time) => started.checked_add(time),
            _ => None,
        };
        Self { host, at }
    }

    /// Whether the time is up and the user has not cancelled, so that stopping is no error.
    pub(crate) fn ended_the_run(&self) -> bool {
        self.has_passed() && !self.host.cancelled()
    }

    fn has_passed(&self) -> bool {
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

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;
    use witness_jvm::host::NoJava;

    #[test]
    fn only_a_time_budget_that_is_used_up_cancels() {
        let stops = |budget| {
            let deadline = Deadline::new(&NoJava, budget, Instant::now());
            (deadline.cancelled(), deadline.ended_the_run())
        };
        assert_eq!(stops(Budget::Time(Duration::ZERO)), (true, true));
        assert_eq!(stops(Budget::Time(Duration::MAX)), (false, false));
        assert_eq!(stops(Budget::Exact), (false, false));
    }
}
