use super::*;
use witness_base::source::SourceFile;
use witness_mutate::Mutant;
use witness_mutate::Operator;
use witness_mutate::syntax::Syntax;
use witness_probe::{Infection, Test};
use witness_results::matrix::{Pair, Verdict};

const TEST: &str = "package p;\nclass ATest {\n void adds(int helper) {}\n @Test void adds() {}\n}";
const NEVER: Option<(Infection, f32)> = Some((Infection::No, 0.0));

/// The operator, the text before and after, and what the one test does to it if it reaches it.
type Change<'a> = (&'a str, &'a str, &'a str, Option<(Infection, f32)>);

fn results(body: &str, changes: &[Change]) -> Results {
    let text = format!("package p;\nclass A {{\n int add() {{\n{body}\n }}\n}}");
    let syntax = Syntax::parse(&text);
    let mut results = Results::default();
    for (operator, before, after, reach) in changes {
        let start = text.find(before).unwrap();
        let (line, end) = (syntax.line(start) as u32, start + before.len());
        let mutant = Mutant {
            operator: Operator::named(operator).unwrap(),
            line,
            column: syntax.column(start) as u32,
            end_line: syntax.line(end) as u32,
            end_column: syntax.column(end) as u32,
            statement_lines: (line, line),
            before: (*before).into(),
            after: (*after).into(),
            ..Mutant::example()
        };
        let pair = |(infection, probability)| Pair {
            test: 0,
            hits: 1,
            infection,
            probability,
            outcome: None,
        };
        let row: Vec<Pair> = reach.map(pair).into_iter().collect();
        results.verdicts.push(Verdict::of(&mutant, &row, 0.5));
        results.mutants.push(mutant);
        results.matrix.rows.push(row);
    }
    let source = |path: &str, text: &str, is_test| SourceFile {
        path: path.into(),
        text: text.into(),
        is_test,
    };
    results.sources = vec![
        source("p/A.java", &text, false),
        source("p/ATest.java", TEST, true),
    ];
    results.tests = vec![Test {
        class: "p.ATest".into(),
        declaring_class: "p.ATest".into(),
        method: "adds".into(),
        assertions: 1,
        ..Test::default()
    }];
    results
}

fn advice(body: &str, changes: &[Change]) -> Vec<String> {
    let findings = advise(&results(body, changes)).ranked;
    let line = |finding: &Finding| format!("{:?} {}", finding.mutants, finding.advice);
    findings.iter().map(line).collect()
}

#[test]
fn the_missing_input_is_one_that_tells_the_mutant_from_the_original() {
    for (condition, operator, before, after, input) in [
        ("n < max", "ROR", "n < max", "n <= max", "n == max"),
        ("n < max", "ROR", "n < max", "n != max", "n > max"),
        ("n >= max", "ROR", "n >= max", "true", "n < max"),
        ("o != null", "ROR", "o != null", "true", "o == null"),
        ("x == y", "ROR", "x == y", "x", "!y"),
        ("x && !y", "COR", "x && !y", "x", "x && y"),
        ("x && y", "COR", "x && y", "y", "!x && y"),
        ("x && y", "COR", "x && y", "x == y", "!x && !y"),
        ("x || n > 2", "COR", "x || n > 2", "true", "!x && n <= 2"),
        ("x || y", "COR", "x || y", "x != y", "x && y"),
        (
            "o == null || o.x",
            "COR",
            "o == null || o.x",
            "o.x",
            "o == null",
        ),
        (
            "o instanceof B",
            "COR",
            "o instanceof B",
            "true",
            "!(o instanceof B)",
        ),
        ("n > 0", "LVR", "0", "-1", "n == 0"),
        ("n > 0", "LVR", "0", "1", "n == 1"),
        ("n >= 0", "LVR", "0", "1", "n == 0"),
        ("n < 10", "LVR", "10", "0", "n < 10 && n >= 0"),
        ("n == 7", "LVR", "7", "0", "n == 7"),
        (
            "n < max && y",
            "ROR",
            "n < max",
            "n <= max",
            "n == max && y",
        ),
        ("n < max && v[n]", "ROR", "n < max", "n <= max", "n == max"),
    ] {
        assert_eq!(
            advice(
                &format!("return {condition};"),
                &[(operator, before, after, NEVER)]
            ),
            [format!(
                "[0] No test has `{input}` here. Add one, and assert on what `add` returns. Start from `ATest.adds` (`ATest.java:4`)."
            )]
        );
    }
}

#[test]
fn one_input_makes_one_finding_and_an_impossible_one_ranks_last() {
    let changes = [
        ("ROR", "s.length() > 0", "s.length() != 0", NEVER),
        ("ROR", "s.length() > 0", "s.length() >= 0", NEVER),
        ("LVR", "0", "-1", NEVER),
    ];
    let found = advice("if (s.length() > 0) go();", &changes);
    assert_eq!(found.len(), 2);
    assert!(found[0].starts_with("[1, 2] No test has `s.length() == 0` here."));
    assert!(found[1].ends_with("There may be no such input, as a size is never negative."));
}

#[test]
fn an_infected_survivor_names_the_closest_test_and_what_to_assert() {
    let changes = [
        ("STD", "sum = x + y;", ";", Some((Infection::Yes, 0.1))),
        ("AOR", "x + y", "x - y", Some((Infection::Yes, 0.2))),
        ("AOR", "x + y", "x * y", Some((Infection::Yes, 0.9))),
    ];
    assert_eq!(
        advice("sum = x + y;", &changes),
        [
            "[0, 1] `ATest.adds` (`ATest.java:4`) comes closest, but probably none of its assertions notices. Assert on what depends on `sum`."
        ]
    );
}

#[test]
fn statements_that_one_test_overlooks_are_one_finding() {
    let calls =
        ["one();", "two();"].map(|call| ("STD", call, ";", Some((Infection::Unknown, 0.1))));
    let found = advice("one();\ntwo();", &calls);
    assert_eq!(found.len(), 1);
    assert!(found[0].ends_with("Assert on what the call of `one` does. Do the same for line 5."));
}

#[test]
fn unreached_code_is_folded_by_its_branch_or_else_by_its_method() {
    let body = "if (!on) {\none();\ntwo();\n} else {\nthree();\n}";
    let calls = ["one();", "two();", "three();"].map(|call| ("STD", call, ";", None));
    assert_eq!(
        advice(body, &calls),
        [
            "[0, 1, 2] No test runs this code. Add one that gets here through `add`, and assert on the result."
        ]
    );
    let killed = ("COR", "on", "false", Some((Infection::Yes, 0.9)));
    let found = advice(body, &[killed, calls[0], calls[1]]);
    assert_eq!(found.len(), 1);
    assert!(found[0].starts_with("[1, 2] No test runs this code. Add one in which `!on`,"));
}

#[test]
fn certain_survivors_are_listed_before_predicted_ones() {
    let changes = [
        ("ROR", "n < max", "false", Some((Infection::Yes, 0.3))),
        ("ROR", "n < max", "n <= max", Some((Infection::Yes, 0.1))),
        ("ROR", "n < max", "n != max", NEVER),
        ("STD", "go();", ";", None),
    ];
    let results = results("if (n < max) go();", &changes);
    let advice = advise(&results);
    let listed = advice
        .of_survivors(&results)
        .into_iter()
        .map(Finding::first_mutant);
    assert_eq!(Vec::from_iter(listed), [2, 1, 0]);
}

#[test]
fn a_source_that_was_not_read_well_still_gets_advice() {
    let mut results = results("return x + y;", &[("AOR", "x + y", "x - y", NEVER)]);
    results.sources[0].text = "\u{FFFD}".into();
    let advice = advise(&results).ranked[0].advice.to_string();
    assert!(advice.starts_with("No test tells `x + y` from `x - y`."));
}

#[test]
fn an_input_is_doubted_only_where_its_words_rule_it_out() {
    for (condition, doubt) in [
        ("v.size() == -1", Some("a size is never negative")),
        ("n == -1", None),
        ("n < 0", None),
        ("n < -1", Some("-1 is usually the lowest value")),
        ("n == A && n == 'b'", Some("nothing equals two constants")),
        ("n == A && n == b", None),
        ("n == A && m == B", None),
    ] {
        let found = advice(
            &format!("return {condition};"),
            &[("COR", condition, "false", NEVER)],
        );
        let said = found[0].split_once("no such input, as ");
        assert_eq!(
            said.map(|(_, why)| why.trim_end_matches('.')),
            doubt,
            "{condition}"
        );
    }
}
