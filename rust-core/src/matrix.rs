//! The kill matrix: a row for each mutant, with a pair for each test that reaches it.

use crate::mutate::Mutant;
use crate::probe::Infection;
use serde::{Deserialize, Serialize};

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

    pub fn kills(self) -> bool {
        self != Self::Pass
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Pair {
    pub test: u32,
    pub hits: u64,
    pub infection: Infection,
    pub probability: f32,
    pub outcome: Option<Outcome>,
}

impl Pair {
    /// Observed if there is an outcome, and else predicted.
    pub fn killed(&self, threshold: f32) -> bool {
        self.outcome.map_or(self.probability >= threshold, Outcome::kills)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Matrix {
    /// In the order of the mutants.
    pub rows: Vec<Vec<Pair>>,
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
    /// The paper's rule: a mutant is killed if any of its pairs is.
    pub fn of(mutant: &Mutant, pairs: &[Pair], threshold: f32) -> Self {
        let likeliest = pairs.iter().map(|pair| pair.probability).fold(0.0, f32::max);
        let (status, evidence, probability) = if mutant.withdrawn {
            return Self { status: Status::Withdrawn, evidence: None, kill_probability: None };
        } else if pairs.is_empty() {
            (Status::Uncovered, Evidence::NotReached, 0.0)
        } else if pairs.iter().all(|pair| pair.infection == Infection::No) {
            (Status::Survived, Evidence::NeverInfected, 0.0)
        } else {
            (if likeliest >= threshold { Status::Killed } else { Status::Survived }, Evidence::Predicted, likeliest)
        };
        Self { status, evidence: Some(evidence), kill_probability: Some(probability) }
    }
}
