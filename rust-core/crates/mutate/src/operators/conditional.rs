//! COR, conditional operator replacement: `&&` and `||` lose an operand, become a constant or become
//! a comparison, and a simple condition becomes a constant.

use crate::Mutant;
use crate::advice::{Condition, Input, MutantContext};
use crate::context::NodeContext;
use crate::facts::{Flag, Kind};
use crate::operator::{Definition, Manual};
use crate::schemata::{self, guard};
use crate::site::boolean::{EAGER, LEFT, RIGHT};
use crate::site::{Site, Skips};
use crate::syntax::{is_field, operands, operator};

pub(super) static DEFINITION: Definition = Definition {
    name: "COR",
    is_default: true,
    manual: Manual {
        changes: "`&&` and `||`; a name, field or call that is the whole condition of an `if` or `?:`, to `true` and `false`",
        example: "boolean r = p && q;",
        mutants: &["false", "p", "q", "p == q"],
        infected_when: "The condition differs. It is unknown where the mutant would run or skip an operand that may have an effect",
    },
    nodes: &[
        "binary_expression",
        "identifier",
        "field_access",
        "method_invocation",
    ],
    input,
    site,
    ..Definition::USUAL
};

fn site<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    match context.symbol() {
        "&&" | "||" => connective(context),
        "" if is_whole_condition(context) => {
            schemata::constant_condition(context, &[false, true], "condition")
        }
        _ => None,
    }
}

/// Whether the node is the whole condition of an `if`, under parentheses and `!` or not, or the
/// bare condition of `?:`.
fn is_whole_condition(context: &NodeContext) -> bool {
    let mut inner = context.node;
    for &outer in context.ancestors().iter().rev() {
        let decides = outer.kind() == "if_statement"
            || outer.kind() == "ternary_expression" && inner == context.node;
        if decides && is_field(outer, "condition", inner) {
            return context.fact().own.kind == Kind::Boolean;
        }
        if outer.kind() != "parenthesized_expression" && operator(outer) != "!" {
            break;
        }
        inner = outer;
    }
    false
}

fn connective<'t>(context: &NodeContext<'_, 't>) -> Option<Site<'t>> {
    let (node, symbol) = (context.node, context.symbol());
    let (left, right) = operands(node).filter(|_| context.fact().own.kind == Kind::Boolean)?;
    // The constant variant is the value with which the left operand short-circuits.
    let constant = symbol == "||";
    let (name, eager) = if constant {
        ("or", "!=")
    } else {
        ("and", "==")
    };
    // An operand whose pattern binding is used elsewhere can be neither left out nor wrapped.
    let [binds, left_binds, right_binds] =
        [node, left, right].map(|node| context.facts.of(node).is(Flag::BindsPattern));

    let right_skips = match context.skipping(right) {
        Skips::Effects => Skips::RightEffects,
        harmless => harmless,
    };
    let candidates = [
        (context.with_operator(EAGER, eager)).filter(|_| !left_binds && !right_binds),
        (!binds).then(|| context.constant(constant.into(), constant, symbol)),
        (!right_binds).then(|| context.with_operand(LEFT, left, right_skips)),
        (!left_binds).then(|| context.with_operand(RIGHT, right, context.skipping(left))),
    ];
    let variants = candidates.into_iter().flatten();
    let variants = variants.filter(|variant| context.fact().allows(variant.number));

    let runs_left = format!("WitnessSwitch.runs(#, {RIGHT})");
    let (left_start, left_end) = match left_binds {
        true => ("(".to_owned(), ")"),
        false => (format!("WitnessLogic.{name}Left({runs_left} && ("), "), #)"),
    };
    let runs_right = match constant {
        true => format!("WitnessSwitch.runs(#, {LEFT}) &&"),
        false => format!("!WitnessSwitch.runs(#, {LEFT}) ||"),
    };
    let (right_start, right_end) = match right_binds {
        true => ("(".to_owned(), ")"),
        false => (
            format!("({runs_right} WitnessLogic.{name}Right(WitnessLogic.held(#), (boolean) ("),
            "), #))",
        ),
    };
    let guard = guard(constant.into(), constant);
    let site = Site::split(
        node,
        format!("({guard}{left_start}"),
        format!("{left_end} {symbol} {right_start}"),
        format!("{right_end})"),
    );

    // A right operand that can do no harm may always be evaluated, which checks the eager variant.
    let right = context.facts.of(right);
    let check = (right.is(Flag::Inert) && right.own.is_primitive() && !left_binds).then(|| {
        let open = format!("({guard}WitnessAgreement.{name}({runs_left} && (");
        Site::split(node, open, "), (boolean) (", "), #))")
    });
    Some(site.with(variants).checked_by(EAGER, check))
}

fn input<'a>(mutant: &'a Mutant, context: &MutantContext<'a>) -> Option<Input> {
    Input::against_constant(mutant, context).or_else(|| {
        let (syntax, (left, right)) = (context.syntax, operands(context.node)?);
        // With this value an operand leaves the result to the other one.
        let neutral = operator(context.node) == "&&";
        let (a, b) = match mutant.after.trim() {
            after if after == syntax.text_of(left) => (neutral, !neutral),
            after if after == syntax.text_of(right) => (!neutral, neutral),
            _ => (!neutral, !neutral),
        };
        let condition = Condition::of(syntax, left, a).and(Condition::of(syntax, right, b));
        Some(Input::new(condition, false, context))
    })
}
