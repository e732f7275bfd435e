//! What a finding says. It claims only what was measured, and says "probably" of a prediction.

use witness_base::names;
use witness_base::text::Prose;
use witness_mutate::Mutant;
use witness_mutate::advice::{self, Input, MutantContext};
use witness_results::Results;
use witness_results::findings::TestPlace;

/// Names a test, as in `CartTest.adds` (`CartTest.java:12`).
pub(super) fn test(results: &Results, test: u32, place: Option<TestPlace>) -> Prose {
    let test = &results.tests[test as usize];
    let class = test.class.rsplit('.').next().unwrap_or_default();
    let name = Prose::new("{}", &[&format!("{class}.{}", test.method)]);
    let Some(TestPlace { file, line }) = place else {
        return name;
    };
    let path = &results.sources[file as usize].path;
    let file = names::file_name(path);
    name.and(" ({})", &[&format!("{file}:{line}")])
}

pub(super) fn not_reached(mutant: &Mutant, when: Option<Prose>, example: Option<Prose>) -> Prose {
    let start = Prose::new("No test runs this code. Add one", &[]);
    let class = mutant.class.rsplit(['.', '$']).next().unwrap_or_default();
    let how = match (when, mutant.method.as_str()) {
        (Some(when), _) => start.and(" in which ", &[]).then(when),
        (None, "") => start.and(" that uses {}", &[class]),
        (None, "<init>") => start.and(" that calls this constructor of {}", &[class]),
        (None, method) => start.and(" that gets here through {}", &[method]),
    };
    starting_from(how.and(", and assert on the result.", &[]), example)
}

/// `proven` is set if every test was seen to give the mutant and the original the same value.
pub(super) fn missing_input(
    mutant: &Mutant,
    context: Option<&MutantContext>,
    input: Option<&Input>,
    proven: bool,
    example: Option<Prose>,
) -> Prose {
    let gap = match input.map(|input| input.condition.as_str()) {
        Some(input) if proven => Prose::new("No test has {} here. Add one", &[input]),
        Some(input) => Prose::new("No test is known to check this with {}. Add one", &[input]),
        None => advice::missing_test(mutant, context),
    };
    starting_from(
        gap.and(", and assert on ", &[]).then(effect(context)),
        example,
    )
}

pub(super) fn missing_assertion(
    context: Option<&MutantContext>,
    input: Option<&Input>,
    test: Prose,
    predicted: bool,
    asserts: bool,
) -> Prose {
    let lack = match (asserts, predicted) {
        (false, _) => " comes closest, but it lacks an assertion.",
        (true, true) => " comes closest, but probably none of its assertions notices.",
        (true, false) => " comes closest, but none of its assertions notices.",
    };
    let start = test.and(lack, &[]);
    match input {
        Some(input) => start.and(" With {}, assert on ", &[&input.condition]),
        None => start.and(" Assert on ", &[]),
    }
    .then(effect(context))
}

pub(super) fn with_doubt(advice: Prose, doubt: Option<&str>) -> Prose {
    match doubt {
        Some(doubt) => advice.and(&format!(" There may be no such input, as {doubt}."), &[]),
        None => advice,
    }
}

/// Adds a sentence on the other statements of a finding. `lines` has them all, and the advice so
/// far is about the first.
pub(super) fn with_other_lines(advice: Prose, mut lines: Vec<u32>) -> Prose {
    lines.dedup();
    match lines[..] {
        [_, other] => advice.and(&format!(" Do the same for line {other}."), &[]),
        [_, next, .., last] => advice.and(
            &format!(" Do the same for its other mutants, on lines {next} to {last}."),
            &[],
        ),
        _ => advice,
    }
}

fn effect(context: Option<&MutantContext>) -> Prose {
    let effect = context.and_then(MutantContext::effect);
    effect
        .unwrap_or_else(|| Prose::new("the result", &[]))
        .and(".", &[])
}

fn starting_from(advice: Prose, example: Option<Prose>) -> Prose {
    match example {
        Some(test) => advice.and(" Start from ", &[]).then(test).and(".", &[]),
        None => advice,
    }
}
