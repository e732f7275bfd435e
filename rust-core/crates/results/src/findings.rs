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

/// What the tests lack, and so what kind of finding it is.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Gap {
    Coverage,
    Input,
    Assertion,
}

impl Gap {
    pub const ALL: [Self; 3] = [Self::Coverage, Self::Input, Self::Assertion];

    /// The identifier in `findings.csv` and in SARIF.
    pub fn name(self) -> &'static str {
        ["not-reached", "missing-input", "missing-assertion"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["Not reached", "Missing input", "Missing assertion"][self as usize]
    }
}

pub struct Finding {
    pub gap: Gap,
    /// Indices into [`Results::mutants`], in source order. Either all of them have a predicted
    /// verdict, or none has.
    pub mutants: Vec<usize>,
    pub predicted: bool,
    /// Whether there is a reason to think that the mutants behave as the original does.
    pub may_be_equivalent: bool,
    /// The test to sharpen or to start from, as an index into [`Results::tests`].
    pub test: Option<u32>,
    pub advice: Prose,
    /// The number of mutants that a fix can be expected to kill, each weighted by how much it
    /// matters.
    pub priority: f32,
}

impl Finding {
    /// The mutant whose line and change the reports show for the whole finding.
    pub fn first_mutant(&self) -> usize {
        self.mutants[0]
    }
}

pub struct Findings {
    /// The observed findings, then the predicted ones, then those that may be equivalent. Within
    /// each group the highest priority comes first.
    pub ranked: Vec<Finding>,
    /// Where each of [`Results::tests`] is declared, if its source is known.
    pub test_places: Vec<Option<TestPlace>>,
}

impl Findings {
    /// For each mutant, the index of its finding in [`Self::ranked`].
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

    /// The findings about survivors, as the console lists them: the observed ones by priority, then
    /// the predicted ones, starting with the least likely to be killed.
    pub fn of_survivors(&self, results: &Results) -> Vec<&Finding> {
        let survives = |finding: &&Finding| finding.gap != Gap::Coverage;
        let mut findings: Vec<&Finding> = self.ranked.iter().filter(survives).collect();
        findings.sort_by_key(|finding| {
            let probability = results.verdicts[finding.first_mutant()].kill_probability;
            (finding.predicted, probability.map(f32::to_bits))
        });
        findings
    }
}
