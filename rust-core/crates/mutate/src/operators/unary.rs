//! ORU, unary operator replacement.

use crate::context::NodeContext;
use crate::facts::Flag;
use crate::operator::{Definition, Manual};
use crate::schemata::Family;
use crate::site::{Replacement, Site, Variant};
use crate::syntax::first_char;

pub(super) static DEFINITION: Definition = Definition {
    name: "ORU",
    is_default: true,
    manual: Manual {
        changes: "A unary `+ - ~` to each of the others that its type allows",
        example: "int c = -a;",
        mutants: &["+a", "~a"],
        infected_when: "The result differs",
    },
    nodes: &["unary_expression"],
    site,
    ..Definition::USUAL
};

pub(super) const FAMILY: Family = Family {
    class: "Unary",
    members: &[("+", "plus"), ("-", "minus"), ("~", "invert")],
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let (fact, symbol) = (context.fact(), context.symbol());
    let (method, result) = (FAMILY.method(symbol)?, fact.own.kind);
    if !result.is_numeric() || fact.is(Flag::Literal) {
        return None;
    }
    let sign = context.node.child_by_field_name("operator")?;
    let operand = &context.syntax.text[sign.end_byte()..context.node.end_byte()];
    let allowed = |(_, new): &(u8, &str)| *new != "~" || result.is_integral();
    let variants = FAMILY.others(symbol).filter(allowed).map(|(number, new)| {
        // `+-a` must become `- -a`, and not a decrement.
        let fuses = first_char(operand) == first_char(new);
        let after = format!("{new}{}{operand}", if fuses { " " } else { "" });
        Variant {
            replacement: Replacement::UnaryOperator,
            ..context.variant(context.node, number, after, format!("{symbol} {new}"))
        }
    });
    let (result, operand) = (result.keyword(), result.widest().keyword());
    let open = format!("(({result}) {method}(({operand}) (");
    Some(Site::split(context.node, open, "", "), #))").with(variants))
}
