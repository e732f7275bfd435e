//! Which pairs run, in what order and in what kind of JVM. A mutant that survives a round runs its
//! quickest test once more, which looks for cached code, so the expected runs have that twice.

use super::Example;
use super::fake::{Call, fails_if, pass, reads_lazy_value};
use crate::{Budget, Sample};
use std::time::Duration;
use witness_probe::Infection;
use witness_results::matrix::Outcome::{Fail, Pass};
use witness_results::matrix::Status::{Killed, Survived};

const LONG: u64 = 10_000_000;
const VERY_LONG: u64 = 2_000_000_000;

#[test]
fn a_mutant_stops_at_its_first_kill_unless_the_full_matrix_is_wanted() {
    let script = |call: &mut Call| fails_if(call.mutant.is_some() && call.test > 0);
    let mut example = Example::new(1, 4);
    example.rows[0][3].infection = Infection::No;
    assert_eq!(
        example.verify(script).outcomes(0),
        [Some(Pass), Some(Fail), None, None]
    );
    example.settings.full_matrix = true;
    assert_eq!(
        example.verify(script).outcomes(0),
        [Pass, Fail, Fail, Fail].map(Some)
    );
}

#[test]
fn a_pair_that_is_never_infected_does_not_run() {
    let mut example = Example::new(1, 2);
    example.rows[0][0].infection = Infection::No;
    assert_eq!(example.verify(|_| pass()).runs(), "t1 t1 m0t1 m0t1");
}

#[test]
fn a_test_that_killed_a_mutant_of_the_same_line_goes_first() {
    let mut example = Example::new(2, 2);
    example.analysis.mutation.mutants[1].line = 0;
    let report = example.verify(|call| fails_if(call.mutant.is_some() && call.test == 1));
    assert_eq!(report.mutant_runs(), "m0t0 m0t1 m0t1 m1t1 m1t1");
}

#[test]
fn an_exact_run_tries_all_tests_first_in_reverse_unless_it_is_of_one_change() {
    let runs = |is_one_change| {
        let example = Example {
            is_one_change,
            ..Example::new(1, 2)
        };
        example
            .verify(|call| fails_if(call.mutant.is_some()))
            .runs()
    };
    assert_eq!(runs(false), "t1 t1 t0 t0 m0t0 t0 m0t0");
    assert_eq!(runs(true), "t0 t0 m0t0 t0 m0t0");
}

#[test]
fn a_budget_by_count_runs_the_likeliest_tests_however_slow() {
    let mut example = Example::new(1, 4);
    example.settings.budget = Budget::TestsPerMutant(2);
    example.analysis.probed.tests[0].micros = 1_000_000;
    let report = example.verify(|_| pass());
    assert_eq!(report.outcomes(0), [Some(Pass), Some(Pass), None, None]);
}

#[test]
fn a_time_budget_gives_every_mutant_a_test_before_any_gets_more() {
    let mut example = Example::new(2, 5);
    example.settings.budget = Budget::Time(Duration::MAX);
    // The tests are too slow to run again in search of cached code.
    (example.analysis.probed.tests.iter_mut()).for_each(|test| test.micros = 2_000_000);
    assert_eq!(
        example.verify(|_| pass()).mutant_runs(),
        "m0t0 m1t0 m0t1 m1t1 m0t2 m0t3 m1t2 m1t3 m0t4 m1t4"
    );
}

#[test]
fn a_sample_runs_its_drawn_pairs_even_after_a_kill() {
    let mut example = Example::new(1, 6);
    example.settings.budget = Budget::TestsPerMutant(3);
    let sample = Sample::new(&example.analysis, example.settings.budget);
    let drawn = sample.draw(&example.analysis.mutation.mutants[0], &example.rows[0]);
    example.sample = Some(sample);
    let report = example.verify(|call| fails_if(call.mutant.is_some()));
    let expected = (0..6).map(|at| drawn[..3].contains(&at).then_some(Fail));
    assert_eq!(report.outcomes(0), Vec::from_iter(expected));
}

#[test]
fn mutants_that_were_killed_upstream_do_not_run_and_are_never_unknown() {
    let mut example = Example::new(2, 2);
    example.killed_upstream = vec![0];
    example.rows[0].truncate(1);
    let report = example.verify(|call| fails_if(call.test == 0));
    assert_eq!(report.mutant_runs(), "m1t1 m1t1");
    assert_eq!(report.verified.unknown, [0; 0]);
    example.rows[0] = example.rows[1].clone();
    assert_eq!(
        example
            .verify(|call| fails_if(call.test == 0))
            .mutant_runs(),
        ""
    );
}

/// Test 0 is the likeliest killer, and takes that many steps.
fn with_long_test(mutants: u32, steps: u64) -> Example {
    let mut example = Example::new(mutants, 2);
    example.analysis.probed.tests[0].steps = steps;
    example
}

#[test]
fn long_tests_come_last_in_a_new_jvm_with_the_optimising_compiler() {
    let report = with_long_test(2, LONG).verify(|call| {
        assert_eq!(call.setup.optimised, call.test == 0);
        fails_if(call.mutant == Some(0))
    });
    assert_eq!(
        report.runs(),
        "t1 t1 m0t1 t1 m0t1 m1t1 m1t1 | t0 t0 m1t0 m1t0"
    );
}

#[test]
fn a_reduced_copy_is_compiled_only_for_few_sites_and_many_steps() {
    let compiled = |steps, survivors| {
        let report = with_long_test(4, steps).verify(|call| {
            let is_reduced = steps == VERY_LONG && survivors == 2 && call.test == 0;
            assert_eq!(call.setup.reduced.is_some(), is_reduced);
            fails_if(call.mutant.is_some_and(|mutant| mutant >= survivors))
        });
        report.journal.compiled
    };
    assert_eq!(compiled(VERY_LONG, 2), [[0, 1]]);
    assert!(compiled(VERY_LONG, 3).is_empty());
    assert!(compiled(LONG, 2).is_empty());
}

#[test]
fn a_round_with_a_limit_compiles_no_reduced_copy() {
    let mut example = with_long_test(1, VERY_LONG);
    example.analysis.mutation.sites = 10;
    example.settings.budget = Budget::TestsPerMutant(2);
    assert!(example.verify(|_| pass()).journal.compiled.is_empty());
}

#[test]
fn a_reduced_copy_that_javac_rejects_is_asked_for_once_and_costs_no_jvm() {
    let mut example = with_long_test(1, VERY_LONG);
    example.analysis.mutation.sites = 10;
    example.javac_accepts = false;
    let report = example.verify(|_| pass());
    assert_eq!(report.journal.compiled, [[0]]);
    assert_eq!(report.runs(), "t1 t1 m0t1 m0t1 | t0 t0 m0t0 m0t0");
}

#[test]
fn a_reduced_copy_is_replaced_when_a_mutant_that_it_lacks_is_pending_again() {
    let mut example = Example::new(2, 2);
    example.analysis.mutation.sites = 10;
    example.analysis.probed.tests[1].steps = VERY_LONG;
    // Mutant 1 meets only the long test, and then turns out to share a cache with the short one.
    example.rows[1].remove(0);
    let report = example.verify(|call| match (call.test, call.mutant) {
        (0, Some(_)) => fails_if(true),
        (0, None) => fails_if(call.setup.reduced.is_some()),
        (_, Some(1)) => reads_lazy_value(call.classes, Some(0), false),
        _ => pass(),
    });
    assert_eq!(report.journal.compiled, [[1], [0]]);
    assert_eq!(report.statuses, [Survived, Survived]);
}

#[test]
fn verdicts_are_equal_on_one_worker_and_on_several() {
    let is_killer = |mutant: u32, test: u32| !mutant.is_multiple_of(3) && mutant % 5 == test;
    let statuses = |threads| {
        let mut example = Example::new(60, 6);
        example.settings.threads = threads;
        example.initialiser_sites = vec![3, 4];
        let report = example.verify(|call| match (call.test, call.mutant) {
            (5, _) => fails_if(true),
            (_, None | Some(0)) => reads_lazy_value(call.classes, call.mutant, true),
            (test, Some(mutant)) => fails_if(is_killer(mutant, test)),
        });
        assert_eq!(report.set_aside().len(), 1);
        report.statuses
    };
    let expected = (0..60).map(|it| {
        if it == 0 || it % 3 > 0 {
            Killed
        } else {
            Survived
        }
    });
    let expected = Vec::from_iter(expected);
    assert_eq!(statuses(1), expected);
    assert_eq!(statuses(4), expected);
}
