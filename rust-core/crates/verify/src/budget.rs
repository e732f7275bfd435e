//! How much a run may execute, and the rounds in which it spends that.

use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Budget {
    /// Every mutant is decided.
    Exact,
    TestsPerMutant(usize),
    /// The time for the whole goal, including the stages before this one.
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

    pub(crate) fn is_used_up(self, elapsed: Duration) -> bool {
        matches!(self, Self::Time(time) if elapsed >= time)
    }

    /// A time budget goes broad before it goes deep, since a mutant's first tests decide far more
    /// than its later ones. An exact run leaves the long tests to JVMs that have run nothing else,
    /// where the JIT optimises the code for them.
    pub(crate) fn rounds(self) -> Vec<Round> {
        match self {
            Self::Exact => vec![Round::new(usize::MAX, false), Round::UNLIMITED],
            Self::TestsPerMutant(limit) => vec![Round::new(limit, true)],
            Self::Time(_) => [1, 2, 4, 12, 48, usize::MAX]
                .map(|limit| Round::new(limit, true))
                .into(),
        }
    }
}

/// One pass over the mutants.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Round {
    /// How many tests each mutant may have met by the end of the round.
    pub limit: usize,
    pub long_tests: bool,
}

impl Round {
    pub(crate) const UNLIMITED: Self = Self::new(usize::MAX, true);

    pub(crate) const fn new(limit: usize, long_tests: bool) -> Self {
        Self { limit, long_tests }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_time_budget_is_used_up_by_time() {
        let [minute, hour] = [60, 3600].map(Duration::from_secs);
        let budgets = [Budget::Time(minute), Budget::Time(hour), Budget::Exact];
        assert_eq!(
            budgets.map(|it| it.is_used_up(minute)),
            [true, false, false]
        );
    }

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
