//! An input for which a mutant and the original give different values.

use super::condition::{
    ANY, Condition, EQUAL, GREATER, LESS, Term, is_in_name, operands, outcomes,
};
use super::scene::Scene;
use crate::Mutant;
use crate::Operator;
use crate::syntax::{Syntax, descendants, is_field, operator, without_parentheses};

/// A longer expression gives a condition that nobody would read.
const LONGEST_EXPRESSION: usize = 1000;
/// The rest of the enclosing condition is named while the whole stays this short.
const LONGEST_WITH_CONTEXT: usize = 100;

pub struct Input {
    /// As Java. It is enough to tell the two apart, though other inputs may be too.
    pub condition: String,
    /// It lies past a boundary that the code checks, where valid data seldom goes.
    pub is_remote: bool,
    /// Why there is probably no such input.
    pub doubt: Option<&'static str>,
}

impl Input {
    pub fn of<'a>(mutant: &'a Mutant, scene: &Scene<'a>) -> Option<Self> {
        if mutant.before.len() > LONGEST_EXPRESSION {
            return None;
        }
        let (syntax, after) = (scene.syntax, mutant.after.trim());
        let own = match (mutant.operator, after) {
            (Operator::Ror | Operator::Cor | Operator::Evr, "true" | "false") => {
                Condition::of(syntax, scene.node, after == "false")
            }
            (Operator::Cor, _) => connective(scene, after)?,
            (Operator::Ror, _) => comparison(scene, after)?,
            (Operator::Lvr, _) => bound(scene, after)?,
            _ => return None,
        };
        let is_remote = mutant.operator == Operator::Ror
            && !matches!(after, "true" | "false")
            && matches!(own.0[..], [Term::Comparison(_, LESS | GREATER, _)])
            && outcomes(operator(scene.node))? & set_of(&own) == 0;
        let ends_loop = scene.steps().next().is_some_and(|(inner, outer)| {
            outer.kind() == "for_statement" && is_field(outer, "condition", inner)
        });
        let condition = with_context(own, scene);
        Some(Self {
            is_remote,
            doubt: (is_remote && ends_loop)
                .then_some("the loop ends before that")
                .or(condition.doubt()),
            condition: condition.to_string(),
        })
    }
}

fn set_of(condition: &Condition) -> u8 {
    match condition.0[..] {
        [Term::Comparison(_, set, _)] => set,
        _ => ANY,
    }
}

/// `a && b` or `a || b` made one operand, or a comparison of the two.
fn connective<'a>(scene: &Scene<'a>, after: &str) -> Option<Condition<'a>> {
    let (syntax, (left, right)) = (scene.syntax, operands(scene.node)?);
    let neutral = operator(scene.node) == "&&";
    let (a, b) = match after {
        _ if after == syntax.text_of(left) => (neutral, !neutral),
        _ if after == syntax.text_of(right) => (!neutral, neutral),
        _ => (!neutral, !neutral),
    };
    Some(Condition::of(syntax, left, a).and(Condition::of(syntax, right, b)))
}

/// A comparison made another one or, if it compares booleans, one of its operands.
fn comparison<'a>(scene: &Scene<'a>, after: &str) -> Option<Condition<'a>> {
    let (syntax, (left, right)) = (scene.syntax, operands(scene.node)?);
    let symbol = operator(scene.node);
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

/// The literal on the right of a comparison made another number.
fn bound<'a>(scene: &Scene<'a>, after: &'a str) -> Option<Condition<'a>> {
    let (literal, parent) = scene.steps().next()?;
    let set = outcomes(operator(parent)).filter(|_| is_field(parent, "right", literal))?;
    let subject = scene.syntax.field(parent, "left");
    let before = scene.syntax.text_of(literal);
    let number = |text: &str| {
        let digits = text.trim_end_matches(['l', 'L', 'f', 'F', 'd', 'D']);
        digits.replace('_', "").parse::<f64>().ok()
    };
    let (old, new) = (number(before)?, number(after)?);
    let (towards_new, towards_old) = if new < old {
        (LESS, GREATER)
    } else {
        (GREATER, LESS)
    };
    let differs_at_old = (set & EQUAL == 0) != (set & towards_old == 0);
    let terms = if differs_at_old {
        vec![Term::Comparison(subject, EQUAL, before)]
    } else if (old - new).abs() == 1.0 {
        vec![Term::Comparison(subject, EQUAL, after)]
    } else {
        vec![
            Term::Comparison(subject, towards_new, before),
            Term::Comparison(subject, towards_old | EQUAL, after),
        ]
    };
    Some(Condition(terms))
}

/// Adds the later operands of the enclosing `&&` and `||`, which could overrule the difference.
/// One that shares a name with the condition is left out, since the two may contradict each other.
fn with_context<'a>(mut condition: Condition<'a>, scene: &Scene<'a>) -> Condition<'a> {
    let names = |text: &str| -> Vec<String> {
        let words = text.split(|c| !is_in_name(c));
        let names = words.filter(|word| word.starts_with(char::is_alphabetic) && *word != "null");
        names.map(str::to_owned).collect()
    };
    let own = names(&condition.to_string());
    for (inner, outer) in scene.steps() {
        match (outer.kind(), operator(outer), operands(outer)) {
            (_, symbol @ ("&&" | "||"), Some((left, right))) if left == inner => {
                let text = scene.syntax.text_of(right);
                if condition.to_string().len() + text.len() <= LONGEST_WITH_CONTEXT
                    && !names(text).iter().any(|name| own.contains(name))
                {
                    condition = condition.and(Condition::of(scene.syntax, right, symbol == "&&"));
                }
            }
            ("binary_expression" | "unary_expression" | "parenthesized_expression", ..) => {}
            _ => break,
        }
    }
    condition
}
