//! An input for which a mutant and the original give different values.

use super::MutantContext;
use super::condition::{Condition, is_in_name};
use crate::Mutant;
use crate::syntax::{is_field, operands, operator};

/// A longer expression gives a condition that nobody would read.
const LONGEST_EXPRESSION: usize = 1000;
/// Further operands of the enclosing condition are added only while the whole text stays this
/// short.
const LONGEST_WITH_CONTEXT: usize = 100;

pub struct Input {
    /// A Java condition that is enough to tell the two apart, though other inputs may do so too.
    pub condition: String,
    /// Whether the input lies past a boundary that the code checks, where valid data seldom goes.
    pub is_past_boundary: bool,
    /// The reason why there is probably no such input, if there is one.
    pub doubt: Option<&'static str>,
}

impl Input {
    /// Asks the mutant's operator for an input.
    pub fn of<'a>(mutant: &'a Mutant, context: &MutantContext<'a>) -> Option<Self> {
        let is_readable = mutant.before.len() <= LONGEST_EXPRESSION;
        is_readable.then(|| (mutant.operator.0.input)(mutant, context))?
    }

    /// Completes the condition under which the mutated node itself gives another value.
    pub(crate) fn new<'a>(
        own: Condition<'a>,
        is_past_boundary: bool,
        context: &MutantContext<'a>,
    ) -> Self {
        let ends_loop = context.outwards().next().is_some_and(|(inner, outer)| {
            outer.kind() == "for_statement" && is_field(outer, "condition", inner)
        });
        let condition = with_context(own, context);
        let loop_ends_first =
            (is_past_boundary && ends_loop).then_some("the loop ends before that");
        Self {
            is_past_boundary,
            doubt: loop_ends_first.or(condition.doubt()),
            condition: condition.to_string(),
        }
    }

    /// The input for a mutant that is `true` or `false`: one that gives the original the other value.
    pub(crate) fn against_constant<'a>(
        mutant: &'a Mutant,
        context: &MutantContext<'a>,
    ) -> Option<Self> {
        let constant: bool = mutant.after.trim().parse().ok()?;
        let own = Condition::of(context.syntax, context.node, !constant);
        Some(Self::new(own, false, context))
    }
}

/// Adds the later operands of the enclosing `&&` and `||`, which could overrule the difference.
/// One that shares a name with the condition is left out, since the two may contradict each other.
fn with_context<'a>(mut condition: Condition<'a>, context: &MutantContext<'a>) -> Condition<'a> {
    let names = |text: &str| -> Vec<String> {
        let words = text.split(|c| !is_in_name(c));
        let names = words.filter(|word| word.starts_with(char::is_alphabetic) && *word != "null");
        names.map(str::to_owned).collect()
    };
    let own = names(&condition.to_string());
    for (inner, outer) in context.outwards() {
        match (outer.kind(), operator(outer), operands(outer)) {
            (_, symbol @ ("&&" | "||"), Some((left, right))) if left == inner => {
                let text = context.syntax.text_of(right);
                if condition.to_string().len() + text.len() <= LONGEST_WITH_CONTEXT
                    && !names(text).iter().any(|name| own.contains(name))
                {
                    condition = condition.and(Condition::of(context.syntax, right, symbol == "&&"));
                }
            }
            ("binary_expression" | "unary_expression" | "parenthesized_expression", ..) => {}
            _ => break,
        }
    }
    condition
}
