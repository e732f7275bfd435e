//! Ordering as a plugin asks for it, which needs no Java.

use super::*;
use witness_base::files;
use witness_base::source::SourceFile;
use witness_jvm::host::NoJava;
use witness_mutate::Mutant;
use witness_probe::Test;
use witness_results::matrix::{Status, Verdict};
use witness_results::{MutantResult, Results};

const CART: &str = "class Cart {\n  int add() {\n    return a + b;\n  }\n}\n";

/// A module with two test classes. Its folder goes when it does.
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

    fn ask(&self, goal: Goal, options: &[(&str, &str)]) -> Result<String> {
        let options = options
            .iter()
            .map(|&(name, value)| (name.into(), value.into()));
        let request = Request {
            goal,
            project: self.0.clone(),
            options: options.collect(),
        };
        run(&json!(request).to_string(), &NoJava)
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
        module.ask(goal, &[("failFast", "true")]).unwrap()
    };
    assert_eq!(before_tests(), "null");
    assert_eq!(module.order(), "BagTest#holds\nCartTest#adds\n");
    assert!(before_tests().starts_with("\"-javaagent:"));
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
        reply.contains("needsCompiledProject")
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
