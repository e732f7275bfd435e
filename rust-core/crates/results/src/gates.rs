//! The thresholds that fail the build. Mutants are counted as PIT counts them.

use crate::Summary;
use witness_base::error::{Result, bail};
use witness_base::logging::bullets;

#[derive(Clone, Default)]
pub struct Gates {
    /// The least share of all mutants that must be killed, in percent.
    pub mutation_threshold: Option<f64>,
    /// The least share of the covered mutants that must be killed, in percent.
    pub test_strength_threshold: Option<f64>,
    /// The most mutants that may stay unkilled, the uncovered ones included.
    pub max_surviving: Option<usize>,
    /// Whether predicted verdicts count as if they had been observed.
    pub judge_predictions: bool,
}

impl Gates {
    pub fn any(&self) -> bool {
        self.mutation_threshold.is_some()
            || self.test_strength_threshold.is_some()
            || self.max_surviving.is_some()
    }

    /// Unless it is told to judge predictions, a gate fails only if it would fail however the
    /// pending mutants turned out.
    pub fn check(&self, summary: &Summary) -> Result<()> {
        if !self.any() {
            return Ok(());
        }
        if !summary.verified && !self.judge_predictions {
            log::warn!(
                "The thresholds were not checked, because no mutant was run. Use verify, or set gatePredictions."
            );
            return Ok(());
        }
        let pending = if self.judge_predictions {
            summary.unknown
        } else {
            summary.unknown + summary.predicted
        };
        let sure = if self.judge_predictions {
            summary.killed
        } else {
            summary.observed_kills
        };
        let breaches = self.breaches(summary, sure + pending);
        if !breaches.is_empty() {
            let basis = if self.judge_predictions && summary.predicted > 0 {
                " on predicted verdicts"
            } else if pending > 0 {
                ", even if every unsettled mutant is killed"
            } else {
                ""
            };
            bail!(
                GateFailed,
                "The mutation gate failed{basis}. Strengthen the tests, or silence a mutant with a witness:ignore comment:{}",
                bullets(breaches)
            );
        }
        if !self.breaches(summary, sure).is_empty() {
            log::warn!(
                "The gate is undecided, since {pending} mutants are unsettled, and so it passes. Raise the budget, or set gatePredictions."
            );
        }
        Ok(())
    }

    fn breaches(&self, summary: &Summary, killed: usize) -> Vec<String> {
        let all = summary.mutants - summary.withdrawn;
        let scores = [
            (
                "mutation score",
                "mutationThreshold",
                all,
                self.mutation_threshold,
            ),
            (
                "test strength",
                "testStrengthThreshold",
                summary.covered,
                self.test_strength_threshold,
            ),
        ];
        let below = scores
            .into_iter()
            .filter_map(|(what, option, whole, threshold)| {
                let threshold = threshold.filter(|threshold| {
                    whole > 0 && percent(killed, whole, *threshold) < *threshold
                })?;
                Some(format!(
                    "{what} {:.1}% ({killed} of {whole}) is below {option} {threshold}",
                    100.0 * killed as f64 / whole as f64
                ))
            });
        let too_many = self.max_surviving.filter(|most| all - killed > *most);
        below
            .chain(too_many.map(|most| {
                format!(
                    "{} surviving or uncovered mutants are more than maxSurviving {most}",
                    all - killed
                )
            }))
            .collect()
    }
}

/// The score to compare with a threshold. If the threshold is a whole number, the score is rounded
/// too, though never up to 100.
fn percent(killed: usize, whole: usize, threshold: f64) -> f64 {
    let exact = 100.0 * killed as f64 / whole as f64;
    if threshold.fract() == 0.0 && killed < whole {
        exact.round().min(99.0)
    } else {
        exact
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of 1,000 mutants, 200 are uncovered and 100 are predicted to survive.
    fn summary(verified: bool) -> Summary {
        Summary {
            verified,
            mutants: 1000,
            covered: 800,
            killed: 600,
            observed_kills: 600,
            predicted: 100,
            ..Summary::default()
        }
    }

    #[test]
    fn a_gate_fails_only_if_no_outcome_of_the_pending_could_pass_it() {
        let gate = |threshold| Gates {
            mutation_threshold: Some(threshold),
            ..Gates::default()
        };
        assert!(gate(70.0).check(&summary(true)).is_ok());
        assert!(
            gate(71.0)
                .check(&summary(true))
                .unwrap_err()
                .message
                .contains("70.0% (700 of 1000) is below mutationThreshold 71")
        );
    }

    #[test]
    fn predictions_are_judged_only_on_request() {
        let gates = Gates {
            test_strength_threshold: Some(100.0),
            max_surviving: Some(399),
            ..Gates::default()
        };
        assert!(gates.check(&summary(false)).is_ok());
        let message = Gates {
            judge_predictions: true,
            ..gates
        }
        .check(&summary(false))
        .unwrap_err()
        .message;
        assert!(
            message.contains("on predicted verdicts")
                && message.contains("test strength 75.0%")
                && message.contains("400 surviving"),
            "{message}"
        );
    }

    #[test]
    fn a_score_rounds_to_a_whole_threshold_but_never_to_100() {
        assert_eq!(
            [
                percent(795, 1000, 80.0),
                percent(999, 1000, 100.0),
                percent(795, 1000, 79.6)
            ],
            [80.0, 99.0, 79.5]
        );
    }
}
