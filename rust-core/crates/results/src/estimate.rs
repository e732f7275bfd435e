//! The score that the mutants' kill probabilities add up to, and how far the true score may be from
//! it.

use serde::Serialize;

/// A normal variable is within this many standard deviations of its mean nine times in ten.
const Z_90: f64 = 1.645;

/// A score and its interval, in percent of the covered mutants. The interval is meant to hold the
/// true score 9 times in 10.
#[derive(Serialize, Clone, Copy, PartialEq, Debug)]
pub struct Estimate {
    pub score: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// Takes the kill probability of each covered mutant, which is 0 or 1 if the mutant is decided.
    ///
    /// Each prediction has an error of its own, and all share one more, since a model can misjudge
    /// a whole project. `shared_error` is the standard deviation of the latter, in log-odds.
    pub fn of(probabilities: impl Iterator<Item = f32>, shared_error: f32) -> Self {
        let (mut mutants, mut kills, mut variance, mut sure, mut pending) =
            (0.0, 0.0, 0.0, 0.0, 0.0);
        for probability in probabilities.map(f64::from) {
            mutants += 1.0;
            kills += probability;
            variance += probability * (1.0 - probability);
            sure += f64::from(probability >= 1.0);
            pending += f64::from(probability > 0.0 && probability < 1.0);
        }
        // A shift of the log-odds moves the sum of the probabilities by their variance.
        let margin = Z_90 * (variance + (f64::from(shared_error) * variance).powi(2)).sqrt();
        let percent = |part: f64| (10_000.0 * part / f64::max(mutants, 1.0)).round() / 100.0;
        Self {
            score: percent(kills),
            low: percent((kills - margin).max(sure)),
            high: percent((kills + margin).min(sure + pending)),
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
    fn many_mutants_narrow_the_interval_only_to_the_shared_error() {
        let width = |mutants, shared_error| {
            let estimate = Estimate::of(std::iter::repeat_n(0.5, mutants), shared_error);
            estimate.high - estimate.low
        };
        assert!(width(1_000_000, 0.0) < 0.2);
        assert!((width(1_000_000, 0.4) - 32.9).abs() < 0.1);
        assert_eq!(width(1, 0.4), 100.0);
    }
}
