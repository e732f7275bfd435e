//! When a failure is a kill, when a pass is a pass, and what becomes of tests that misbehave.

use super::Example;
use super::fake::{Call, Statics, ends_in, fails_if, pass, reads_lazy_value};
use crate::jvm::{Loader, Run};
use witness_results::matrix::Outcome::{Exception, Fail, Pass, Timeout};
use witness_results::matrix::Status::{Killed, Survived, Unknown};

/// Whether the test has run on this state before. Such a test fails to clean up after itself.
fn has_run_before(state: &mut Statics) -> bool {
    state.insert("used", 1).is_some()
}

#[test]
fn a_kill_needs_a_passing_control_run_and_must_repeat() {
    let report = Example::new(1, 1).verify(|call| fails_if(call.mutant.is_some()));
    assert_eq!(report.runs(), "t0 t0 m0t0 t0 m0t0");
    assert_eq!(report.outcomes(0), [Some(Fail)]);
}

#[test]
fn a_failure_that_does_not_repeat_is_no_kill() {
    let report =
        Example::new(1, 1).verify(|call| fails_if(call.mutant.is_some() && call.repeat == 0));
    assert_eq!(report.mutant_runs(), "m0t0 m0t0 m0t0@Single");
    assert_eq!(report.outcomes(0), [Some(Pass)]);
}

#[test]
fn state_that_an_earlier_mutant_left_kills_no_later_one() {
    for reached in [true, false] {
        let report = Example::new(2, 1).verify(|call| match call.mutant {
            Some(0) => {
                call.classes.insert("spoilt", 1);
                pass()
            }
            _ if call.classes.contains_key("spoilt") => Run {
                reached,
                ..fails_if(true)
            },
            _ => pass(),
        });
        assert!(report.runs().contains("m1t0 t0 | t0"), "{}", report.runs());
        assert_eq!(report.statuses, [Survived, Survived]);
    }
}

#[test]
fn after_the_first_kill_only_cheap_tests_get_a_control_run() {
    let mut example = Example::new(1, 3);
    example.settings.full_matrix = true;
    example.analysis.probed.tests[2].micros = 1_000_000;
    let report = example.verify(|call| fails_if(call.mutant.is_some()));
    assert_eq!(report.runs(), "t2 t2 t1 t1 t0 t0 m0t0 t0 m0t0 m0t1 t1 m0t2");
}

#[test]
fn a_flaky_test_is_set_aside_and_the_mutants_that_it_killed_are_pending_again() {
    let report = Example::new(2, 2).verify(|call| match (call.test, call.mutant) {
        (0, Some(_)) => fails_if(true),
        // The test passes its first three unmutated runs, which confirm that it kills mutant 0.
        (0, None) => fails_if(call.repeat >= 3 && call.repeat % 2 == 1),
        _ => pass(),
    });
    assert_eq!(report.set_aside(), ["T0#test fails only sometimes"]);
    assert_eq!(report.mutant_runs(), "m0t0 m0t0 m1t0 m1t1 m1t1 m0t1 m0t1");
    assert_eq!(report.statuses, [Survived, Survived]);
    assert_eq!(report.outcomes(0), [Some(Pass)]);
}

#[test]
fn a_test_that_fails_alone_is_set_aside_with_the_reason() {
    let mut example = Example::new(2, 2);
    example.rows[1].truncate(1);
    let report = example.verify(|call| fails_if(call.test == 0));
    assert_eq!(
        report.set_aside(),
        ["T0#test fails when it runs alone: expected 1"]
    );
    assert_eq!(report.mutant_runs(), "m0t1 m0t1");
    assert_eq!(report.statuses, [Survived, Unknown]);
}

#[test]
fn a_test_that_fails_without_the_platform_runs_with_it() {
    let report = Example::new(1, 1).verify(|call| fails_if(call.command.shortcut));
    assert_eq!(report.mutant_runs(), "m0t0 m0t0");
    assert_eq!(report.outcomes(0), [Some(Pass)]);
}

#[test]
fn a_test_that_needs_fresh_classes_gets_a_loader_for_each_run() {
    let report = Example::new(2, 1)
        .verify(|call| fails_if(has_run_before(call.classes) || call.mutant == Some(1)));
    assert!(
        report
            .runs()
            .ends_with("| m0t0@Single m1t0@Single t0@Single m1t0@Single")
    );
    assert_eq!(report.statuses, [Survived, Killed]);
}

#[test]
fn a_test_that_needs_a_fresh_jvm_gets_one_for_each_run() {
    let report = Example::new(2, 1)
        .verify(|call| fails_if(has_run_before(call.jdk) || call.mutant == Some(1)));
    assert!(report.runs().ends_with("| m0t0 | m1t0 | t0 | m1t0 |"));
    assert_eq!(report.statuses, [Survived, Killed]);
}

#[test]
fn a_mutant_in_a_class_initialiser_gets_its_own_loader_and_runs_last() {
    let mut example = Example::new(3, 1);
    example.initialiser_sites = vec![0, 1];
    // The tests are long, because only the round that has long tests sorts its mutants.
    example.analysis.probed.tests[0].steps = 10_000_000;
    let report = example.verify(|call| reads_lazy_value(call.classes, call.mutant, true));
    assert_eq!(
        report.runs(),
        "t0 t0 m2t0 m2t0 m0t0@Mutant t0@Control m0t0@Mutant m1t0@Mutant"
    );
    assert_eq!(report.statuses, [Killed, Survived, Survived]);
}

#[test]
fn a_test_that_fails_in_our_loaders_meets_an_initialiser_in_a_new_jvm() {
    let mut example = Example::new(1, 1);
    example.initialiser_sites = vec![0];
    let report = example.verify(|call| fails_if(call.command.loader != Loader::System));
    assert!(report.runs().ends_with("| m0t0 |"), "{}", report.runs());
    assert_eq!(report.outcomes(0), [Some(Pass)]);
}

#[test]
fn a_kill_that_needs_an_earlier_test_in_the_mutants_loader_is_no_kill() {
    let mut example = Example::new(1, 2);
    example.initialiser_sites = vec![0];
    let report =
        example.verify(|call| fails_if(call.mutant.is_some() && has_run_before(call.classes)));
    assert_eq!(
        report.mutant_runs(),
        "m0t0@Mutant m0t1@Mutant m0t1@Single m0t1@Single"
    );
    assert_eq!(report.statuses, [Survived]);
}

/// Only test 0 reached the mutant in the probed run. Test 1 uses the same class, and test 2 does
/// not.
pub(super) fn lazy_example() -> Example {
    let mut example = Example::new(1, 3);
    example.rows[0].truncate(1);
    example.analysis.probed.tests[2].methods = vec![2];
    example
}

#[test]
fn a_mutant_that_a_cached_value_hides_runs_on_fresh_classes_and_meets_the_values_readers() {
    let report =
        lazy_example().verify(|call| reads_lazy_value(call.classes, call.mutant, call.test == 1));
    assert_eq!(
        report.mutant_runs(),
        "m0t0 m0t0@Mutant m0t1@Mutant m0t1@Single"
    );
    assert_eq!(report.outcomes(0), [Some(Pass), Some(Fail)]);
}

#[test]
fn a_mutant_that_is_reached_only_once_has_filled_a_cache_so_its_jvm_is_replaced() {
    let report = lazy_example().verify(|call| match call.mutant {
        Some(_) => reads_lazy_value(call.classes, call.mutant, false),
        None => pass(),
    });
    // No static field accounts for the cache, so its reader is confirmed in a JVM of its own.
    assert_eq!(
        report.runs(),
        "t0 t0 m0t0 m0t0 | t1 t1 m0t1@Mutant | m0t1 |"
    );
}

#[test]
fn a_mutant_that_a_value_in_the_jdk_hides_runs_again_in_new_jvms() {
    let report =
        lazy_example().verify(|call| reads_lazy_value(call.jdk, call.mutant, call.test == 0));
    assert_eq!(
        report.runs(),
        "t0 t0 m0t0 m0t0@Mutant | m0t0 | m0t0 | t0 | m0t0 |"
    );
    assert_eq!(report.outcomes(0), [Some(Fail), None]);
}

#[test]
fn a_timeout_kills_after_a_control_run_and_is_not_repeated() {
    let report = Example::new(1, 1).verify(|call| ends_in(call.mutant.map_or(Pass, |_| Timeout)));
    assert_eq!(report.runs(), "t0 t0 m0t0 t0");
    assert_eq!(report.outcomes(0), [Some(Timeout)]);
}

#[test]
fn a_timeout_against_too_low_a_limit_is_no_kill() {
    let report = Example::new(1, 1).verify(|call| {
        // From its control run on, the test takes far more steps than it did at first.
        let steps = if call.mutant.is_none() && call.repeat < 2 {
            1000
        } else {
            9_000_000
        };
        let is_stopped = call.mutant.is_some() && call.command.limits.steps < steps;
        Run {
            steps,
            ..ends_in(if is_stopped { Timeout } else { Pass })
        }
    });
    assert_eq!(report.runs(), "t0 t0 m0t0 t0 m0t0@Single");
    assert_eq!(report.outcomes(0), [Some(Pass)]);
}

#[test]
fn runs_that_keep_breaking_leave_the_mutant_unknown_unless_another_test_kills_it() {
    let report = Example::new(2, 2).verify(|call| match (call.mutant, call.test) {
        (Some(_), 0) => Run::broken("the JVM stopped answering".into()),
        (Some(1), _) => ends_in(Exception),
        _ => pass(),
    });
    assert!(
        report
            .runs()
            .contains(&format!("t0 {}m0t1", "m0t0 | ".repeat(5)))
    );
    assert_eq!(report.outcomes(0), [None, Some(Pass)]);
    assert_eq!(report.statuses, [Unknown, Killed]);
}

#[test]
fn a_jvm_that_someone_killed_says_nothing_about_the_test_or_the_mutant() {
    let killed_at_first = |call: &mut Call| match call.repeat {
        0 => Run::broken("signal: 9 (SIGKILL)".into()),
        _ => pass(),
    };
    let report = Example::new(1, 1).verify(killed_at_first);
    assert_eq!(report.runs(), "t0 t0 t0 m0t0 | m0t0 m0t0");
    assert_eq!(report.outcomes(0), [Some(Pass)]);
}

#[test]
fn a_mutant_that_agreed_with_both_unmutated_runs_needs_no_run_of_its_own() {
    let example = Example::new(2, 1);
    let variant = example.analysis.mutation.mutants[0].variant;
    let report = example.verify(|call| Run {
        agreed: vec![(0, variant), (call.repeat as u32, variant)],
        ..pass()
    });
    assert_eq!(report.mutant_runs(), "m1t0 m1t0");
    assert_eq!(report.outcomes(0), [Some(Pass)]);
}
