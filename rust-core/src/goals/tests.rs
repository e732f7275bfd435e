//! Tests of the requests, and of the goals that need no Java.

use super::*;
use serde_json::json;
use witness_base::files;
use witness_base::source::SourceFile;
use witness_jvm::host::NoJava;
use witness_mutate::Mutant;
use witness_probe::Test;
use witness_results::matrix::{Status, Verdict};
use witness_results::{MutantResult, Results};

const CART: &str = "class Cart {\n  int add() {\n    return a + b;\n  }\n}\n";

/// A module with two test classes. Dropping it deletes its folder.
struct Module(Project, #[expect(dead_code)] tempfile::TempDir);

impl Module {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let module = Self(Project::example(folder.path()), folder);
        module.write("main/Cart.java", CART);
        module.write(
            "test/BagTest.java",
            "class BagTest { @Test void holds() {} }",
        );
        module.write(
            "test/CartTest.java",
            "class CartTest { @Test void adds() {} }",
        );
        module
    }

    fn write(&self, path: &str, text: &str) {
        files::write(&self.0.resolve(path), text.as_bytes()).unwrap();
    }

    fn read(&self, path: &str) -> String {
        std::fs::read_to_string(self.0.resolve(path)).unwrap()
    }

    fn ask(&self, goal: Goal, options: &[(&str, &str)]) -> Result<Reply> {
        let options = options
            .iter()
            .map(|&(name, value)| (name.into(), value.into()));
        let request = Request {
            goal,
            project: self.0.clone(),
            options: options.collect(),
        };
        answer(request, &NoJava)
    }

    fn order(&self) -> String {
        self.ask(prioritize(true), &[]).unwrap();
        self.read("target/reports/test-order.txt")
    }
}

fn prioritize(tests_follow: bool) -> Goal {
    Goal::Prioritize {
        tests_follow,
        compiled: false,
    }
}

#[test]
fn a_test_that_failed_under_the_agent_leads_the_next_order() {
    let module = Module::new();
    let before_tests = || {
        let goal = Goal::BeforeTests {
            class_order: true,
            can_fail_fast: false,
        };
        module
            .ask(goal, &[("failFast", "true")])
            .unwrap()
            .agent_argument
    };
    assert_eq!(before_tests(), None);
    assert_eq!(module.order(), "BagTest#holds\nCartTest#adds\n");
    assert!(before_tests().unwrap().starts_with("-javaagent:"));
    assert_eq!(
        module.read("target/work/order/order.properties"),
        "failFast=false\nclassOrder=true\n"
    );

    let journal = "test\tBagTest#holds\tpass\t1\ntest\tCartTest#adds\tfail\t1\n";
    module.write("target/work/order/journal/1.tsv", journal);
    let usual_command = String::new();
    module.ask(Goal::AfterTests { usual_command }, &[]).unwrap();
    assert_eq!(module.order(), "CartTest#adds\nBagTest#holds\n");
}

#[test]
fn the_matrix_among_the_reports_serves_if_it_is_whole() {
    let module = Module::new();
    let needs_a_run = |results: &Results| {
        results.store(&module.0).unwrap();
        let reply = module.ask(prioritize(false), &[]).unwrap();
        reply.needs_compiled_project
    };
    let mut results = Results {
        sources: vec![SourceFile {
            path: "main/Cart.java".into(),
            text: CART.into(),
            is_test: false,
        }],
        tests: vec![Test {
            class: "Stored".into(),
            method: "test".into(),
            ..Test::default()
        }],
        ..Results::default()
    };
    assert!(needs_a_run(&results), "it has no mutants");
    results.push(MutantResult {
        mutant: Mutant::example(),
        row: Vec::new(),
        verdict: Verdict::without_evidence(Status::Uncovered),
        reasons: Vec::new(),
    });
    results.since = Some("main".into());
    assert!(needs_a_run(&results), "it is of one change");
    results.since = None;
    assert!(!needs_a_run(&results));
    assert!(module.order().ends_with("Stored#test\n"));
}

#[test]
fn a_request_with_a_missing_or_unknown_field_is_refused() {
    let module = Module::new();
    let whole = json!({ "goal": "checkOptions", "project": module.0, "options": {} });
    assert!(run(&whole.to_string(), &NoJava).is_ok());
    let unknown_argument = json!({ "report": { "folders": [], "extra": 1 } });
    for (field, value, named) in [
        ("extra", json!(1), "extra"),
        ("goal", json!("none"), "none"),
        ("goal", json!({ "report": {} }), "folders"),
        ("goal", unknown_argument, "extra"),
    ] {
        let mut request = whole.clone();
        request[field] = value;
        let error = serde_json::from_value::<Request>(request).err().unwrap();
        assert!(error.to_string().contains(named), "{error}");
    }
}
