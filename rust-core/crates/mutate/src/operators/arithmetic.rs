//! AOR, LOR, SOR and ORU: an operator becomes each of the others of its family.

use crate::Operator;
use crate::facts::Kind;
use crate::place::Place;
use crate::site::{Schema, Site};
use crate::syntax::first_char;

/// Operators and their runtime methods, in the order of their variant numbers.
type Family = &'static [(&'static str, &'static str)];

const ARITHMETIC: Family = &[
    ("%", "rem"),
    ("*", "mul"),
    ("+", "add"),
    ("-", "sub"),
    ("/", "div"),
];
const BITS: Family = &[("&", "and"), ("^", "xor"), ("|", "or")];
const SHIFTS: Family = &[("<<", "shl"), (">>", "shr"), (">>>", "ushr")];
const UNARY: Family = &[("+", "plus"), ("-", "minus"), ("~", "invert")];

pub(super) fn binary<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let result = place.fact().own.kind;
    let (mutator, family, class, left, right) = match place.operator() {
        "&" | "^" | "|" => (
            Operator::Lor,
            BITS,
            "Bits",
            result.widest(),
            result.widest(),
        ),
        "<<" | ">>" | ">>>" => (Operator::Sor, SHIFTS, "Shift", result, Kind::Long),
        _ => (Operator::Aor, ARITHMETIC, "Arithmetic", result, result),
    };
    if !result.is_numeric() && result != Kind::Boolean {
        return None;
    }
    let method = method(family, place.operator())?;
    let [result, left, right] = [result, left, right].map(Kind::keyword);
    let open = format!("(({result}) Witness{class}.{method}(({left}) (");
    let variants = others(family, place.operator())
        .filter_map(|(number, new)| place.with_operator(number, mutator, new));
    Some(Site {
        schema: Schema::split(place.node, open, format!("), ({right}) ("), "), #))"),
        variants: variants.collect(),
    })
}

pub(super) fn unary<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let result = Some(place.fact().own.kind).filter(|kind| kind.is_numeric())?;
    let family = if result.is_integral() {
        UNARY
    } else {
        &UNARY[..2]
    };
    let method = method(family, place.operator())?;
    let sign = place.node.child_by_field_name("operator")?;
    let operand = &place.syntax.text[sign.end_byte()..place.node.end_byte()];
    let variants = others(family, place.operator()).map(|(number, new)| {
        let space = if first_char(operand) == first_char(new) {
            " "
        } else {
            ""
        };
        place.variant(
            number,
            Operator::Oru,
            format!("{new}{space}{operand}"),
            format!("{} {new}", place.operator()),
        )
    });
    let open = format!(
        "(({}) WitnessUnary.{method}(({}) (",
        result.keyword(),
        result.widest().keyword()
    );
    Some(Site {
        schema: Schema::split(place.node, open, "", "), #))"),
        variants: variants.collect(),
    })
}

fn method(family: Family, operator: &str) -> Option<&'static str> {
    family
        .iter()
        .find(|(symbol, _)| *symbol == operator)
        .map(|(_, method)| *method)
}

fn others(family: Family, operator: &str) -> impl Iterator<Item = (u8, &'static str)> {
    (0..)
        .zip(family)
        .map(|(number, (symbol, _))| (number, *symbol))
        .filter(move |(_, symbol)| *symbol != operator)
}
