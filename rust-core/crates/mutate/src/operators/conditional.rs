//! COR: `&&` and `||` lose an operand, become a constant or become a comparison, and a simple
//! condition becomes a constant.

use super::guard;
use crate::Operator;
use crate::facts::{Flag, Kind};
use crate::place::Place;
use crate::site::boolean::{EAGER, LEFT, RIGHT};
use crate::site::{Schema, Site, Skips};
use crate::syntax::{is_field, operator};

pub(super) fn connective<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let (left, right) = place
        .operands()
        .filter(|_| place.fact().own.kind == Kind::Boolean)?;
    let symbol = place.operator();
    let value = symbol == "||";
    let (name, eager) = if value { ("or", "!=") } else { ("and", "==") };
    // An operand whose pattern binding is used elsewhere can be neither left out nor wrapped.
    let [open, left_open, right_open] =
        [place.node, left, right].map(|node| place.facts.of(node).is(Flag::Open));

    let right_skips = if place.effects.may_have(right, place.facts) {
        Skips::RightEffects
    } else {
        Skips::EffectFree
    };
    let candidates = [
        place
            .with_operator(EAGER, Operator::Cor, eager)
            .filter(|_| !left_open && !right_open),
        (!open).then(|| place.constant(value.into(), Operator::Cor, &value.to_string(), symbol)),
        (!right_open).then(|| place.with_operand(LEFT, Operator::Cor, left, right_skips)),
        (!left_open).then(|| place.with_operand(RIGHT, Operator::Cor, right, place.skipping(left))),
    ];
    let variants = candidates
        .into_iter()
        .flatten()
        .filter(|variant| place.fact().forbidden >> variant.number & 1 == 0);

    let (left_start, left_end) = match left_open {
        true => ("(".to_owned(), ")"),
        false => (
            format!("WitnessLogic.{name}Left(WitnessSwitch.runs(#, {RIGHT}) && ("),
            "), #)",
        ),
    };
    let unless_left = if value {
        format!("WitnessSwitch.runs(#, {LEFT}) &&")
    } else {
        format!("!WitnessSwitch.runs(#, {LEFT}) ||")
    };
    let (right_start, right_end) = match right_open {
        true => ("(".to_owned(), ")"),
        false => (
            format!("({unless_left} WitnessLogic.{name}Right(WitnessLogic.held(#), (boolean) ("),
            "), #))",
        ),
    };
    let guard = guard(value.into(), value);
    let right_fact = place.facts.of(right);
    let checking = right_fact.is(Flag::Inert) && right_fact.own.is_primitive() && !left_open;
    let checking = checking.then(|| {
        let start = format!("({guard}WitnessAgreement.{name}(WitnessSwitch.runs(#, {RIGHT}) && (");
        Schema::split(place.node, start, "), (boolean) (", "), #))")
    });
    let schema = Schema::split(
        place.node,
        format!("({guard}{left_start}"),
        format!("{left_end} {symbol} {right_start}"),
        format!("{right_end})"),
    );
    Some(Site {
        schema: schema.or_checking(EAGER, checking),
        variants: variants.collect(),
    })
}

/// A name, field or call that is the whole condition of an `if`, under parentheses and `!` or not,
/// or the bare condition of `?:`.
pub(super) fn simple<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let mut inner = place.node;
    for &outer in place.ancestors().iter().rev() {
        let is_whole = outer.kind() == "if_statement"
            || outer.kind() == "ternary_expression" && inner == place.node;
        if is_whole && is_field(outer, "condition", inner) && place.fact().own.kind == Kind::Boolean
        {
            return constants(place, Operator::Cor, &[false, true], "condition");
        }
        if outer.kind() != "parenthesized_expression" && operator(outer) != "!" {
            break;
        }
        inner = outer;
    }
    None
}

/// A site whose variants replace the condition by each of `values`.
pub(super) fn constants<'t>(
    place: &Place<'_, 't>,
    mutator: Operator,
    values: &[bool],
    from: &str,
) -> Option<Site<'t>> {
    let allowed: Vec<bool> = values
        .iter()
        .copied()
        .filter(|value| place.fact().forbidden >> u8::from(*value) & 1 == 0)
        .collect();
    let first = *allowed.first()?;
    let second = if allowed.len() > 1 {
        "!WitnessSwitch.runs(#, 1) || "
    } else {
        ""
    };
    let open = format!(
        "({}({second}WitnessLogic.condition((boolean) (",
        guard(first.into(), first)
    );
    let variants = allowed
        .iter()
        .map(|value| place.constant((*value).into(), mutator, &value.to_string(), from));
    Some(Site {
        schema: Schema::around(place.node, open, "), #)))"),
        variants: variants.collect(),
    })
}
