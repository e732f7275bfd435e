//! Data dependences: locals, calls, fields, arrays and null.

use super::Sink::*;
use super::syntax::*;
use super::{analyse, mutant, reaches};
use crate::flow::SINK_COUNT;

#[test]
fn a_value_that_is_passed_and_returned_reaches_the_assertion_in_full() {
    let flow = analyse(&[check(call(
        &[infected(1, 5)],
        &[set(1, get(0)), ret(get(1))],
    ))]);
    reaches(
        &flow,
        1,
        &[
            (Assertion, 1.0),
            (TestCode, 1.0),
            (Failure, 0.95),
            (Store, 0.0),
        ],
    );
}

#[test]
fn a_value_that_is_overwritten_reaches_nothing() {
    let flow = analyse(&[set(0, infected(1, 5)), set(0, int(5)), check(get(0))]);
    assert_eq!(flow.of(&mutant(1, 0)), [(0, [0; SINK_COUNT])]);
    assert_eq!(
        flow.of(&mutant(1, 1)),
        [],
        "the other variant is not infected"
    );
}

#[test]
fn weights_multiply_along_a_path() {
    let flow = analyse(&[check(plus(plus(infected(1, 5), int(1)), infected(2, 5)))]);
    reaches(&flow, 1, &[(Assertion, 0.97 * 0.97)]);
    reaches(&flow, 2, &[(Assertion, 0.97)]);
}

#[test]
fn failure_adds_up_over_paths_and_other_sinks_keep_the_best() {
    let weakly = || check(less(get(0), int(9)));
    let flow = analyse(&[set(0, infected(1, 5)), weakly(), weakly()]);
    let passes = 1.0 - 0.3 * 0.95;
    reaches(
        &flow,
        1,
        &[(Assertion, 0.3), (Failure, 1.0 - passes * passes)],
    );
}

#[test]
fn a_long_path_never_fades_to_nothing() {
    let faint = (0..60).fold(infected(1, 5), |value, _| equal(value, int(9)));
    reaches(&analyse(&[check(faint)]), 1, &[(Assertion, 1e-9)]);
}

#[test]
fn a_field_carries_a_value_for_its_own_object_alone() {
    let flow = analyse(&[
        set_field(int(7), infected(1, 5)),
        set_field(int(8), infected(2, 5)),
        check(field(infected(3, 7))),
    ]);
    reaches(&flow, 1, &[(Assertion, 1.0), (Store, 1.0), (ReadBack, 1.0)]);
    reaches(&flow, 2, &[(Assertion, 0.0), (Store, 1.0), (ReadBack, 0.0)]);
    reaches(&flow, 3, &[(Assertion, 0.55)]);
}

#[test]
fn an_element_depends_on_what_was_stored_there_and_on_its_index() {
    let flow = analyse(&[
        set(0, new_array(7, int(2))),
        set_element(get(0), int(0), infected(1, 5)),
        set_element(get(0), int(1), infected(2, 5)),
        check(element(get(0), infected(3, 0))),
    ]);
    reaches(&flow, 1, &[(Assertion, 1.0)]);
    reaches(&flow, 2, &[(Assertion, 0.0), (Store, 1.0)]);
    reaches(&flow, 3, &[(Assertion, 0.88), (Index, 1.0)]);
}

#[test]
fn the_size_of_an_array_comes_back_as_its_length() {
    let flow = analyse(&[
        check(length(new_array(7, infected(1, 2)))),
        discard(new_array(8, infected(2, 2))),
    ]);
    reaches(&flow, 1, &[(Assertion, 1.0)]);
    reaches(&flow, 2, &[(Index, 1.0), (Failure, 0.15)]);
}

#[test]
fn a_null_is_dereferenced_unless_the_code_checks_for_it() {
    let flow = analyse(&[
        discard(field(nullable(1, 7))),
        set(0, nullable(2, 7)),
        when_not_null(get(0), &[discard(field(get(0)))]),
    ]);
    reaches(&flow, 1, &[(NullDereference, 1.0), (Failure, 0.95)]);
    reaches(
        &flow,
        2,
        &[(NullDereference, 0.0), (PossibleThrow, 1.0), (Failure, 0.1)],
    );
}

#[test]
fn an_assertion_hardly_notices_a_change_of_both_its_sides() {
    let flow = analyse(&[
        assert_equals(infected(1, 5), infected(1, 5)),
        assert_equals(infected(2, 5), infected(3, 5)),
    ]);
    reaches(&flow, 1, &[(Assertion, 0.1)]);
    reaches(&flow, 2, &[(Assertion, 1.0)]);
}

#[test]
fn a_comparison_passes_more_of_a_change_when_its_operands_are_close() {
    let flow = analyse(&[
        check(equal(infected(1, 5), int(5))),
        check(less(infected(2, 5), int(5))),
        check(less(infected(3, 5), int(9))),
        check(equal(infected(4, 5), int(9))),
    ]);
    for (site, probability) in [(1, 1.0), (2, 0.55), (3, 0.3), (4, 0.1)] {
        reaches(&flow, site, &[(Assertion, probability)]);
    }
}
