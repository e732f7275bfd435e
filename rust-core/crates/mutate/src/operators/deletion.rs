//! STD, statement deletion.

use crate::Mutant;
use crate::advice::{self, MutantContext};
use crate::context::NodeContext;
use crate::facts::{Flag, Kind};
use crate::operator::{Definition, Effect, Manual};
use crate::schemata;
use crate::site::{Site, Skips};
use crate::syntax::{children, is_method, operator, parts};
use tree_sitter::Node;
use witness_base::text::Prose;

pub(super) static DEFINITION: Definition = Definition {
    name: "STD",
    is_default: true,
    manual: Manual {
        changes: "Deletes a call, an assignment, `++` or `--`",
        example: "list.clear();",
        mutants: &[";"],
        infected_when: "An assigned variable changes. For a call, or an assignment to an array element or to another object, it is unknown",
    },
    nodes: &["expression_statement"],
    effect: Effect::Deletes,
    advice,
    site,
    ..Definition::USUAL
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let expression = (parts(context.node).next()).filter(|_| context.fact().is(Flag::Deletable))?;
    let (change, target) = match expression.kind() {
        "method_invocation" => ("CALL", None),
        "assignment_expression" => ("ASSIGN", expression.child_by_field_name("left")),
        "update_expression" if children(expression).any(|token| token.kind() == "++") => {
            ("INC", parts(expression).next())
        }
        "update_expression" => ("DEC", parts(expression).next()),
        _ => return None,
    };
    Some(
        match target.filter(|target| can_read_first(context, *target)) {
            Some(target) => assignment(context, expression, target, change),
            None => schemata::deleted_statement(context, change)
                .checked_by(0, null_check(context, expression)),
        },
    )
}

/// A site that compares the variable `target` before and after the statement.
fn assignment<'t>(
    context: &NodeContext<'_, 't>,
    expression: Node,
    target: Node,
    change: &str,
) -> Site<'t> {
    let (name, own) = (context.syntax.tokens(target), context.facts.of(target).own);
    let kind = match own.is_primitive() {
        true => own.kind.widest().keyword(),
        false => "java.lang.Object",
    };
    let open = format!("{{ if (WitnessSwitch.enters(#, 0)) {{ {kind} witness$# = {name}; ");
    let close = format!(" WitnessValue.stored(witness$#, ({kind}) {name}, #); }} }}");
    let concatenates = operator(expression) == "+=" && !own.kind.is_numeric();
    let skips = match expression.child_by_field_name("right") {
        _ if concatenates => Skips::Effects,
        Some(value) => context.skipping(value),
        None => Skips::EffectFree,
    };
    Site::around(context.node, open, close).with([context.deletion(change, skips)])
}

/// `Objects.requireNonNull` does nothing to a variable that is not null, and neither does its mutant.
fn null_check<'t>(context: &NodeContext<'_, 't>, call: Node) -> Option<Site<'t>> {
    let callee = context.facts.of(call).callee;
    let owner = context.syntax.word(call, "object");
    if !callee.starts_with("java.util.Objects#requireNonNull(")
        || !["", "Objects", "java.util.Objects"].contains(&&*owner)
    {
        return None;
    }
    let mut arguments = parts(call.child_by_field_name("arguments")?);
    let is_inert = |node: &Node| {
        let fact = context.facts.of(*node);
        fact.is(Flag::Inert) && !fact.own.is_primitive()
    };
    let checked = arguments.next().filter(is_inert)?;
    arguments.all(|message| is_inert(&message)).then_some(())?;
    let name = context.syntax.text_of(checked);
    let open = format!("{{ WitnessAgreement.note({name} == null, #); if (WitnessSwitch.keeps(#)) ");
    (checked.kind() == "identifier").then(|| Site::around(context.node, open, " }"))
}

/// Whether the variable can be read before it is assigned, at no risk. An initialiser may not read
/// a field declared after it, nor a constructor any field before it calls `super`.
fn can_read_first(context: &NodeContext, target: Node) -> bool {
    let plain = target.kind() == "identifier"
        || target.kind() == "field_access" && context.syntax.word(target, "object") == "this";
    let member = context.at(context.above().member);
    let before_super = |method: &Node| {
        let mut statements = method
            .child_by_field_name("body")
            .into_iter()
            .flat_map(parts);
        method.kind() != "method_declaration"
            && statements.any(|later| {
                later.kind() == "explicit_constructor_invocation"
                    && later.end_byte() > target.start_byte()
            })
    };
    plain
        && context.facts.of(target).own.kind != Kind::Void
        && is_method(member)
        && !before_super(&member)
}

fn advice(mutant: &Mutant, context: Option<&MutantContext>) -> Prose {
    let variable = context.and_then(|context| {
        let target = parts(context.node).next()?.child_by_field_name("left")?;
        Some(context.syntax.text_of(target))
    });
    let words =
        "In every test {} already has the value that this stores. Add one in which it changes";
    match variable {
        Some(variable) => Prose::new(words, &[variable]),
        None => advice::ask_for_other_values(mutant, context),
    }
}
