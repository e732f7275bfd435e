//! JUMPS, deletion of a jump. Major counts it as STD, and the paper's operators leave it out.

use crate::context::NodeContext;
use crate::facts::Flag;
use crate::operator::{Definition, Effect, Manual};
use crate::schemata;
use crate::site::Site;

pub(super) static DEFINITION: Definition = Definition {
    name: "JUMPS",
    manual: Manual {
        changes: "Deletes `return`, `break` or `continue` where the method stays valid. Results call it `STD`",
        example: "while (p) break;",
        mutants: &[";"],
        infected_when: "Unknown",
    },
    nodes: &["return_statement", "break_statement", "continue_statement"],
    reported_as: Some("STD"),
    effect: Effect::Deletes,
    site,
    ..Definition::USUAL
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let keyword = context.node.kind().trim_end_matches("_statement");
    let is_deletable = context.fact().is(Flag::Deletable);
    is_deletable.then(|| schemata::deleted_statement(context, &keyword.to_uppercase()))
}
