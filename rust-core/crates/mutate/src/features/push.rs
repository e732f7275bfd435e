//! The feature `Push`: whether a mutant makes the condition that it is part of true more often, or
//! false more often.

use crate::context::NodeContext;
use crate::site::Variant;
use crate::syntax::{is_field, operator};
use serde::{Deserialize, Serialize};
use tree_sitter::Node;

/// These changes can only turn a false condition true.
const MORE_TRUE: [&str; 9] = [
    "< !=", "< <=", "> !=", "> >=", "== <=", "== >=", "&& LHS", "&& RHS", "&& ==",
];
/// These changes can only turn a true condition false.
const MORE_FALSE: [&str; 9] = [
    "<= <", "<= ==", ">= ==", ">= >", "!= <", "!= >", "|| LHS", "|| RHS", "|| !=",
];

/// The outermost `&&` or `||` that a mutant is an operand of.
#[derive(Serialize, Deserialize, Clone, Copy)]
pub struct EnclosingCondition {
    pub site: u32,
    pub is_and: bool,
    /// The one value to which the mutant can change that condition, if it cannot change it both
    /// ways.
    pub towards: Option<bool>,
}

pub(crate) struct Push<'t> {
    /// The feature's text, such as `if_statement true surely`. It names what uses the condition,
    /// the value pushed towards, and whether infection at the mutant decides the condition.
    pub description: String,
    /// The outermost `&&` or `||` above the mutant, and the value that it is pushed towards.
    pub enclosing: Option<(Node<'t>, Option<bool>)>,
}

pub(crate) fn of<'t>(context: &NodeContext<'_, 't>, variant: &Variant) -> Push<'t> {
    let change = variant.change.as_str();
    let mut towards = match change.rsplit(' ').next() {
        Some("true") => Some(true),
        Some("false") => Some(false),
        _ => MORE_TRUE
            .contains(&change)
            .then_some(true)
            .or(MORE_FALSE.contains(&change).then_some(false)),
    };
    let (mut inner, mut enclosing, mut decides) = (context.node, None, true);
    let mut user = "";
    for &outer in context.ancestors().iter().rev() {
        match operator(outer) {
            "!" => towards = towards.map(|value| !value),
            "&&" | "||" => {
                // The right operand runs only where it decides the result, while the left may be
                // overruled.
                decides &= is_field(outer, "right", inner);
                enclosing = Some((outer, towards));
            }
            _ if outer.kind() == "parenthesized_expression" => {}
            _ => {
                user = outer.kind();
                break;
            }
        }
        inner = outer;
    }
    let description = match towards {
        None if enclosing.is_none() => String::new(),
        _ => format!(
            "{user} {} {}",
            towards.map_or("either", |value| if value { "true" } else { "false" }),
            if decides { "surely" } else { "maybe" }
        ),
    };
    Push {
        description,
        enclosing,
    }
}
