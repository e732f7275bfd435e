//! What the formats need to know of one mutant's verdict and of its row in the kill matrix.

use witness_results::matrix::{Evidence, Outcome, Pair, Status, Verdict};

/// A status together with its evidence. `page/model.js` knows the kinds by their order.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum VerdictKind {
    Killed,
    Survived,
    PredictedKilled,
    PredictedToSurvive,
    NeverInfected,
    NotReached,
    Unknown,
    Withdrawn,
}

impl VerdictKind {
    pub(crate) const NAMES: [&str; 8] = [
        "killed",
        "survived",
        "predicted killed",
        "predicted to survive",
        "never infected",
        "not reached",
        "unknown",
        "withdrawn",
    ];

    pub(crate) fn of(verdict: &Verdict) -> Self {
        match (verdict.status, verdict.evidence) {
            (Status::Killed, Some(Evidence::Predicted)) => Self::PredictedKilled,
            (Status::Killed, _) => Self::Killed,
            (Status::Survived, Some(Evidence::Predicted)) => Self::PredictedToSurvive,
            (Status::Survived, Some(Evidence::NeverInfected)) => Self::NeverInfected,
            (Status::Survived, _) => Self::Survived,
            (Status::Uncovered, _) => Self::NotReached,
            (Status::Unknown, _) => Self::Unknown,
            (Status::Withdrawn, _) => Self::Withdrawn,
        }
    }

    pub(crate) fn is_predicted(self) -> bool {
        matches!(self, Self::PredictedKilled | Self::PredictedToSurvive)
    }
}

/// The first test that was seen to kill.
pub(crate) fn killer(row: &[Pair]) -> Option<&Pair> {
    row.iter().find(|pair| pair.is_observed_kill())
}

/// Whether the first test that was seen to kill did so by running out of time.
pub(crate) fn timed_out(row: &[Pair]) -> bool {
    killer(row).is_some_and(|pair| pair.outcome == Some(Outcome::Timeout))
}

/// The number of tests that ran under the mutant.
pub(crate) fn executed(row: &[Pair]) -> usize {
    row.iter().filter(|pair| pair.outcome.is_some()).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pages_script_lists_the_kinds_in_the_same_order() {
        use {Evidence::*, Status::*};
        let lines = include_str!("page/model.js").lines();
        let rows = Vec::from_iter(lines.filter(|line| line.starts_with("  { style: ")));
        let kinds = [
            (Killed, Some(Executed), "killed", "and failed"),
            (Survived, Some(Executed), "survived", "and passed"),
            (
                Killed,
                Some(Predicted),
                "predicted killed",
                "expects a test to fail",
            ),
            (
                Survived,
                Some(Predicted),
                "predicted to survive",
                "every test to pass",
            ),
            (
                Survived,
                Some(NeverInfected),
                "never infected",
                "the same value",
            ),
            (Uncovered, Some(NotReached), "not reached", "No test runs"),
            (Unknown, None, "unknown", "Its runs broke"),
            (Withdrawn, None, "withdrawn", "did not compile"),
        ];
        assert_eq!([rows.len(), kinds.len()], [VerdictKind::NAMES.len(); 2]);
        for (status, evidence, name, meaning) in kinds {
            let at = VerdictKind::of(&Verdict {
                status,
                evidence,
                kill_probability: None,
            }) as usize;
            assert_eq!(VerdictKind::NAMES[at], name);
            assert!(
                rows[at].contains(meaning),
                "{name} is shown as {}",
                rows[at]
            );
        }
    }
}
