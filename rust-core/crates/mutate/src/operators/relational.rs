//! ROR, relational operator replacement: a comparison becomes the three others that together
//! subsume the rest.

use crate::Mutant;
use crate::advice::{ANY, Condition, GREATER, Input, LESS, MutantContext, Term, outcomes};
use crate::context::NodeContext;
use crate::facts::Kind;
use crate::operator::{Definition, Manual};
use crate::schemata::comparison::{self, CONSTANT, Comparison};
use crate::schemata::{self, guard};
use crate::site::Site;
use crate::site::boolean::{LEFT, RIGHT};
use crate::syntax::{Syntax, descendants, operands, operator, without_parentheses};

pub(super) static DEFINITION: Definition = Definition {
    name: "ROR",
    is_default: true,
    manual: Manual {
        changes: "A comparison to those that subsume the rest. One of references, such as `o == null`, becomes a constant",
        example: "boolean r = a < b;",
        mutants: &["a != b", "a <= b", "false"],
        infected_when: "The comparison differs. It is unknown where the mutant would skip an operand that may have an effect",
    },
    nodes: &["binary_expression"],
    input,
    site,
    ..Definition::USUAL
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let (old, symbol) = (Comparison::named(context.symbol())?, context.symbol());
    match comparison::compared_as(context.node, context.facts)? {
        Kind::Boolean => booleans(context, old.constant),
        Kind::Reference => schemata::constant_condition(context, &[symbol == "!="], symbol),
        _ => {
            let with = |new| context.with_operator(Comparison::named(new)?.variant, new);
            let constant = (context.fact().allows(old.constant.into()))
                .then(|| context.constant(CONSTANT, old.constant, symbol));
            let variants = old.neighbours.into_iter().filter_map(with).chain(constant);
            Some(comparison::site(context)?.with(variants))
        }
    }
}

/// `a == b` and `a != b` of booleans become a constant, or one of their operands.
fn booleans<'t>(context: &NodeContext<'_, 't>, constant: bool) -> Option<Site<'t>> {
    let (left, right) = operands(context.node)?;
    let variants = [
        context.constant(constant.into(), constant, context.symbol()),
        context.with_operand(LEFT, left, context.skipping(right)),
        context.with_operand(RIGHT, right, context.skipping(left)),
    ];
    let variants = (variants.into_iter()).filter(|variant| context.fact().allows(variant.number));
    let method = if constant { "different" } else { "same" };
    let guard = guard(constant.into(), constant);
    let open = format!("({guard}WitnessLogic.{method}(WitnessSwitch.runs(#, {RIGHT}) && (");
    let middle = format!("), WitnessSwitch.runs(#, {LEFT}) && (");
    Some(Site::split(context.node, open, middle, "), #))").with(variants))
}

fn input<'a>(mutant: &'a Mutant, context: &MutantContext<'a>) -> Option<Input> {
    Input::against_constant(mutant, context).or_else(|| {
        let condition = difference(context, mutant.after.trim())?;
        let holds_for = outcomes(operator(context.node))?;
        let is_past_boundary = matches!(condition.0[..],
            [Term::Comparison(_, side @ (LESS | GREATER), _)] if holds_for & side == 0);
        Some(Input::new(condition, is_past_boundary, context))
    })
}

/// The condition under which the comparison differs from `after`: another comparison or, if it
/// compares booleans, one of its operands.
fn difference<'a>(context: &MutantContext<'a>, after: &str) -> Option<Condition<'a>> {
    let (syntax, (left, right)) = (context.syntax, operands(context.node)?);
    let symbol = operator(context.node);
    for (kept, dropped) in [(left, right), (right, left)] {
        if after == syntax.text_of(kept) {
            return Some(Condition::of(syntax, dropped, symbol == "!="));
        }
    }
    let source = format!("class A {{ boolean a = {after}; }}");
    let mutated = Syntax::parse(&source);
    let value = descendants(mutated.root()).find_map(|node| node.child_by_field_name("value"))?;
    let set = outcomes(symbol)? ^ outcomes(operator(without_parentheses(value)))?;
    let term = Term::Comparison(syntax.text_of(left), set, syntax.text_of(right));
    (set != 0 && set != ANY).then(|| Condition(vec![term]))
}
