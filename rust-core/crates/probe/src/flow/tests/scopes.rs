//! Several tests, the set-up that they share, and logs that are cut short.

use super::Sink::*;
use super::syntax::*;
use super::{Program, mutant, reaches, variant_reaches};

#[test]
fn set_up_reaches_the_tests_that_read_what_it_left() {
    let flow = Program::default()
        .set_up(&[
            set_global(infected(1, 5)),
            set_field(int(7), infected(2, 5)),
        ])
        .test(&[check(int(1))])
        .test(&[check(global())])
        .analyse();
    assert!(matches!(flow.of(&mutant(1, 0))[..], [(1, _)]));
    reaches(&flow, 1, &[(Assertion, 1.0), (Store, 0.0)]);
    assert_eq!(flow.of(&mutant(2, 0)), []);
    let shared = flow.in_set_up(&mutant(1, 0)).unwrap();
    assert_eq!(
        [shared[Store as usize], shared[Assertion as usize]],
        [255, 0]
    );
}

#[test]
fn concrete_values_from_set_up_are_known_in_a_test() {
    let program = Program::default().set_up(&[set_global(literal(1, 2))]);
    let flow = program.test(&[check(less(global(), int(0)))]).analyse();
    variant_reaches(&flow, (1, 0), &[(Assertion, 0.0)]);
    variant_reaches(&flow, (1, 1), &[(Assertion, 1.0)]);
}

#[test]
fn a_test_sees_its_own_parameter_sets_and_no_other_test() {
    let flow = Program::default()
        .failed_test(&[set_field(int(7), infected(1, 5))])
        .test(&[set_global(infected(2, 5))])
        .parameter_set(&[check(global())])
        .test(&[check(global()), check(field(int(7)))])
        .analyse();
    assert_eq!(
        (flow.of(&mutant(1, 0)), flow.in_set_up(&mutant(1, 0))),
        (vec![], None)
    );
    assert!(matches!(flow.of(&mutant(2, 0))[..], [(0, _)]));
    reaches(&flow, 2, &[(Assertion, 1.0)]);
}

#[test]
fn a_log_that_is_cut_short_is_not_taken_for_an_exception() {
    let test = [when(infected(1, 1), &[discard(unknown()), throw()])];
    let flow = Program::default()
        .test(&test)
        .cut_short(3)
        .test(&test)
        .analyse();
    let expects = flow
        .of(&mutant(1, 0))
        .into_iter()
        .map(|(_, all)| all[ExpectedException as usize]);
    assert_eq!(Vec::from_iter(expects), [0, 255]);
    assert_eq!([flow.is_cut_short(0), flow.is_cut_short(1)], [true, false]);
}

#[test]
fn watchfulness_is_the_mean_strength_of_failure_over_a_tests_infections() {
    let half = [check(infected(1, 5)), discard(infected(2, 5))];
    let flow = Program::default().test(&half).test(&[]).analyse();
    assert_eq!(flow.watchfulness(), [249.0 / 2.0, 0.0]);
}
