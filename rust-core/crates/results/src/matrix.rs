//! The kill matrix: a row for each mutant, with a pair for each test that reaches it.

use serde::{Deserialize, Serialize};
use witness_mutate::Mutant;
use witness_probe::Infection;

/// What a test did under a mutant.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Serialize, Deserialize)]
pub enum Outcome {
    Pass,
    Fail,
    Exception,
    Timeout,
}

impl Outcome {
    pub const ALL: [Self; 4] = [Self::Pass, Self::Fail, Self::Exception, Self::Timeout];

    pub fn name(self) -> &'static str {
        ["pass", "fail", "exception", "timeout"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|outcome| outcome.name() == name)
    }

    #[inline]
    pub fn kills(self) -> bool {
        self != Self::Pass
    }
}

/// A test that reaches the mutant of its row.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Pair {
    /// An index into [`crate::Results::tests`].
    pub test: u32,
    /// How often the test ran the mutated code. The count saturates, to keep the matrix small.
    pub hits: u32,
    pub infection: Infection,
    /// The predicted probability that the test kills the mutant.
    pub probability: f32,
    pub outcome: Option<Outcome>,
}

impl Pair {
    /// Whether the pair still needs a run: it may kill, and has no outcome yet.
    #[inline]
    pub fn is_pending(&self) -> bool {
        self.outcome.is_none() && self.infection != Infection::No
    }

    #[inline]
    pub fn is_observed_kill(&self) -> bool {
        self.outcome.is_some_and(Outcome::kills)
    }

    /// Whether the test kills the mutant: by its outcome if it has run, and otherwise by
    /// prediction.
    #[inline]
    pub fn killed(&self, threshold: f32) -> bool {
        self.outcome
            .map_or(self.probability >= threshold, Outcome::kills)
    }
}

#[derive(Serialize, Deserialize, Default)]
pub struct Matrix {
    /// Each mutant's pairs, in the order of the mutants.
    pub rows: Vec<Vec<Pair>>,
    /// The kill probability from which a pair that has not run counts as a kill.
    pub threshold: f32,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Killed,
    Survived,
    Uncovered,
    Withdrawn,
    Unknown,
}

/// What a mutant's [`Status`] rests on.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Evidence {
    Predicted,
    Executed,
    NeverInfected,
    NotReached,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Verdict {
    pub status: Status,
    pub evidence: Option<Evidence>,
    pub kill_probability: Option<f32>,
}

impl Verdict {
    /// Observed outcomes decide the verdict if they can. Otherwise the paper's rule applies: a
    /// mutant is killed if any of its pairs is predicted to kill.
    pub fn of(mutant: &Mutant, pairs: &[Pair], threshold: f32) -> Self {
        let likeliest = pairs
            .iter()
            .filter(|pair| pair.is_pending())
            .map(|pair| pair.probability)
            .reduce(f32::max);
        let (status, evidence, probability) = match likeliest {
            _ if mutant.withdrawn => return Self::without_evidence(Status::Withdrawn),
            _ if pairs.is_empty() => (Status::Uncovered, Evidence::NotReached, 0.0),
            _ if pairs.iter().any(Pair::is_observed_kill) => {
                (Status::Killed, Evidence::Executed, 1.0)
            }
            Some(likeliest) => (
                if likeliest >= threshold {
                    Status::Killed
                } else {
                    Status::Survived
                },
                Evidence::Predicted,
                likeliest,
            ),
            None if pairs.iter().any(|pair| pair.outcome.is_some()) => {
                (Status::Survived, Evidence::Executed, 0.0)
            }
            None => (Status::Survived, Evidence::NeverInfected, 0.0),
        };
        Self {
            status,
            evidence: Some(evidence),
            kill_probability: Some(probability),
        }
    }

    pub fn without_evidence(status: Status) -> Self {
        Self {
            status,
            evidence: None,
            kill_probability: None,
        }
    }
}
