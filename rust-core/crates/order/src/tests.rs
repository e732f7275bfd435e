use super::*;
use witness_mutate::Mutant;
use witness_results::Span;
use witness_results::matrix::{Matrix, Pair};
use witness_results::{Infection, Test};

const MAIN: &str = "class A {\n  int add(int a, int b) {\n    return a + b;\n  }\n  int size() {\n    return size;\n  }\n  int twice(int a) {\n    log(a);\n    return a * 2;\n  }\n  int size;\n}\n";
const TESTS: &str = "package p;\nclass ATest {\n  @Test void adds() {\n    one();\n  }\n  @Test void addsSlowly() {}\n  @Test void sizes() {}\n  @Test void doubles() {}\n}\n";

fn sources(main: &str, tests: &str) -> Vec<SourceFile> {
    [
        ("src/A.java", main, false),
        ("test/ATest.java", tests, true),
    ]
    .map(|(path, text, is_test)| SourceFile {
        path: path.into(),
        text: text.into(),
        is_test,
    })
    .into()
}

/// `doubles` kills the most, `addsSlowly` is the surest killer in `add`, and `size` has no mutant.
fn stored() -> Results {
    let tests = [
        ("adds", 1000, [0, 3]),
        ("addsSlowly", 5_000_000, [0, 4]),
        ("doubles", 1000, [2, 6]),
        ("sizes", 1000, [1, 5]),
    ];
    let test = |(method, micros, methods): (&str, u64, [u32; 2])| Test {
        class: "p.ATest".into(),
        declaring_class: "p.ATest".into(),
        method: method.into(),
        micros,
        methods: methods.into(),
        ..Test::default()
    };
    let pair = |test, probability| Pair {
        test,
        hits: 1,
        infection: Infection::Yes,
        probability,
        outcome: None,
    };
    let spans = [(0, 3), (0, 6), (0, 10), (1, 5), (1, 6), (1, 7), (1, 8)];
    Results {
        sources: sources(MAIN, TESTS),
        mutants: [3, 10, 10]
            .map(|line| Mutant {
                line,
                end_line: line,
                ..Mutant::example()
            })
            .into(),
        matrix: Matrix {
            rows: vec![
                vec![pair(0, 0.6), pair(1, 0.9)],
                vec![pair(2, 0.9)],
                vec![pair(2, 0.9)],
            ],
            threshold: 0.5,
        },
        tests: tests.map(test).into(),
        spans: spans
            .map(|(file, line)| {
                Some(Span {
                    file,
                    first_line: line,
                    last_line: line,
                })
            })
            .into(),
        ..Results::default()
    }
}

fn described(plan: Plan) -> Vec<String> {
    plan.tests
        .iter()
        .map(|entry| {
            format!(
                "{} {}",
                entry.id.trim_start_matches("p.ATest#"),
                entry.reason
            )
        })
        .collect()
}

fn inputs<'a>(
    current: &'a [SourceFile],
    baseline: Option<&'a [SourceFile]>,
    failures: &'a BTreeSet<String>,
) -> Inputs<'a> {
    Inputs {
        current,
        baseline,
        failures,
        strategy: Strategy::Additional,
        seed: 0,
    }
}

fn order(main: &str, tests: &str) -> Vec<String> {
    described(plan(
        &stored(),
        &inputs(&sources(main, tests), None, &BTreeSet::new()),
    ))
}

#[test]
fn with_nothing_changed_but_comments_the_order_is_sapients() {
    let ordered = order(
        &MAIN.replace("    return a + b;", "    // sum\n    return a + b;"),
        TESTS,
    );
    assert_eq!(
        (ordered[0].as_str(), ordered[3].as_str()),
        (
            "doubles is predicted to kill 2 mutants",
            "sizes is predicted to kill 0 mutants"
        )
    );
}

#[test]
fn a_quick_likely_killer_of_the_changed_line_goes_before_a_slow_surer_one() {
    let ordered = order(&MAIN.replace("a + b", "b + a"), TESTS);
    assert_eq!(
        ordered[..2],
        [
            "adds is likely to kill mutants of the change at A.java:3",
            "addsSlowly is likely to kill mutants of the change at A.java:3"
        ]
    );
}

#[test]
fn a_line_without_mutants_falls_back_to_its_method_and_then_its_class() {
    assert_eq!(
        order(&MAIN.replace("log(a)", "note(a)"), TESTS)[0],
        "doubles is likely to kill mutants of twice() in A.java, which has changed"
    );
    assert_eq!(
        order(&MAIN.replace("return size", "return 0"), TESTS)[0],
        "sizes runs size() in A.java, which has changed"
    );
    assert_eq!(
        order(&MAIN.replace("int size;", "long size;"), TESTS)[0],
        "doubles is likely to kill mutants of A.java, which has changed"
    );
}

#[test]
fn failed_new_and_changed_tests_lead_and_deleted_ones_leave() {
    let tests = TESTS
        .replace("one()", "two()")
        .replace("addsSlowly", "fresh");
    let failures = BTreeSet::from(["p.ATest#sizes".to_owned()]);
    let ordered = described(plan(
        &stored(),
        &inputs(
            &sources(&MAIN.replace("* 2", "* 3"), &tests),
            None,
            &failures,
        ),
    ));
    assert_eq!(
        ordered,
        [
            "sizes failed in the last run",
            "fresh is new",
            "adds has changed",
            "doubles is likely to kill mutants of the change at A.java:10"
        ]
    );
}

#[test]
fn since_counts_changes_that_the_matrix_already_has() {
    let (current, baseline) = (
        sources(&format!("// moved down\n{MAIN}"), TESTS),
        sources(&MAIN.replace("a + b", "a - b"), TESTS),
    );
    let ordered = described(plan(
        &stored(),
        &inputs(&current, Some(&baseline), &BTreeSet::new()),
    ));
    assert_eq!(
        ordered[0],
        "adds is likely to kill mutants of the change at A.java:3"
    );
}

#[test]
fn without_a_matrix_names_decide() {
    let (current, baseline) = (
        sources(
            &MAIN.replace("return size", "return 0"),
            &TESTS.replace("sizes", "sizeIsZero"),
        ),
        sources(MAIN, &TESTS.replace("sizes", "sizeIsZero")),
    );
    let ordered = described(plan_without_matrix(&inputs(
        &current,
        Some(&baseline),
        &BTreeSet::new(),
    )));
    assert_eq!(
        (ordered.len(), ordered[0].as_str()),
        (4, "sizeIsZero is named after A, which has changed")
    );
}

#[test]
fn a_matrix_is_stale_once_much_has_changed() {
    let stale = |(changed_files, files)| {
        Plan {
            tests: Vec::new(),
            changed_files,
            files,
        }
        .is_stale()
    };
    assert_eq!(
        [(1, 2), (3, 100), (3, 10), (25, 5000)].map(stale),
        [false, false, true, true]
    );
}
