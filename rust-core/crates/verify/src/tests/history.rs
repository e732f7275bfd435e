//! What one run leaves for the next, also when it is cut short.

use super::Example;
use super::fake::{Call, fails_if, pass, reads_lazy_value};
use super::judging::lazy_example;
use crate::jvm::Run;
use witness_base::error::{Error, ErrorKind, Result};
use witness_probe::reads::{Readers, Stack};
use witness_results::matrix::Outcome::{Fail, Pass};

/// Test 0 enters method 0, and test 1 enters method 1.
fn example() -> Example {
    let mut example = Example::new(2, 2);
    example.analysis.probed.tests[1].methods = vec![1];
    example
}

fn change_method(example: &mut Example, method: usize) {
    example.analysis.mutation.table.methods[method].digest += 1;
}

#[test]
fn a_second_run_reuses_every_outcome_and_runs_nothing() {
    let (example, script) = (example(), |call: &mut Call| {
        fails_if(call.mutant == Some(0))
    });
    let (first, second) = (example.verify(script), example.verify(script));
    assert_eq!(second.runs(), "");
    assert_eq!(second.statuses, first.statuses);
    assert_eq!([first, second].map(|it| it.verified.reused_pairs), [0, 3]);
}

#[test]
fn a_changed_method_invalidates_the_outcomes_of_the_tests_that_enter_it() {
    let mut example = example();
    example.verify(|_| pass());
    change_method(&mut example, 1);
    assert_eq!(
        example.verify(|_| pass()).mutant_runs(),
        "m0t1 m0t1 m1t1 m1t1"
    );
    change_method(&mut example, 2);
    assert_eq!(example.verify(|_| pass()).runs(), "");
}

#[test]
fn a_changed_method_invalidates_the_outcomes_of_a_mutant_that_led_to_it() {
    let mut example = example();
    example.verify(|call| match call.mutant {
        Some(1) => Run {
            methods: vec![2],
            ..pass()
        },
        _ => pass(),
    });
    change_method(&mut example, 2);
    assert_eq!(example.verify(|_| pass()).mutant_runs(), "m1t0 m1t1 m1t0");
}

#[test]
fn a_change_to_cached_code_invalidates_every_outcome() {
    let mut example = example();
    example.verify(|call| match (call.mutant, call.test, call.repeat) {
        (None, 0, 0) => Run {
            methods: vec![0, 2],
            ..pass()
        },
        _ => pass(),
    });
    assert_eq!(example.verify(|_| pass()).verified.reused_pairs, 4);
    change_method(&mut example, 2);
    assert_eq!(example.verify(|_| pass()).verified.reused_pairs, 0);
}

#[test]
fn another_environment_invalidates_every_outcome() {
    let mut example = example();
    example.verify(|_| pass());
    example.inputs.environment += 1;
    assert_eq!(example.verify(|_| pass()).verified.reused_pairs, 0);
}

#[test]
fn a_changed_source_invalidates_outcomes_although_the_bytecode_is_the_same() {
    let mut example = example();
    example.verify(|_| pass());
    example.inputs.sources = vec![0, 7];
    assert_eq!(example.verify(|_| pass()).verified.reused_pairs, 2);
}

#[test]
fn a_class_that_was_looked_at_counts_for_its_readers_or_if_it_never_runs_for_all() {
    for (class, reused) in [(0, 0), (1, 2), (2, 0)] {
        let mut example = example();
        let stack = Stack {
            test_class: example.analysis.probed.tests[1].class.clone(),
            methods: Vec::new(),
        };
        let name = example.analysis.mutation.table.classes[class].name.clone();
        (example.inputs.reflected).insert(name, Readers([stack].into()));
        example.verify(|_| pass());
        assert_eq!(example.verify(|_| pass()).verified.reused_pairs, 4);
        example.analysis.mutation.table.classes[class].shape += 1;
        assert_eq!(example.verify(|_| pass()).verified.reused_pairs, reused);
    }
}

#[test]
fn a_mutant_in_cached_code_keeps_the_tests_that_joined_its_row() {
    let example = lazy_example();
    example.verify(|call| reads_lazy_value(call.classes, call.mutant, call.test == 1));
    let second = example.verify(|_| pass());
    assert_eq!(second.runs(), "");
    assert_eq!(second.outcomes(0), [Some(Pass), Some(Fail)]);
}

#[test]
fn a_flaky_test_stays_set_aside_but_one_that_always_failed_is_tried_again() {
    let example = example();
    let first = example.verify(|call| fails_if(call.test == 1 || call.repeat % 2 == 1));
    assert_eq!(first.set_aside().len(), 2);
    let second = example.verify(|_| pass());
    assert_eq!(second.set_aside(), ["T0#test fails only sometimes"]);
    assert_eq!(second.mutant_runs(), "m0t1 m0t1 m1t1 m1t1");
}

/// The run is cancelled in the second test of the second mutant.
fn cancels(call: &mut Call) -> Result<Run> {
    match (call.mutant, call.test) {
        (Some(1), 1) => Err(Error::cancelled()),
        _ => Ok(pass()),
    }
}

#[test]
fn a_cancelled_run_is_an_error_and_stores_what_it_had_done() {
    let example = example();
    let error = example.try_verify(cancels).err().unwrap();
    assert_eq!(error.kind, ErrorKind::Cancelled);
    assert_eq!(example.verify(|_| pass()).mutant_runs(), "m1t1 m1t1");
}

#[test]
fn a_run_whose_time_is_up_gives_what_it_had_done() {
    let example = Example {
        time_is_up: true,
        ..example()
    };
    let report = example.try_verify(cancels).unwrap();
    assert_eq!(report.outcomes(0), [Some(Pass), Some(Pass)]);
    assert_eq!(report.outcomes(1), [Some(Pass), None]);
    assert_eq!(report.verified.unknown, [0; 0]);
}
