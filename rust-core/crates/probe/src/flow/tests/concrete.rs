//! Concrete values, by which the variants of one site get different strengths.

use super::Sink::*;
use super::syntax::*;
use super::{analyse, reaches, variant_reaches};

const MUL: u8 = 1;
const SUB: u8 = 3;
const DIV: u8 = 4;

#[test]
fn only_the_variant_that_crosses_the_bound_flips_a_comparison() {
    let sum = add(1, 1 << SUB | 1 << MUL, int(6), int(2));
    let flow = analyse(&[check(less(sum, int(5)))]);
    variant_reaches(&flow, (1, SUB), &[(Assertion, 1.0), (Lower, 1.0)]);
    variant_reaches(&flow, (1, MUL), &[(Assertion, 0.0), (Lower, 0.0)]);
}

#[test]
fn concrete_values_are_carried_through_further_operators() {
    let flow = analyse(&[check(less(add(0, 0, literal(1, 2), int(10)), int(9)))]);
    variant_reaches(&flow, (1, 0), &[(Assertion, 0.0)]);
    variant_reaches(&flow, (1, 1), &[(Assertion, 1.0)]);
}

#[test]
fn a_sum_with_over_ten_alternatives_changes_in_an_unknown_way() {
    for (literals, probability) in [(5, 0.0), (6, 0.97 * 0.3)] {
        let sum = (1..=literals).fold(int(0), |sum, site| add(0, 0, sum, literal(site, 1)));
        let flow = analyse(&[check(less(sum, int(100)))]);
        reaches(&flow, literals as u32, &[(Assertion, probability)]);
    }
}

#[test]
fn an_index_throws_under_the_variant_that_leaves_the_bounds() {
    let flow = analyse(&[discard(element(new_array(7, int(3)), literal(1, 2)))]);
    variant_reaches(&flow, (1, 0), &[(Throw, 0.0), (Index, 1.0)]);
    variant_reaches(&flow, (1, 1), &[(Throw, 1.0), (Index, 1.0)]);
}

#[test]
fn a_division_throws_under_the_variant_that_divides_by_zero() {
    let flow = analyse(&[
        discard(divide(int(6), literal(1, 2))),
        discard(add(2, 1 << DIV | 1 << MUL, int(6), int(0))),
    ]);
    for (variant, throws) in [
        ((1, 0), 1.0),
        ((1, 1), 0.0),
        ((2, DIV), 1.0),
        ((2, MUL), 0.0),
    ] {
        variant_reaches(&flow, variant, &[(Throw, throws)]);
    }
}

#[test]
fn a_factor_of_zero_absorbs_the_other() {
    let flow = analyse(&[
        check(multiply(infected(1, 5), int(0))),
        check(multiply(infected(2, 5), int(2))),
    ]);
    reaches(&flow, 1, &[(Assertion, 0.0)]);
    reaches(&flow, 2, &[(Assertion, 0.97)]);
}

#[test]
fn a_switch_changes_only_for_the_variant_that_picks_another_case() {
    let flow = analyse(&[
        switch(literal(1, 2), 0, vec![], set(0, int(5))),
        check(get(0)),
    ]);
    variant_reaches(&flow, (1, 0), &[(AssertionByControl, 0.8)]);
    variant_reaches(&flow, (1, 1), &[(AssertionByControl, 0.0)]);
}
