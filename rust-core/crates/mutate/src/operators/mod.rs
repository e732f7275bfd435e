//! The operators. Each gives the site that it makes of a node, if it makes one.
//!
//! Every schema holds each operand once, and passes it through a cast or a `&&`. That makes the
//! argument a standalone expression, which javac types once instead of once for each nesting level.
//! Expression schemata are parenthesised, so that a lambda's body never becomes a statement.

mod arithmetic;
mod conditional;
mod deletion;
mod literal;
mod relational;
mod value;

use super::place::Place;
use super::site::Site;
pub(crate) use literal::is_literal;
pub(crate) use relational::carried_literal;
pub(crate) use value::site as value_site;

/// The site of every operator but EVR, which depends on the others' results.
pub(crate) fn site<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let site = match (place.node.kind(), place.operator()) {
        _ if is_literal(place.facts.of(place.node)) => literal::site(place),
        ("binary_expression", "&&" | "||") => conditional::connective(place),
        ("binary_expression", "==" | "!=" | "<" | "<=" | ">" | ">=") => relational::site(place),
        ("binary_expression", _) => arithmetic::binary(place),
        ("unary_expression", _) => arithmetic::unary(place),
        ("identifier" | "field_access" | "method_invocation", _) => conditional::simple(place),
        ("expression_statement", _) => deletion::statement(place),
        ("return_statement" | "break_statement" | "continue_statement", _) => deletion::jump(place),
        _ => None,
    };
    let mut site = site?;
    site.variants
        .retain(|variant| place.mutators.has(variant.operator));
    Some(site).filter(|site| !site.variants.is_empty())
}

/// Text that goes before a boolean site, so that its constant variant skips the operands.
fn guard(variant: u8, value: bool) -> String {
    if value {
        format!("!WitnessSwitch.enters(#, {variant}) || ")
    } else {
        format!("WitnessSwitch.enters(#, {variant}) && ")
    }
}
