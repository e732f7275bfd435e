//! EVR, expression value replacement.

use crate::Mutant;
use crate::advice::{Input, MutantContext};
use crate::context::NodeContext;
use crate::facts::{Flag, Kind};
use crate::operator::{Definition, Effect, Manual};
use crate::schemata;
use crate::site::Site;
use crate::syntax::{operator, parts};
use tree_sitter::Node;
use witness_base::text::Prose;

pub(super) static DEFINITION: Definition = Definition {
    name: "EVR",
    manual: Manual {
        changes: "A stored or returned value to its type's default, if the statement has no other mutant",
        example: "String t = s;",
        mutants: &["null"],
        infected_when: "A primitive value is not the default. For a reference it is unknown",
    },
    nodes: &[
        "variable_declarator",
        "return_statement",
        "expression_statement",
        "assignment_expression",
    ],
    effect: Effect::Replaces,
    is_fallback: true,
    input: Input::against_constant,
    advice,
    site,
    ..Definition::USUAL
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let value = stored_value(context)?;
    let fact = context.facts.of(value);
    let eligible = fact.is(Flag::Replaceable) && !fact.is(Flag::Frozen) && !fact.is(Flag::Literal);
    if !eligible || value.kind() == "array_initializer" || fact.own.kind == Kind::Void {
        return None;
    }
    let kind = match (fact.own.is_primitive(), fact.target.is_primitive()) {
        (true, _) => fact.own.kind,
        (false, true) => fact.target.kind,
        (false, false) => Kind::Reference,
    };
    let keyword = kind.keyword();
    let default = match kind {
        Kind::Boolean => "false".to_owned(),
        Kind::Reference => "null".to_owned(),
        Kind::Long => "0L".to_owned(),
        Kind::Float => "0.0F".to_owned(),
        Kind::Double => "0.0".to_owned(),
        Kind::Int => "0".to_owned(),
        _ if fact.target.is_primitive() => "0".to_owned(),
        _ => format!("({keyword}) 0"),
    };
    let variant = context.substitute(value, 0, default.clone(), format!("{keyword} DEFAULT"));
    let site = if fact.own.is_primitive() {
        let widest = kind.widest().keyword();
        let open =
            format!("(WitnessSwitch.enters(#, 0) ? ({keyword}) WitnessValue.value(({widest}) (");
        Site::around(value, open, format!("), #) : ({keyword}) {default})"))
    } else if kind == Kind::Reference {
        // Passing a reference through a hook could change how its type is inferred.
        schemata::replaced_expression(value, &default)?
    } else {
        schemata::replaced_expression(value, &format!("({keyword}) {default}"))?
    };
    Some(site.with([variant]))
}

/// The value that a declarator, a plain assignment or a `return` stores or returns.
fn stored_value<'t>(context: &NodeContext<'_, 't>) -> Option<Node<'t>> {
    let assigns = |node: &Node| node.kind() == "assignment_expression" && operator(*node) == "=";
    let holder = match context.node.kind() {
        "variable_declarator" | "return_statement" => context.node,
        "expression_statement" => parts(context.node).next().filter(assigns)?,
        _ if context.parent().kind() == "for_statement" => Some(context.node).filter(assigns)?,
        _ => return None,
    };
    parts(holder).last()
}

fn advice(mutant: &Mutant, _: Option<&MutantContext>) -> Prose {
    let words = "In every test {} is {}. Add one with another value";
    Prose::new(words, &[&mutant.before, &mutant.after])
}
