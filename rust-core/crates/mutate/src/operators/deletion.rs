//! STD: a call, an assignment, an increment or a jump is left out.

use crate::Operator;
use crate::facts::{Flag, Kind};
use crate::place::Place;
use crate::site::{Schema, Site, Skips, Variant};
use crate::syntax::{children, is_method, operator, parts};
use tree_sitter::Node;

pub(super) fn statement<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let expression = parts(place.node)
        .next()
        .filter(|_| place.fact().is(Flag::Deletable))?;
    let (change, target) = match expression.kind() {
        "method_invocation" => ("CALL", None),
        "assignment_expression" => ("ASSIGN", expression.child_by_field_name("left")),
        "update_expression" if children(expression).any(|token| token.kind() == "++") => {
            ("INC", parts(expression).next())
        }
        "update_expression" => ("DEC", parts(expression).next()),
        _ => return None,
    };
    let Some(target) = target.filter(|target| can_read_first(place, *target)) else {
        let mut site = unmeasured(place, Operator::Std, change);
        site.schema = site.schema.or_checking(0, null_check(place, expression));
        return Some(site);
    };
    let own = place.facts.of(target).own;
    let kind = if own.is_primitive() {
        own.kind.widest()
    } else {
        Kind::Reference
    };
    let (name, keyword) = (
        place.syntax.tokens(target),
        if kind == Kind::Reference {
            "java.lang.Object"
        } else {
            kind.keyword()
        },
    );
    let open = format!("{{ if (WitnessSwitch.enters(#, 0)) {{ {keyword} witness$# = {name}; ");
    let close = format!(" WitnessValue.stored(witness$#, ({keyword}) {name}, #); }} }}");
    let concatenates = operator(expression) == "+=" && !own.kind.is_numeric();
    let skips = match expression.child_by_field_name("right") {
        _ if concatenates => Skips::Effects,
        Some(value) => place.skipping(value),
        None => Skips::EffectFree,
    };
    Some(Site {
        schema: Schema::around(place.node, open, close),
        variants: vec![deleted(place, Operator::Std, change, skips)],
    })
}

pub(super) fn jump<'t>(place: &Place<'_, 't>) -> Option<Site<'t>> {
    let keyword = place
        .node
        .kind()
        .trim_end_matches("_statement")
        .to_uppercase();
    place
        .fact()
        .is(Flag::Deletable)
        .then(|| unmeasured(place, Operator::Jumps, &keyword))
}

fn unmeasured<'t>(place: &Place<'_, 't>, mutator: Operator, change: &str) -> Site<'t> {
    let schema = Schema::around(place.node, "{ if (WitnessSwitch.keeps(#)) ", " }");
    Site {
        schema,
        variants: vec![deleted(place, mutator, change, Skips::Effects)],
    }
}

/// `Objects.requireNonNull` does nothing to a variable that is not null, and neither does its mutant.
fn null_check(place: &Place, call: Node) -> Option<Schema> {
    let callee = place.facts.of(call).callee;
    let owner = place.syntax.word(call, "object");
    if !callee.starts_with("java.util.Objects#requireNonNull(")
        || !["", "Objects", "java.util.Objects"].contains(&&*owner)
    {
        return None;
    }
    let mut arguments = parts(call.child_by_field_name("arguments")?);
    let is_inert = |node: &Node| {
        let fact = place.facts.of(*node);
        fact.is(Flag::Inert) && !fact.own.is_primitive()
    };
    let checked = arguments.next().filter(is_inert)?;
    arguments.all(|message| is_inert(&message)).then_some(())?;
    let name = place.syntax.text_of(checked);
    (checked.kind() == "identifier").then(|| {
        let note = format!("WitnessAgreement.note({name} == null, #);");
        Schema::around(
            place.node,
            format!("{{ {note} if (WitnessSwitch.keeps(#)) "),
            " }",
        )
    })
}

fn deleted<'t>(
    place: &Place<'_, 't>,
    mutator: Operator,
    change: &str,
    skips: Skips,
) -> Variant<'t> {
    let nothing = if place.parent().kind() == "switch_rule" {
        "{}"
    } else {
        ";"
    };
    Variant {
        skips,
        ..place.variant(0, mutator, nothing.to_owned(), change.to_owned())
    }
}

/// Whether the variable can be read before it is assigned, at no risk. An initialiser may not read
/// a field declared after it, nor a constructor any field before it calls `super`.
fn can_read_first(place: &Place, target: Node) -> bool {
    let plain = target.kind() == "identifier"
        || target.kind() == "field_access" && place.syntax.word(target, "object") == "this";
    let member = place.at(place.above().member);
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
        && place.facts.of(target).own.kind != Kind::Void
        && is_method(member)
        && !before_super(&member)
}
