//! How long a run may take before it is stopped.

use std::time::Duration;

/// What a run takes without a mutant.
#[derive(Clone, Copy, Default, Debug)]
pub(crate) struct Cost {
    pub steps: u64,
    pub micros: u64,
}

impl Cost {
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            steps: self.steps.max(other.steps),
            micros: self.micros.max(other.micros),
        }
    }
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, cost| Self {
            steps: sum.steps + cost.steps,
            micros: sum.micros + cost.micros,
        })
    }
}

/// A loop that repeats itself is stopped once the run is past both `steps` and `loop_millis`. Any
/// other run may be merely slow, so it has until `millis`.
#[derive(Clone, Copy, Default, Debug)]
pub(crate) struct Limits {
    pub steps: u64,
    pub loop_millis: u64,
    pub millis: u64,
}

impl Limits {
    /// `warm_up` is what the run may have to do besides, if it is the first to need some class or
    /// fixture. A short test may take 16 times its usual steps, and a long one 3 times.
    pub(crate) fn under_mutant(usual: Cost, warm_up: Cost) -> Self {
        Self {
            steps: 1_000_000 + warm_up.steps + 3 * usual.steps + (13 * usual.steps).min(30_000_000),
            loop_millis: 100 + 2 * usual.micros / 1000,
            millis: 3000 + (10 * usual.micros + 2 * warm_up.micros) / 1000,
        }
    }

    /// These limits only catch a test that hangs. Any test may have to pay for the slowest set-up.
    pub(crate) fn unmutated(usual: Cost, slowest_class: Duration) -> Self {
        Self {
            steps: i64::MAX as u64,
            loop_millis: 0,
            millis: 30_000 + usual.micros / 100 + 3 * slowest_class.as_millis() as u64,
        }
    }

    /// Whether these limits are so much wider that a run which `earlier` stopped deserves another try.
    pub(crate) fn outgrow(self, earlier: Self) -> bool {
        2 * self.steps > 3 * earlier.steps
            || self.loop_millis > 2 * earlier.loop_millis + 100
            || 2 * self.millis > 3 * earlier.millis
    }
}
