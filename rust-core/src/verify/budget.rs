//! How much a run may execute.

use crate::describe::host::{Host, Job, Problem};
use crate::support::error::Result;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Budget {
    Exact,
    TestsPerMutant(usize),
    /// For the whole goal.
    Time(Duration),
}

impl Budget {
    pub fn parse(text: &str) -> Option<Self> {
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let seconds = match unit {
            "exact" => return number.is_empty().then_some(Self::Exact),
            "" => {
                return number
                    .parse()
                    .ok()
                    .filter(|tests| *tests > 0)
                    .map(Self::TestsPerMutant);
            }
            "s" => 1.0,
            "m" => 60.0,
            "h" => 3600.0,
            _ => return None,
        };
        let time =
            Duration::try_from_secs_f64(number.trim().parse::<f64>().ok()? * seconds).ok()?;
        (!time.is_zero()).then_some(Self::Time(time))
    }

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
#[derive(Clone, Copy)]
pub struct Round {
    /// How many tests each mutant may have met by its end.
    pub limit: usize,
    pub long_tests: bool,
}

impl Round {
    pub const WHOLE: Self = Self {
        limit: usize::MAX,
        long_tests: true,
    };
}

/// A host that also cancels when the time is up, which stops a test in mid-run.
pub struct Deadline<'a> {
    pub host: &'a dyn Host,
    pub at: Option<Instant>,
}

impl Deadline<'_> {
    pub fn has_passed(&self) -> bool {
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

    fn cancelled(&self) -> bool {
        self.has_passed() || self.host.cancelled()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_budget_is_exact_a_count_or_a_time() {
        let time = |seconds| Some(Budget::Time(Duration::from_secs(seconds)));
        assert_eq!(
            ["exact", "3", "90s", "1.5 m", "1h"].map(Budget::parse),
            [
                Some(Budget::Exact),
                Some(Budget::TestsPerMutant(3)),
                time(90),
                time(90),
                time(3600)
            ]
        );
        assert_eq!(
            ["0", "-1", "2.5", "0s", "-5s", "s", "3exact", "5d"].map(Budget::parse),
            [None; 8]
        );
    }
}
