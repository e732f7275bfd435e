//! The score that the mutants' chances add up to, and how far the true one may be from it.

use serde::Serialize;

/// A normal variable is within this many standard deviations of its mean nine times in ten.
const Z_90: f64 = 1.645;

/// In percent of the covered mutants. The interval is meant to hold the true score 9 times in 10.
#[derive(Serialize, Clone, Copy, PartialEq, Debug)]
pub struct Estimate {
    pub score: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// Takes each covered mutant's chance of being killed, which is 0 or 1 if it is known.
    ///
    /// Mutants err alone, and also together, since a model can misjudge a whole project. `drift` is
    /// the standard deviation of that shared error, in log-odds.
    pub fn of(chances: impl Iterator<Item = f32>, drift: f32) -> Self {
        let (mut mutants, mut kills, mut variance, mut sure, mut open) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for chance in chances.map(f64::from) {
            mutants += 1.0;
            kills += chance;
            variance += chance * (1.0 - chance);
            sure += f64::from(chance >= 1.0);
            open += f64::from(chance > 0.0 && chance < 1.0);
        }
        // A shift of the log-odds moves the sum of the chances by their variance.
        let margin = Z_90 * (variance + (f64::from(drift) * variance).powi(2)).sqrt();
        let percent = |part: f64| (10_000.0 * part / f64::max(mutants, 1.0)).round() / 100.0;
        Self {
            score: percent(kills),
            low: percent((kills - margin).max(sure)),
            high: percent((kills + margin).min(sure + open)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_verdicts_leave_no_interval() {
        let Estimate { score, low, high } = Estimate::of([1.0, 1.0, 0.0, 1.0].into_iter(), 0.5);
        assert_eq!([score, low, high], [75.0; 3]);
    }

    #[test]
    fn many_mutants_narrow_the_interval_only_to_the_drift() {
        let width = |mutants, drift| {
            let estimate = Estimate::of(std::iter::repeat_n(0.5, mutants), drift);
            estimate.high - estimate.low
        };
        assert!(width(1_000_000, 0.0) < 0.2);
        assert!((width(1_000_000, 0.4) - 32.9).abs() < 0.1);
        assert_eq!(width(1, 0.4), 100.0);
    }
}
