//! A site is one rewritten expression or statement. Each of its variants is a mutant, and the
//! variant numbers are those that the `Witness*` classes of the Java runtime switch on.

use crate::Operator;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use tree_sitter::Node;

/// The variants of a boolean site.
pub mod boolean {
    pub const FALSE: u8 = 0;
    pub const TRUE: u8 = 1;
    pub const LEFT: u8 = 2;
    pub const RIGHT: u8 = 3;
    /// `==` for `&&`, and `!=` for `||`.
    pub const EAGER: u8 = 4;
}

pub const MAX_VARIANTS: usize = 9;

/// What a mutant leaves out of the original's evaluation. Giving the same value proves it harmless
/// only if that could have had no effect.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Skips {
    Nothing,
    /// Code that can do no more than throw, which the probes notice.
    EffectFree,
    /// Code with effects, at the hits where the right operand ran.
    RightEffects,
    Effects,
}

/// What stands in for the mutated node.
#[derive(Clone, Copy)]
pub enum Shape<'t> {
    /// Another binary operator.
    Operator(&'static str),
    /// One of its operands.
    Operand(Node<'t>),
    /// A constant, a unary expression, or nothing.
    Other,
}

pub struct Variant<'t> {
    pub number: u8,
    pub operator: Operator,
    /// The mutated node: the site's own, or a literal operand.
    pub node: Node<'t>,
    pub after: String,
    pub shape: Shape<'t>,
    pub skips: Skips,
    /// The change without names or values, such as `< <=` or `POS 0`.
    pub change: String,
}

/// Text to put around the site, and in place of its operator. `#` stands for the site's number.
#[derive(Clone, Serialize, Deserialize)]
pub struct Schema {
    pub range: Range<usize>,
    pub open: String,
    pub middle: Option<(Range<usize>, String)>,
    pub close: String,
    pub checking: Option<Box<Checking>>,
}

/// A site's form in the narrow copy, which also checks one variant against unmutated runs.
#[derive(Clone, Serialize, Deserialize)]
pub struct Checking {
    pub variant: u8,
    pub schema: Schema,
}

impl Schema {
    pub fn around(node: Node, open: impl Into<String>, close: impl Into<String>) -> Self {
        Self {
            range: node.byte_range(),
            open: open.into(),
            middle: None,
            close: close.into(),
            checking: None,
        }
    }

    pub fn or_checking(self, variant: u8, schema: Option<Self>) -> Self {
        Self {
            checking: schema.map(|schema| Box::new(Checking { variant, schema })),
            ..self
        }
    }

    pub fn split(
        node: Node,
        open: impl Into<String>,
        middle: impl Into<String>,
        close: impl Into<String>,
    ) -> Self {
        let middle = node
            .child_by_field_name("operator")
            .map(|token| (token.byte_range(), middle.into()));
        Self {
            middle,
            ..Self::around(node, open, close)
        }
    }
}

pub struct Site<'t> {
    pub schema: Schema,
    pub variants: Vec<Variant<'t>>,
}
