//! When a pass is in doubt, and how a survivor is then confirmed as the build would run it.

use super::Example;
use super::fake::{Call, fails_if, pass};
use crate::jvm::{Loader, Run};
use witness_jvm::table::{Access, AccessKind, Method};
use witness_results::matrix::Outcome::{Fail, Pass};
use witness_results::matrix::Status::{Killed, Survived, Unknown};

const FIELD: u32 = 7;

/// A program whose method 0, which every test enters, uses a static field.
fn with_field(tests: u32) -> Example {
    let mut example = Example::new(1, tests);
    example.analysis.mutation.table.methods[0].accesses = vec![Access {
        line: 1,
        kind: AccessKind::Read,
        target: FIELD,
    }];
    example
}

/// Fills the field if `writes`, and then fails if it `checks` and finds the field empty.
fn uses_field(call: &mut Call, writes: bool, checks: bool) -> Run {
    let is_stale = call.classes.contains_key("field");
    call.classes.extend(writes.then_some(("field", 1)));
    let is_filled = call.classes.contains_key("field");
    Run {
        is_stale,
        fields: Vec::from_iter(is_filled.then_some(FIELD)),
        ..fails_if(checks && !is_filled)
    }
}

#[test]
fn what_an_unmutated_run_left_in_a_static_field_hides_no_kill() {
    for threads in [1, 2] {
        let mut example = with_field(1);
        example.settings.threads = threads;
        let report = example.verify(|call| uses_field(call, call.mutant.is_none(), true));
        assert_eq!(report.outcomes(0), [Some(Fail)], "{}", report.runs());
    }
}

#[test]
fn what_an_unmutated_run_left_in_a_static_field_causes_no_kill() {
    let report = with_field(1).verify(|call| {
        let run = uses_field(call, true, false);
        let outcome = fails_if(run.is_stale && call.mutant.is_some()).outcome;
        Run { outcome, ..run }
    });
    assert_eq!(report.statuses, [Survived], "{}", report.runs());
}

#[test]
fn a_test_that_reads_the_field_kills_without_reaching_the_mutant() {
    let mut example = with_field(2);
    example.rows[0].truncate(1);
    let script = |call: &mut Call| Run {
        failed_test: "T1#test".into(),
        ..uses_field(
            call,
            call.mutant.is_none(),
            call.command.selected.contains(&"1".into()),
        )
    };
    let report = example.verify(script);
    assert_eq!(report.outcomes(0), [Some(Pass), Some(Fail)]);
    // The first test's pass was not stored, so the next run finds the same killer.
    assert_eq!(example.verify(script).statuses, [Killed]);
}

#[test]
fn a_survivor_of_tests_without_state_needs_no_confirmation() {
    assert_eq!(with_field(1).verify(|_| pass()).runs(), "t0 t0 m0t0 m0t0");
}

#[test]
fn a_survivor_of_a_coupled_test_meets_its_whole_class() {
    let mut example = Example::new(1, 1);
    example.analysis.probed.tests[0].place.is_coupled = true;
    let report =
        example.verify(|call| fails_if(call.mutant.is_some() && call.command.selected == ["T0"]));
    assert_eq!(report.statuses, [Killed]);
}

#[test]
fn a_test_that_fails_alone_runs_with_its_class_or_else_its_suite() {
    for needed in [&["T1"][..], &["T0", "T1"]] {
        let mut example = Example::new(1, 2);
        example.rows[0].remove(0);
        let report = example
            .verify(|call| fails_if(call.command.selected != needed || call.mutant.is_some()));
        assert_eq!(
            (report.set_aside(), report.statuses),
            (vec![], vec![Killed])
        );
    }
}

#[test]
fn survivors_that_used_a_containers_object_are_confirmed_last_and_in_new_jvms() {
    let mut example = Example::new(2, 1);
    let constructor = Method {
        name: "<init>".into(),
        ..Method::default()
    };
    example.analysis.mutation.table.methods.push(constructor);
    example.analysis.probed.tests[0].methods = vec![0, 3];
    let report = example.verify(|call| {
        call.jdk
            .extend((call.mutant != Some(0)).then_some(("row", 1)));
        Run {
            methods: vec![0],
            ..fails_if(!call.jdk.contains_key("row"))
        }
    });
    assert_eq!(
        report.runs(),
        "t0 t0 m0t0 m0t0 m1t0 m1t0 | m0t0 | t0 | m0t0 | m1t0 |"
    );
    assert_eq!(report.statuses, [Killed, Survived]);
}

#[test]
fn a_survivor_that_cannot_be_confirmed_is_unknown() {
    let mut example = Example::new(1, 1);
    example.analysis.probed.tests[0].place.is_coupled = true;
    let report = example.verify(|call| fails_if(call.command.selected == ["T0"]));
    assert_eq!(report.statuses, [Unknown]);
}

#[test]
fn a_pass_does_not_count_if_the_time_ends_before_it_is_confirmed() {
    let mut example = with_field(1);
    example.time_is_up = true;
    let report = example.try_verify(|call| match call.command.loader {
        Loader::System => Ok(uses_field(call, true, true)),
        _ => Err(witness_base::error::Error::cancelled()),
    });
    assert_eq!(report.unwrap().outcomes(0), [None]);
}

#[test]
fn a_failure_in_a_tests_company_that_confirming_does_not_repeat_is_a_pass() {
    let mut example = Example::new(1, 2);
    example.rows[0].remove(0);
    let report = example.verify(|call| {
        let is_alone = call.command.selected != ["T0", "T1"];
        Run {
            failed_test: "T0#test".into(),
            ..fails_if(is_alone || call.mutant.is_some() && call.test == 1)
        }
    });
    assert_eq!(report.outcomes(0), [Some(Pass)], "{}", report.runs());
}
