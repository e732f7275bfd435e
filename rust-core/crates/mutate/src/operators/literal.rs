//! LVR: zero becomes 1 and -1, any other number 0 and its negation, and a boolean its opposite.

use crate::Operator;
use crate::facts::{Fact, Flag, Kind};
use crate::place::Place;
use crate::site::{Schema, Site, Variant};
use tree_sitter::Node;

/// As for javac, `-1` is one literal, while `-1.5` and `-0x1` are a minus and a literal.
pub(crate) fn is_literal(fact: Fact) -> bool {
    fact.is(Flag::Literal)
}

pub(super) fn site<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let fact = place.fact();
    let cast = if fact.is(Flag::Narrowed) {
        fact.target.kind
    } else {
        fact.own.kind
    };
    let schema = Schema::around(
        place.node,
        format!("(({}) WitnessValue.literal(", cast.keyword()),
        ", #))",
    );
    if fact.own.kind != Kind::Boolean {
        return Some(Site {
            schema,
            variants: number_variants(place, place.node, 0),
        });
    }
    let (from, to) = if place.node.kind() == "true" {
        ("true", "false")
    } else {
        ("false", "true")
    };
    Some(Site {
        schema,
        variants: vec![place.variant(0, Operator::Lvr, to.into(), format!("{from} {to}"))],
    })
}

/// The replacements of a number that fit where it stands, numbered from `first`.
pub(super) fn number_variants<'t>(
    place: &Place<'_, 't>,
    literal: Node<'t>,
    first: u8,
) -> Vec<Variant<'t>> {
    let fact = place.facts.of(literal);
    let suffix = match fact.own.kind {
        Kind::Int => "",
        Kind::Long => "L",
        Kind::Float => ".0F",
        Kind::Double => ".0",
        _ => return Vec::new(),
    };
    let text = place.syntax.decoded(literal.byte_range());
    let negated = text.strip_prefix('-').map_or_else(
        || format!("-{text}"),
        |digits| digits.trim_start().to_owned(),
    );
    let replacements = match i128::from(fact.value) {
        0 => [(1, format!("1{suffix}")), (-1, format!("-1{suffix}"))],
        value => [(0, format!("0{suffix}")), (-value, negated)],
    };
    let (low, high) = match if fact.is(Flag::Narrowed) {
        fact.target.kind
    } else {
        fact.own.kind
    } {
        Kind::Byte => (i8::MIN.into(), i8::MAX.into()),
        Kind::Short => (i16::MIN.into(), i16::MAX.into()),
        Kind::Char => (0, u16::MAX.into()),
        Kind::Int => (i32::MIN.into(), i32::MAX.into()),
        _ => (i128::from(i64::MIN), i128::from(i64::MAX)),
    };
    let fitting = (first..)
        .zip(replacements)
        .filter(|(_, (value, _))| (low..=high).contains(value));
    let variant = |(number, (value, after))| {
        let change = format!("{} {}", sign(fact.value.into()), sign(value));
        Variant {
            node: literal,
            after: place.spaced(literal, after),
            ..place.variant(number, Operator::Lvr, String::new(), change)
        }
    };
    fitting.map(variant).collect()
}

fn sign(value: i128) -> &'static str {
    ["NEG", "0", "POS"][(value.signum() + 1) as usize]
}
