//! SOR, shift operator replacement.

use crate::context::NodeContext;
use crate::facts::Kind;
use crate::operator::{Definition, Manual};
use crate::schemata::Family;
use crate::site::Site;

pub(super) static DEFINITION: Definition = Definition {
    name: "SOR",
    is_default: true,
    manual: Manual {
        changes: "A shift to each of the others",
        example: "int c = a >> b;",
        mutants: &["a << b", "a >>> b"],
        infected_when: "The result differs",
    },
    nodes: &["binary_expression"],
    site,
    ..Definition::USUAL
};

pub(super) const FAMILY: Family = Family {
    class: "Shift",
    members: &[("<<", "shl"), (">>", "shr"), (">>>", "ushr")],
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    FAMILY.binary_site(context, context.fact().own.kind, Kind::Long)
}
