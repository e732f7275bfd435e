//! LVR, literal value replacement.

use crate::Mutant;
use crate::advice::{Condition, EQUAL, GREATER, Input, LESS, MutantContext, Term, outcomes};
use crate::context::NodeContext;
use crate::facts::{Fact, Flag, Kind};
use crate::operator::{Definition, Manual};
use crate::schemata::comparison::{self, FIRST_LITERAL};
use crate::site::{Replacement, Site, Variant};
use crate::syntax::{is_field, operator};
use tree_sitter::Node;

pub(super) static DEFINITION: Definition = Definition {
    name: "LVR",
    is_default: true,
    manual: Manual {
        changes: "Zero to `1` and `-1`, any other number to `0` and its negation, and a boolean to its opposite",
        example: "int c = 5;",
        mutants: &["0", "-5"],
        infected_when: "Always, but on the right of a numeric comparison only if the comparison differs",
    },
    nodes: &[
        "decimal_integer_literal",
        "hex_integer_literal",
        "octal_integer_literal",
        "binary_integer_literal",
        "decimal_floating_point_literal",
        "hex_floating_point_literal",
        "true",
        "false",
        "unary_expression",
        "binary_expression",
    ],
    input,
    site,
    ..Definition::USUAL
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let (node, fact) = (context.node, context.fact());
    // The mutants of a compared literal go on the comparison's site, which sees if they matter.
    if let Some(literal) = comparison::compared_literal(node, context.facts) {
        return Some(comparison::site(context)?.with(numbers(context, literal, FIRST_LITERAL)));
    }
    // As for javac, `-1` is one literal, while `-1.5` and `-0x1` are a minus and a literal.
    if !fact.is(Flag::Literal)
        || comparison::compared_literal(context.parent(), context.facts) == Some(node)
    {
        return None;
    }
    let variants = match node.kind() {
        "true" => vec![variant(
            context,
            node,
            0,
            "false".into(),
            "true false".into(),
        )],
        "false" => vec![variant(
            context,
            node,
            0,
            "true".into(),
            "false true".into(),
        )],
        _ => numbers(context, node, 0),
    };
    let open = format!("(({}) WitnessValue.literal(", stored_as(fact).keyword());
    Some(Site::around(node, open, ", #))").with(variants))
}

/// The replacements of a number that fit where it stands, numbered from `first`.
fn numbers<'t>(context: &NodeContext<'_, 't>, literal: Node<'t>, first: u8) -> Vec<Variant<'t>> {
    let fact = context.facts.of(literal);
    let suffix = match fact.own.kind {
        Kind::Int => "",
        Kind::Long => "L",
        Kind::Float => ".0F",
        Kind::Double => ".0",
        _ => return Vec::new(),
    };
    let text = context.syntax.decoded(literal.byte_range());
    let negated = match text.strip_prefix('-') {
        Some(digits) => digits.trim_start().to_owned(),
        None => format!("-{text}"),
    };
    let replacements = match i128::from(fact.value) {
        0 => [(1, format!("1{suffix}")), (-1, format!("-1{suffix}"))],
        value => [(0, format!("0{suffix}")), (-value, negated)],
    };
    let (low, high) = match stored_as(fact) {
        Kind::Byte => (i8::MIN.into(), i8::MAX.into()),
        Kind::Short => (i16::MIN.into(), i16::MAX.into()),
        Kind::Char => (0, u16::MAX.into()),
        Kind::Int => (i32::MIN.into(), i32::MAX.into()),
        _ => (i128::from(i64::MIN), i128::from(i64::MAX)),
    };
    let sign = |value: i128| ["NEG", "0", "POS"][(value.signum() + 1) as usize];
    (first..)
        .zip(replacements)
        .filter(|(_, (value, _))| (low..=high).contains(value))
        .map(|(number, (value, after))| {
            let change = format!("{} {}", sign(fact.value.into()), sign(value));
            variant(context, literal, number, after, change)
        })
        .collect()
}

fn variant<'t>(
    context: &NodeContext<'_, 't>,
    literal: Node<'t>,
    number: u8,
    after: String,
    change: String,
) -> Variant<'t> {
    Variant {
        replacement: Replacement::Literal,
        ..context.variant(literal, number, after, change)
    }
}

/// The literal's type, or the narrower one that it is assigned to, as in `byte b = 1`.
fn stored_as(fact: Fact) -> Kind {
    if fact.is(Flag::Narrowed) {
        fact.target.kind
    } else {
        fact.own.kind
    }
}

/// For the literal on the right of a comparison, finds the values between the old and the new bound.
fn input<'a>(mutant: &'a Mutant, context: &MutantContext<'a>) -> Option<Input> {
    let after = mutant.after.trim();
    let (literal, parent) = context.outwards().next()?;
    let set = outcomes(operator(parent)).filter(|_| is_field(parent, "right", literal))?;
    let subject = context.syntax.field(parent, "left");
    let before = context.syntax.text_of(literal);
    let number = |text: &str| {
        let digits = text.trim_end_matches(['l', 'L', 'f', 'F', 'd', 'D']);
        digits.replace('_', "").parse::<f64>().ok()
    };
    let (old, new) = (number(before)?, number(after)?);
    let (towards_new, towards_old) = if new < old {
        (LESS, GREATER)
    } else {
        (GREATER, LESS)
    };
    let differs_at_old = (set & EQUAL == 0) != (set & towards_old == 0);
    let terms = if differs_at_old {
        vec![Term::Comparison(subject, EQUAL, before)]
    } else if (old - new).abs() == 1.0 {
        vec![Term::Comparison(subject, EQUAL, after)]
    } else {
        vec![
            Term::Comparison(subject, towards_new, before),
            Term::Comparison(subject, towards_old | EQUAL, after),
        ]
    };
    Some(Input::new(Condition(terms), false, context))
}
