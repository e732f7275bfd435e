//! Turns the mutants that no test kills into findings: each is one test to write or to sharpen.

mod condition;
mod input;
mod nearest;
mod scene;
#[cfg(test)]
mod tests;
mod wording;

use crate::mutate::syntax::Syntax;
use crate::probe::Infection;
use crate::results::Results;
use crate::results::matrix::{Evidence, Status};
use crate::support::text::Prose;
use input::Input;
pub use nearest::TestPlace;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use scene::Scene;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How much a mutant counts, where it is less than a whole one.
const REMOTE: f32 = 0.5;
const IN_PRIVATE: f32 = 0.4;
const IN_DESCRIPTION: f32 = 0.3;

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
    pub doubtful: bool,
    /// The test to sharpen or to start from.
    pub test: Option<u32>,
    pub advice: Prose,
    /// The mutants that a fix can be expected to kill, each weighed by how much it matters.
    worth: f32,
}

impl Finding {
    /// The mutant that gives the finding its place and its words.
    pub fn lead(&self) -> usize {
        self.mutants[0]
    }
}

pub struct Advice {
    /// The certain ones, the predicted ones and the doubtful ones, each by their worth.
    pub findings: Vec<Finding>,
    /// In the order of the tests.
    pub test_places: Vec<Option<TestPlace>>,
}

impl Advice {
    pub fn new(results: &Results) -> Self {
        let test_places = nearest::test_places(results);
        let mut by_file: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (at, mutant) in results.mutants.iter().enumerate() {
            by_file.entry(mutant.file).or_default().push(at);
        }
        let mut findings: Vec<Finding> = by_file
            .par_iter()
            .flat_map_iter(|(file, mutants)| in_file(results, *file, mutants, &test_places))
            .collect();
        // A wrong prediction is often wrong for all its mutants, so their number cannot make up for it.
        findings.sort_by_key(|it| {
            (
                it.doubtful,
                it.predicted,
                Reverse(it.worth.to_bits()),
                it.lead(),
            )
        });
        Self {
            findings,
            test_places,
        }
    }

    /// For each mutant, the index of its finding.
    pub fn finding_of_each(&self, results: &Results) -> Vec<Option<usize>> {
        let mut ranks = vec![None; results.mutants.len()];
        for (rank, finding) in self.findings.iter().enumerate() {
            finding
                .mutants
                .iter()
                .for_each(|at| ranks[*at] = Some(rank));
        }
        ranks
    }

    /// The findings about survivors, as the console lists them: the certain ones by their worth,
    /// then the predicted ones from the least likely to be killed.
    pub fn surest(&self, results: &Results) -> Vec<&Finding> {
        let survives = |finding: &&Finding| finding.gap != Gap::Coverage;
        let mut findings: Vec<&Finding> = self.findings.iter().filter(survives).collect();
        findings.sort_by_key(|finding| {
            let chance = results.verdicts[finding.lead()].kill_probability;
            (finding.predicted, chance.map(f32::to_bits))
        });
        findings
    }
}

/// The survivors that the console lists, in its order and with no limit, as indexes into
/// [`Results::mutants`]. Each stands for one finding.
pub fn likeliest_survivors(results: &Results) -> Vec<usize> {
    let advice = Advice::new(results);
    advice
        .surest(results)
        .into_iter()
        .map(Finding::lead)
        .collect()
}

/// What the mutants of one finding share, besides their gap and their evidence.
#[derive(PartialEq, Eq, Hash)]
enum Remedy {
    /// Run the code that starts at this byte.
    Enter(usize),
    /// Give the statement on this line such an input, or any other one.
    Feed(u32, Option<String>),
    /// Have this test look at what the member that starts at this byte does.
    Observe(u32, usize),
}

struct File<'a> {
    results: &'a Results,
    syntax: &'a Syntax<'a>,
    /// The mutants of the file that some test reaches, in source order.
    reached: Vec<usize>,
    test_places: &'a [Option<TestPlace>],
}

fn in_file(
    results: &Results,
    file: u32,
    mutants: &[usize],
    test_places: &[Option<TestPlace>],
) -> Vec<Finding> {
    let is_open = |at: &usize| {
        matches!(
            results.verdicts[*at].status,
            Status::Survived | Status::Uncovered
        )
    };
    if !mutants.iter().any(is_open) {
        return Vec::new();
    }
    let all = || mutants.iter().copied();
    let file = File {
        results,
        syntax: &Syntax::parse(&results.sources[file as usize].text),
        reached: all()
            .filter(|at| !results.matrix.rows[*at].is_empty())
            .collect(),
        test_places,
    };
    let (mut findings, mut numbers) = (Vec::<Finding>::new(), FxHashMap::default());
    for at in all().filter(is_open) {
        let (remedy, finding) = file.diagnose(at);
        let key = (
            finding.gap,
            results.verdicts[at].evidence.map(|it| it as u8),
            remedy,
        );
        let number = *numbers.entry(key).or_insert(findings.len());
        match findings.get_mut(number) {
            Some(earlier) => {
                earlier.mutants.push(at);
                earlier.worth += finding.worth;
            }
            None => findings.push(finding),
        }
    }
    for finding in findings
        .iter_mut()
        .filter(|finding| finding.gap == Gap::Assertion)
    {
        let lines = finding
            .mutants
            .iter()
            .map(|at| results.mutants[*at].statement_lines.0);
        finding.advice =
            wording::with_other_lines(std::mem::take(&mut finding.advice), lines.collect());
    }
    findings
}

impl File<'_> {
    fn diagnose(&self, at: usize) -> (Remedy, Finding) {
        let (mutant, verdict) = (&self.results.mutants[at], self.results.verdicts[at]);
        let scene = Scene::of(mutant, self.syntax);
        let (remedy, mut finding) = match verdict.status {
            Status::Uncovered => self.unreached(at, scene.as_ref()),
            _ => self.survivor(at, scene.as_ref()),
        };
        finding.worth *= 1.0 - verdict.kill_probability.unwrap_or(0.0);
        // The callers of a private method often rule out the input that it guards against.
        let is_private = |scene: &Scene| self.syntax.has_modifier(scene.member(), "private");
        if finding.gap == Gap::Input && scene.as_ref().is_some_and(is_private) {
            finding.worth *= IN_PRIVATE;
        }
        if matches!(mutant.method.as_str(), "toString" | "hashCode") {
            finding.worth *= IN_DESCRIPTION;
        }
        (remedy, finding)
    }

    fn unreached(&self, at: usize, scene: Option<&Scene>) -> (Remedy, Finding) {
        let (results, mutant) = (self.results, &self.results.mutants[at]);
        let reached_until = |byte| {
            let line = self.syntax.line(byte) as u32;
            self.reached
                .partition_point(|at| results.mutants[*at].line <= line)
        };
        // Where tests run nothing of the member, one finding stands for all its branches.
        let entered = scene.and_then(|scene| {
            let first_line = self.syntax.line(scene.member().start_byte()) as u32;
            let nearest = *self.reached[..reached_until(scene.node.start_byte())].last()?;
            (results.mutants[nearest].line >= first_line).then_some(nearest)
        });
        let runs_later = scene.is_some_and(|scene| {
            reached_until(scene.member().end_byte()) > reached_until(scene.node.start_byte())
        });
        let branch = scene
            .filter(|_| entered.is_some() || runs_later)
            .and_then(Scene::branch);
        let start = branch
            .as_ref()
            .map(|branch| branch.0)
            .or(scene.map(Scene::member));
        let test = entered
            .and_then(|near| nearest::best_example(results, near))
            .map(|pair| pair.test);
        let finding = Finding {
            gap: Gap::Coverage,
            mutants: vec![at],
            predicted: false,
            doubtful: false,
            test,
            advice: wording::not_reached(
                mutant,
                branch.map(|branch| branch.1),
                test.map(|test| self.name(test)),
            ),
            worth: 1.0,
        };
        let anywhere = Remedy::Feed(mutant.statement_lines.0, None);
        (
            start.map_or(anywhere, |node| Remedy::Enter(node.start_byte())),
            finding,
        )
    }

    fn survivor(&self, at: usize, scene: Option<&Scene>) -> (Remedy, Finding) {
        let (results, mutant) = (self.results, &self.results.mutants[at]);
        let predicted = results.verdicts[at].evidence == Some(Evidence::Predicted);
        let input = scene.and_then(|scene| Input::of(mutant, scene));
        let input = input.as_ref();
        let likeliest = nearest::likeliest_killer(results, at);
        let feed = Remedy::Feed(
            mutant.statement_lines.0,
            input.map(|input| input.condition.clone()),
        );
        let (gap, remedy, test, advice, doubt) = match likeliest {
            // A deleted call is never seen to infect, and needs no special input.
            Some(pair) if pair.infection == Infection::Yes || input.is_none() => {
                let asserts = results.tests[pair.test as usize].assertions > 0;
                let advice = wording::missing_assertion(
                    scene,
                    input,
                    self.name(pair.test),
                    predicted,
                    asserts,
                );
                let remedy = match scene.filter(|_| input.is_none()) {
                    Some(scene) => Remedy::Observe(pair.test, scene.member().start_byte()),
                    None => feed,
                };
                (Gap::Assertion, remedy, Some(pair.test), advice, None)
            }
            _ => {
                let test = nearest::best_example(results, at).map(|pair| pair.test);
                let example = test.map(|test| self.name(test));
                let advice =
                    wording::missing_input(mutant, scene, input, likeliest.is_none(), example);
                (
                    Gap::Input,
                    feed,
                    test,
                    advice,
                    input.and_then(|input| input.doubt),
                )
            }
        };
        let finding = Finding {
            gap,
            mutants: vec![at],
            predicted,
            doubtful: doubt.is_some(),
            test,
            advice: wording::with_doubt(advice, doubt),
            worth: if input.is_some_and(|input| input.is_remote) {
                REMOTE
            } else {
                1.0
            },
        };
        (remedy, finding)
    }

    fn name(&self, test: u32) -> Prose {
        wording::test(self.results, test, self.test_places[test as usize])
    }
}
