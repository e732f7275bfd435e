//! ROR: a comparison becomes the three others that together subsume the rest.

use super::{conditional, guard, is_literal, literal};
use crate::Operator;
use crate::facts::{Flag, Kind};
use crate::place::Place;
use crate::site::boolean::{FALSE, LEFT, RIGHT, TRUE};
use crate::site::{Schema, Site};
use tree_sitter::Node;

/// Each operator, its runtime method and its replacements, in the order of their variant numbers.
const NUMERIC: [(&str, &str, [&str; 2], bool); 6] = [
    ("!=", "ne", ["<", ">"], true),
    ("<", "lt", ["!=", "<="], false),
    ("<=", "le", ["<", "=="], true),
    ("==", "eq", ["<=", ">="], false),
    (">", "gt", ["!=", ">="], false),
    (">=", "ge", ["==", ">"], true),
];
const CONSTANT: u8 = 6;
const FIRST_LITERAL: u8 = 7;

pub(super) fn site<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    match compared_as(place)? {
        Kind::Boolean => booleans(place),
        Kind::Reference => {
            let value = place.operator() == "!=";
            conditional::constants(place, Operator::Ror, &[value], place.operator())
        }
        kind => numbers(place, kind),
    }
}

/// The literal on the right of a numeric comparison. The comparison's site carries its mutants, so
/// that they count as infected only where the comparison changes.
pub(crate) fn carried_literal<'t>(place: &Place<'_, 't>) -> Option<Node<'t>> {
    let (_, right) = place
        .operands()
        .filter(|_| NUMERIC.iter().any(|entry| entry.0 == place.operator()))?;
    let fact = place.facts.of(right);
    Some(right).filter(|_| {
        compared_as(place).is_some_and(Kind::is_numeric)
            && is_literal(fact)
            && !fact.is(Flag::Frozen)
    })
}

fn compared_as(place: &Place) -> Option<Kind> {
    let (left, right) = place.operands()?;
    let (left, right) = (place.facts.of(left).own, place.facts.of(right).own);
    let by_value =
        left.is_primitive() || right.is_primitive() || !matches!(place.operator(), "==" | "!=");
    match (left.kind, right.kind) {
        (Kind::Void, _) | (_, Kind::Void) => None,
        (Kind::Boolean, Kind::Boolean) if by_value => Some(Kind::Boolean),
        (a, b) if by_value && a.is_numeric() && b.is_numeric() => Some(a.max(b).max(Kind::Int)),
        _ => Some(Kind::Reference),
    }
}

fn numbers<'t>(place: &Place<'_, 't>, kind: Kind) -> Option<Site<'t>> {
    let entry = |operator: &str| (0..).zip(NUMERIC).find(|(_, entry)| entry.0 == operator);
    let (_, (_, method, replacements, value)) = entry(place.operator())?;
    let mut variants = carried_literal(place).map_or(Vec::new(), |node| {
        literal::number_variants(place, node, FIRST_LITERAL)
    });
    for new in replacements {
        variants.extend(place.with_operator(entry(new)?.0, Operator::Ror, new));
    }
    let mut open = "(".to_owned();
    if place.fact().forbidden >> u8::from(value) & 1 == 0 {
        variants.push(place.constant(
            CONSTANT,
            Operator::Ror,
            &value.to_string(),
            place.operator(),
        ));
        let (left, right) = place.operands()?;
        if !cannot_fail(place, left) || !cannot_fail(place, right) {
            open += &guard(CONSTANT, value);
        }
    }
    let kind = kind.keyword();
    open += &format!("WitnessComparison.{method}(({kind}) (");
    Some(Site {
        schema: Schema::split(place.node, open, format!("), ({kind}) ("), "), #))"),
        variants,
    })
}

fn booleans<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let (left, right) = place.operands()?;
    let value = place.operator() == "!=";
    let (constant, method) = if value {
        (TRUE, "different")
    } else {
        (FALSE, "same")
    };
    let mut variants = vec![
        place.constant(
            constant,
            Operator::Ror,
            &value.to_string(),
            place.operator(),
        ),
        place.with_operand(LEFT, Operator::Ror, left, place.skipping(right)),
        place.with_operand(RIGHT, Operator::Ror, right, place.skipping(left)),
    ];
    variants.retain(|variant| place.fact().forbidden >> variant.number & 1 == 0);
    let open = format!(
        "({}WitnessLogic.{method}(WitnessSwitch.runs(#, {RIGHT}) && (",
        guard(constant, value)
    );
    let middle = format!("), WitnessSwitch.runs(#, {LEFT}) && (");
    Some(Site {
        schema: Schema::split(place.node, open, middle, "), #))"),
        variants,
    })
}

/// Whether evaluating the operand can be left in when the mutant leaves it out.
fn cannot_fail(place: &Place, operand: Node) -> bool {
    let fact = place.facts.of(operand);
    fact.own.is_primitive() && (operand.kind() == "identifier" || is_literal(fact))
}
