//! AOR, arithmetic operator replacement.

use crate::context::NodeContext;
use crate::operator::{Definition, Manual};
use crate::schemata::Family;
use crate::site::Site;

pub(super) static DEFINITION: Definition = Definition {
    name: "AOR",
    is_default: true,
    manual: Manual {
        changes: "A numeric `+ - * / %` to each of the others",
        example: "int c = a + b;",
        mutants: &["a % b", "a * b", "a - b", "a / b"],
        infected_when: "The result differs, or only one of the two throws",
    },
    nodes: &["binary_expression"],
    site,
    ..Definition::USUAL
};

pub(super) const FAMILY: Family = Family {
    class: "Arithmetic",
    members: &[
        ("%", "rem"),
        ("*", "mul"),
        ("+", "add"),
        ("-", "sub"),
        ("/", "div"),
    ],
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let result = context.fact().own.kind;
    FAMILY.binary_site(context, result, result)
}
