//! The measures of mutants' verdicts that only the evaluation reports.

use witness_predict::learn::Accuracy;

pub(crate) trait VerdictAccuracy {
    /// Counts verdicts without their pairs. Each item says whether a mutant is predicted to be
    /// killed, and whether it really is.
    fn of_verdicts(verdicts: impl Iterator<Item = (bool, bool)>) -> Self;

    /// The predicted mutation score less the real one, in points.
    fn score_error(&self) -> f64;
}

impl VerdictAccuracy for Accuracy {
    fn of_verdicts(verdicts: impl Iterator<Item = (bool, bool)>) -> Self {
        Self {
            survivors: verdicts
                .map(|(predicted, killed)| (!predicted, !killed))
                .collect(),
            ..Self::default()
        }
    }

    fn score_error(&self) -> f64 {
        100.0 * (self.survivors.false_negatives - self.survivors.false_positives)
            / self.survivors.total().max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_survivor_that_is_predicted_to_be_killed_raises_the_score() {
        let verdicts = [(true, true), (true, false)].into_iter();
        assert_eq!(Accuracy::of_verdicts(verdicts).score_error(), 50.0);
    }
}
