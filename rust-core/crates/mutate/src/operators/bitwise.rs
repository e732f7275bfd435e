//! LOR, logical operator replacement, for the operators that evaluate both operands.

use crate::context::NodeContext;
use crate::operator::{Definition, Manual};
use crate::schemata::Family;
use crate::site::Site;

pub(super) static DEFINITION: Definition = Definition {
    name: "LOR",
    is_default: true,
    manual: Manual {
        changes: "`& | ^` to each of the others",
        example: "int c = a & b;",
        mutants: &["a ^ b", "a | b"],
        infected_when: "The result differs",
    },
    nodes: &["binary_expression"],
    site,
    ..Definition::USUAL
};

pub(super) const FAMILY: Family = Family {
    class: "Bits",
    members: &[("&", "and"), ("^", "xor"), ("|", "or")],
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let operands = context.fact().own.kind.widest();
    FAMILY.binary_site(context, operands, operands)
}
