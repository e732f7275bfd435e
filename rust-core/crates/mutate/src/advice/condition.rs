//! A condition on a program's variables, written as Java for a person to read.

use crate::syntax::{Syntax, operands, operator, without_parentheses};
use std::fmt;
use tree_sitter::Node;

/// Each outcome of comparing two values is a bit, so that a number is a set of outcomes.
pub(crate) const LESS: u8 = 1;
pub(crate) const EQUAL: u8 = 2;
pub(crate) const GREATER: u8 = 4;
pub(crate) const ANY: u8 = LESS | EQUAL | GREATER;
/// Each comparison stands at the index that is the set of outcomes for which it is true.
const COMPARISONS: [&str; 7] = ["", "<", "==", "<=", ">", "!=", ">="];

/// The outcomes for which a comparison is true.
pub(crate) fn outcomes(symbol: &str) -> Option<u8> {
    (1..ANY).find(|set| COMPARISONS[*set as usize] == symbol)
}

#[derive(PartialEq)]
pub(crate) enum Term<'a> {
    Comparison(&'a str, u8, &'a str),
    Other(String),
}

/// A condition holds if all its terms do.
pub(crate) struct Condition<'a>(pub Vec<Term<'a>>);

impl<'a> Condition<'a> {
    /// The condition that a boolean expression has this value.
    pub(crate) fn of(syntax: &Syntax<'a>, node: Node, value: bool) -> Self {
        let node = without_parentheses(node);
        let (symbol, text) = (operator(node), syntax.text_of(node));
        if let Some(operand) = node
            .child_by_field_name("operand")
            .filter(|_| symbol == "!")
        {
            return Self::of(syntax, operand, !value);
        }
        let term = match (operands(node), outcomes(symbol)) {
            (Some((left, right)), _) if symbol == if value { "&&" } else { "||" } => {
                return Self::of(syntax, left, value).and(Self::of(syntax, right, value));
            }
            (Some((left, right)), Some(set)) => Term::Comparison(
                syntax.text_of(left),
                if value { set } else { ANY ^ set },
                syntax.text_of(right),
            ),
            _ => {
                let binds_loosely = node.kind().ends_with("_expression");
                let sign = if value { "" } else { "!" };
                Term::Other(if binds_loosely {
                    format!("{sign}({text})")
                } else {
                    format!("{sign}{text}")
                })
            }
        };
        Self(vec![term])
    }

    /// Joins two conditions, and leaves out a term that cannot be evaluated because an earlier one
    /// makes its object null.
    pub(crate) fn and(mut self, more: Self) -> Self {
        for term in more.0 {
            let text = term.to_string();
            let breaks = |earlier: &Term| match earlier {
                Term::Comparison(name, EQUAL, "null") => text
                    .match_indices(&format!("{name}."))
                    .any(|(at, _)| !text[..at].ends_with(is_in_name)),
                _ => false,
            };
            if !self.0.contains(&term) && !self.0.iter().any(breaks) {
                self.0.push(term);
            }
        }
        self
    }

    /// Says why the condition probably never holds, judging by its text alone.
    pub(crate) fn doubt(&self) -> Option<&'static str> {
        let is_size = |text: &str| {
            [".length", ".length()", ".size()"]
                .iter()
                .any(|end| text.ends_with(end))
        };
        let is_constant = |text: &str| {
            text.starts_with(['\'', '-']) || !text.contains(|c: char| c.is_lowercase() || c == '(')
        };
        self.0.iter().find_map(|term| {
            let &Term::Comparison(left, set, right) = term else {
                return None;
            };
            let clashes = |other: &Term| {
                matches!(*other, Term::Comparison(same, EQUAL, value)
                    if same == left && value != right && is_constant(value) && is_constant(right))
            };
            match (set, right) {
                (LESS, "0") if is_size(left) => Some("a size is never negative"),
                (EQUAL, "-1") if is_size(left) => Some("a size is never negative"),
                (LESS, "-1") => Some("-1 is usually the lowest value"),
                (EQUAL, _) if self.0.iter().any(clashes) => Some("nothing equals two constants"),
                _ => None,
            }
        })
    }
}

pub(crate) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Comparison(left, set, right) => {
                write!(out, "{left} {} {right}", COMPARISONS[*set as usize])
            }
            Self::Other(text) => out.write_str(text),
        }
    }
}

impl fmt::Display for Condition<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let terms: Vec<String> = self.0.iter().map(Term::to_string).collect();
        out.write_str(&terms.join(" && "))
    }
}
