//! The paper's search for the probability from which a pair counts as killed.

use crate::Confusion;

const CANDIDATES: [f32; 10] = [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5];

/// The confusion matrix of some rows at each candidate threshold.
pub struct ThresholdSweep([Confusion; CANDIDATES.len()]);

impl ThresholdSweep {
    pub fn new(probabilities: &[f32], killed: &[bool], weights: &[f32]) -> Self {
        Self(CANDIDATES.map(|threshold| {
            let mut confusion = Confusion::default();
            for ((&probability, &killed), &weight) in probabilities.iter().zip(killed).zip(weights)
            {
                confusion.add(probability >= threshold, killed, weight.into());
            }
            confusion
        }))
    }

    /// Chooses the candidate with the highest sum of z-scored F1 and z-scored Youden's J, each
    /// averaged over the sweeps. A tie goes to the highest candidate.
    pub fn best(sweeps: &[&Self]) -> f32 {
        let mean = |measure: fn(&Confusion) -> f64| -> [f64; CANDIDATES.len()] {
            std::array::from_fn(|index| {
                sweeps
                    .iter()
                    .map(|sweep| measure(&sweep.0[index]))
                    .sum::<f64>()
                    / sweeps.len() as f64
            })
        };
        log::debug!(
            "At thresholds {CANDIDATES:?}, F1 is {:.3?} and J is {:.3?}",
            mean(Confusion::f1),
            mean(Confusion::youden_j)
        );
        let (f1, j) = (
            z_scores(mean(Confusion::f1)),
            z_scores(mean(Confusion::youden_j)),
        );
        let score = |index: usize| f1[index] + j[index];
        let better = |best, next| {
            if score(next) >= score(best) {
                next
            } else {
                best
            }
        };
        CANDIDATES[(0..CANDIDATES.len()).fold(0, better)]
    }
}

/// Chooses the threshold for one set of rows.
pub(super) fn search(probabilities: &[f32], killed: &[bool], weights: &[f32]) -> f32 {
    ThresholdSweep::best(&[&ThresholdSweep::new(probabilities, killed, weights)])
}

fn z_scores<const N: usize>(values: [f64; N]) -> [f64; N] {
    let mean = values.iter().sum::<f64>() / N as f64;
    let variance = values
        .iter()
        .map(|value| (value - mean).powi(2))
        .sum::<f64>()
        / N as f64;
    values.map(|value| (value - mean) / variance.sqrt().max(f64::EPSILON))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_probability_equal_to_the_threshold_is_a_kill() {
        assert_eq!(search(&[0.17, 0.2], &[false, true], &[1.0; 2]), 0.2);
    }

    #[test]
    fn equal_candidates_give_the_highest() {
        assert_eq!(search(&[0.0, 1.0], &[false, true], &[1.0; 2]), 0.5);
    }

    #[test]
    fn weights_decide_between_candidates() {
        let probabilities = [0.12, 0.32, 0.32, 0.9, 0.9];
        let killed = [false, false, true, false, true];
        assert_eq!(
            search(&probabilities, &killed, &[50.0, 30.0, 1.0, 5.0, 20.0]),
            0.5
        );
        assert_eq!(
            search(&probabilities, &killed, &[50.0, 30.0, 40.0, 5.0, 20.0]),
            0.3
        );
    }
}
