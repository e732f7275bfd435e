//! Works out what the tests lack for each mutant of one file, and groups the mutants that share a
//! remedy into one finding.

use super::nearest;
use super::{Finding, Gap, wording};
use rustc_hash::FxHashMap;
use witness_base::text::Prose;
use witness_mutate::advice::{Input, MutantContext};
use witness_mutate::syntax::Syntax;
use witness_probe::Infection;
use witness_results::Results;
use witness_results::findings::TestPlace;
use witness_results::matrix::{Evidence, Status};

/// A mutant usually adds 1 to its finding's worth. These factors lower that for less useful ones.
const PAST_BOUNDARY: f32 = 0.5;
const IN_PRIVATE: f32 = 0.4;
const IN_DESCRIPTION: f32 = 0.3;

/// What the mutants of one finding share, besides their gap and their evidence.
#[derive(PartialEq, Eq, Hash)]
enum Remedy {
    /// A test must run the code that starts at this offset.
    Reach(usize),
    /// A test must give the statement on this line such an input, or any other one if none is
    /// known.
    Infect(u32, Option<String>),
    /// This test must assert on what the member that starts at this offset does.
    Assert(u32, usize),
}

struct File<'a> {
    results: &'a Results,
    syntax: &'a Syntax<'a>,
    /// The mutants of the file that some test reaches, in source order.
    reached: Vec<usize>,
    test_places: &'a [Option<TestPlace>],
}

/// Makes the findings of one file, whose mutants' indices are all in `mutants`.
pub(super) fn findings(
    results: &Results,
    file: u32,
    mutants: &[usize],
    test_places: &[Option<TestPlace>],
) -> Vec<Finding> {
    let needs_a_test = |at: &usize| {
        matches!(
            results.verdicts[*at].status,
            Status::Survived | Status::Uncovered
        )
    };
    if !mutants.iter().any(needs_a_test) {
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
    for at in all().filter(needs_a_test) {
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
                earlier.priority += finding.priority;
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
        let context = MutantContext::of(mutant, self.syntax);
        let (remedy, mut finding) = match verdict.status {
            Status::Uncovered => self.unreached(at, context.as_ref()),
            _ => self.survivor(at, context.as_ref()),
        };
        finding.priority *= 1.0 - verdict.kill_probability.unwrap_or(0.0);
        // The callers of a private method often rule out the input that it guards against.
        let is_private =
            |context: &MutantContext| self.syntax.has_modifier(context.member(), "private");
        if finding.gap == Gap::Input && context.as_ref().is_some_and(is_private) {
            finding.priority *= IN_PRIVATE;
        }
        if matches!(mutant.method.as_str(), "toString" | "hashCode") {
            finding.priority *= IN_DESCRIPTION;
        }
        (remedy, finding)
    }

    fn unreached(&self, at: usize, context: Option<&MutantContext>) -> (Remedy, Finding) {
        let (results, mutant) = (self.results, &self.results.mutants[at]);
        let reached_until = |byte| {
            let line = self.syntax.line(byte) as u32;
            self.reached
                .partition_point(|at| results.mutants[*at].line <= line)
        };
        // Where tests run nothing of the member, one finding stands for all its branches.
        let entered = context.and_then(|context| {
            let first_line = self.syntax.line(context.member().start_byte()) as u32;
            let nearest = *self.reached[..reached_until(context.node.start_byte())].last()?;
            (results.mutants[nearest].line >= first_line).then_some(nearest)
        });
        let runs_later = context.is_some_and(|context| {
            reached_until(context.member().end_byte()) > reached_until(context.node.start_byte())
        });
        let branch = context
            .filter(|_| entered.is_some() || runs_later)
            .and_then(MutantContext::branch);
        let start = branch
            .as_ref()
            .map(|branch| branch.0)
            .or(context.map(MutantContext::member));
        let test = entered
            .and_then(|near| nearest::best_example(results, near))
            .map(|pair| pair.test);
        let finding = Finding {
            gap: Gap::Coverage,
            mutants: vec![at],
            predicted: false,
            may_be_equivalent: false,
            test,
            advice: wording::not_reached(
                mutant,
                branch.map(|branch| branch.1),
                test.map(|test| self.name(test)),
            ),
            priority: 1.0,
        };
        let anywhere = Remedy::Infect(mutant.statement_lines.0, None);
        (
            start.map_or(anywhere, |node| Remedy::Reach(node.start_byte())),
            finding,
        )
    }

    fn survivor(&self, at: usize, context: Option<&MutantContext>) -> (Remedy, Finding) {
        let (results, mutant) = (self.results, &self.results.mutants[at]);
        let predicted = results.verdicts[at].evidence == Some(Evidence::Predicted);
        let input = context.and_then(|context| Input::of(mutant, context));
        let input = input.as_ref();
        let likeliest = nearest::likeliest_killer(results, at);
        let infect = Remedy::Infect(
            mutant.statement_lines.0,
            input.map(|input| input.condition.clone()),
        );
        let (gap, remedy, test, advice, doubt) = match likeliest {
            // A deleted call is never seen to infect, and needs no special input.
            Some(pair) if pair.infection == Infection::Yes || input.is_none() => {
                let asserts = results.tests[pair.test as usize].assertions > 0;
                let advice = wording::missing_assertion(
                    context,
                    input,
                    self.name(pair.test),
                    predicted,
                    asserts,
                );
                let remedy = match context.filter(|_| input.is_none()) {
                    Some(context) => Remedy::Assert(pair.test, context.member().start_byte()),
                    None => infect,
                };
                (Gap::Assertion, remedy, Some(pair.test), advice, None)
            }
            _ => {
                let test = nearest::best_example(results, at).map(|pair| pair.test);
                let example = test.map(|test| self.name(test));
                let advice =
                    wording::missing_input(mutant, context, input, likeliest.is_none(), example);
                (
                    Gap::Input,
                    infect,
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
            may_be_equivalent: doubt.is_some(),
            test,
            advice: wording::with_doubt(advice, doubt),
            priority: if input.is_some_and(|input| input.is_past_boundary) {
                PAST_BOUNDARY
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
