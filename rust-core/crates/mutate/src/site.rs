//! A site is one rewritten expression or statement, and each of its variants is a mutant. The
//! `Witness*` classes of the Java runtime switch on the numbers of the site and the variant.

use serde::{Deserialize, Serialize};
use std::ops::Range;
use tree_sitter::Node;

/// The variant numbers of a boolean site.
pub mod boolean {
    pub const FALSE: u8 = 0;
    pub const TRUE: u8 = 1;
    /// This variant keeps only the left operand.
    pub const LEFT: u8 = 2;
    /// This variant keeps only the right operand.
    pub const RIGHT: u8 = 3;
    /// This variant always evaluates both operands: it has `==` for `&&`, and `!=` for `||`.
    pub const EAGER: u8 = 4;
}

pub const MAX_VARIANTS: usize = 9;

/// What a mutant leaves out of the original's evaluation. A mutant that gives the same value as the
/// original is harmless only if the code that it skips could have had no effect.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Skips {
    Nothing,
    /// The skipped code can do no more than throw, which the probes notice.
    EffectFree,
    /// The mutant skips a right operand with effects, at those hits where the original runs it.
    RightEffects,
    Effects,
}

/// What stands in for the mutated node. The features describe a mutant by it.
#[derive(Clone, Copy)]
pub(crate) enum Replacement<'t> {
    BinaryOperator(&'static str),
    UnaryOperator,
    /// One of the node's operands takes its place.
    Operand(Node<'t>),
    Literal,
    Nothing,
    OtherExpression,
}

/// One mutant of a site. The methods of `NodeContext` make the usual kinds.
pub(crate) struct Variant<'t> {
    /// The number by which the site's schema knows the variant. It is below [`MAX_VARIANTS`].
    pub number: u8,
    /// The mutated node, which is the site's own or lies inside it.
    pub node: Node<'t>,
    /// The Java text that takes the node's place.
    pub after: String,
    pub replacement: Replacement<'t>,
    pub skips: Skips,
    /// The change without names or values, such as `< <=` or `POS 0`. It is part of the mutant's id.
    pub change: String,
}

/// The text that goes around a site in the instrumented copy. `#` stands for the site's number.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Schema {
    pub range: Range<usize>,
    pub open: String,
    /// The range of the node's operator and the text that replaces it, if the schema splits the node.
    pub middle: Option<(Range<usize>, String)>,
    pub close: String,
    /// A variant, and the schema that the reduced copy has instead of this one. That schema also
    /// finds out, during unmutated runs, whether the variant would have made the same run.
    pub check: Option<(u8, Box<Schema>)>,
}

pub(crate) struct Site<'t> {
    pub node: Node<'t>,
    pub schema: Schema,
    pub variants: Vec<Variant<'t>>,
}

impl<'t> Site<'t> {
    /// A site that wraps the node. A node can have any number of these.
    pub(crate) fn around(
        node: Node<'t>,
        open: impl Into<String>,
        close: impl Into<String>,
    ) -> Self {
        let schema = Schema {
            range: node.byte_range(),
            open: open.into(),
            middle: None,
            close: close.into(),
            check: None,
        };
        Self {
            node,
            schema,
            variants: Vec::new(),
        }
    }

    /// A site that also puts `middle` in place of the node's operator. A node can have only one.
    pub(crate) fn split(
        node: Node<'t>,
        open: impl Into<String>,
        middle: impl Into<String>,
        close: impl Into<String>,
    ) -> Self {
        let mut site = Self::around(node, open, close);
        let token = node.child_by_field_name("operator");
        site.schema.middle = token.map(|token| (token.byte_range(), middle.into()));
        site
    }

    pub(crate) fn with(mut self, variants: impl IntoIterator<Item = Variant<'t>>) -> Self {
        self.variants.extend(variants);
        self
    }

    /// Sets [`Schema::check`] to the schema of `check`, if there is one.
    pub(crate) fn checked_by(mut self, variant: u8, check: Option<Self>) -> Self {
        self.schema.check = check.map(|check| (variant, Box::new(check.schema)));
        self
    }
}
