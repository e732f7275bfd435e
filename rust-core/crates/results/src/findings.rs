//! Findings: the mutants that no test kills, grouped so that each group is one test to write or to
//! sharpen.

use crate::Results;
use serde::Serialize;
use witness_base::text::Prose;

/// Where the name of a test method is written.
#[derive(Serialize, Clone, Copy)]
pub struct TestPlace {
    /// An index into [`Results::sources`].
    pub file: u32,
    pub line: u32,
}

/// What the tests lack.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Gap {
    Coverage,
    Input,
    Assertion,
}

impl Gap {
    pub const ALL: [Self; 3] = [Self::Coverage, Self::Input, Self::Assertion];

    pub fn name(self) -> &'static str {
        ["not-reached", "missing-input", "missing-assertion"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["Not reached", "Missing input", "Missing assertion"][self as usize]
    }
}

pub struct Finding {
    pub gap: Gap,
    /// Indexes into [`Results::mutants`], in source order. All are predicted, or none is.
    pub mutants: Vec<usize>,
    pub predicted: bool,
    /// The mutants may be equivalent to the original.
    pub may_be_equivalent: bool,
    /// The test to sharpen or to start from.
    pub test: Option<u32>,
    pub advice: Prose,
    /// The mutants that a fix can be expected to kill, each weighed by how much it matters.
    pub priority: f32,
}

impl Finding {
    /// The mutant that gives the finding its place and its words.
    pub fn first_mutant(&self) -> usize {
        self.mutants[0]
    }
}

pub struct Findings {
    /// The certain ones, the predicted ones and the doubtful ones, each by their worth.
    pub ranked: Vec<Finding>,
    /// In the order of the tests.
    pub test_places: Vec<Option<TestPlace>>,
}

impl Findings {
    /// For each mutant, the index of its finding.
    pub fn rank_by_mutant(&self, results: &Results) -> Vec<Option<usize>> {
        let mut ranks = vec![None; results.mutants.len()];
        for (rank, finding) in self.ranked.iter().enumerate() {
            finding
                .mutants
                .iter()
                .for_each(|at| ranks[*at] = Some(rank));
        }
        ranks
    }

    /// The findings about survivors, as the console lists them: the certain ones by their worth,
    /// then the predicted ones from the least likely to be killed.
    pub fn of_survivors(&self, results: &Results) -> Vec<&Finding> {
        let survives = |finding: &&Finding| finding.gap != Gap::Coverage;
        let mut findings: Vec<&Finding> = self.ranked.iter().filter(survives).collect();
        findings.sort_by_key(|finding| {
            let chance = results.verdicts[finding.first_mutant()].kill_probability;
            (finding.predicted, chance.map(f32::to_bits))
        });
        findings
    }
}
