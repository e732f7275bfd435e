//! The confusion matrix, and the measures that follow from it.

/// How predicted kills compare with actual ones. Collect it from `(predicted, actual)` pairs.
///
/// The fields are sums of weights, which are plain counts when each pair weighs 1. A ratio whose
/// denominator is 0 is taken as 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Confusion {
    pub true_positives: f64,
    pub false_positives: f64,
    pub false_negatives: f64,
    pub true_negatives: f64,
}

impl Confusion {
    /// Counts one outcome `weight` times.
    pub fn add(&mut self, predicted: bool, actual: bool, weight: f64) {
        *match (predicted, actual) {
            (true, true) => &mut self.true_positives,
            (true, false) => &mut self.false_positives,
            (false, true) => &mut self.false_negatives,
            (false, false) => &mut self.true_negatives,
        } += weight;
    }

    pub fn total(&self) -> f64 {
        self.true_positives + self.false_positives + self.false_negatives + self.true_negatives
    }

    /// The share of predicted kills that are real.
    pub fn precision(&self) -> f64 {
        share(self.true_positives, self.false_positives)
    }

    /// The share of real kills that are predicted.
    pub fn recall(&self) -> f64 {
        share(self.true_positives, self.false_negatives)
    }

    /// The harmonic mean of precision and recall.
    pub fn f1(&self) -> f64 {
        let wrong = self.false_positives + self.false_negatives;
        share(2.0 * self.true_positives, wrong)
    }

    /// Youden's J statistic: the recall less the false positive rate.
    pub fn youden_j(&self) -> f64 {
        self.recall() - share(self.false_positives, self.true_negatives)
    }
}

impl std::ops::Add for Confusion {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            true_positives: self.true_positives + other.true_positives,
            false_positives: self.false_positives + other.false_positives,
            false_negatives: self.false_negatives + other.false_negatives,
            true_negatives: self.true_negatives + other.true_negatives,
        }
    }
}

impl FromIterator<(bool, bool)> for Confusion {
    fn from_iter<I: IntoIterator<Item = (bool, bool)>>(pairs: I) -> Self {
        let mut confusion = Self::default();
        for (predicted, actual) in pairs {
            confusion.add(predicted, actual, 1.0);
        }
        confusion
    }
}

fn share(part: f64, rest: f64) -> f64 {
    if part == 0.0 {
        0.0
    } else {
        part / (part + rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_follow_their_definitions() {
        let counts = [
            (true, true, 3),
            (true, false, 1),
            (false, true, 2),
            (false, false, 4),
        ];
        let pairs = counts
            .iter()
            .flat_map(|&(predicted, actual, count)| vec![(predicted, actual); count]);
        let confusion: Confusion = pairs.collect();
        assert_eq!(confusion.precision(), 0.75);
        assert_eq!(confusion.recall(), 0.6);
        assert_eq!(confusion.f1(), 2.0 / 3.0);
        assert_eq!(confusion.youden_j(), 0.6 - 0.2);
    }

    #[test]
    fn measures_of_nothing_are_zero() {
        let none = Confusion::default();
        assert_eq!(
            [none.precision(), none.recall(), none.f1(), none.youden_j()],
            [0.0; 4]
        );
    }
}
