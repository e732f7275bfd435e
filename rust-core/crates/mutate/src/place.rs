//! A node with all that an operator needs to know about where it stands.

mod trail;

use super::effects::Effects;
use super::site::{Shape, Skips, Variant};
use crate::facts::{Fact, FileFacts};
use crate::syntax::{Syntax, first_char, last_char, operator};
use crate::{Mutators, Operator};
pub(crate) use trail::{Around, Trail};
use tree_sitter::Node;

#[derive(Clone, Copy)]
pub(crate) struct Place<'a, 't> {
    pub node: Node<'t>,
    /// From the root down to the node's parent.
    pub trail: &'a Trail<'t>,
    pub syntax: &'a Syntax<'t>,
    pub facts: &'a FileFacts<'t>,
    pub effects: &'a Effects,
    pub mutators: Mutators,
}

impl<'t> Place<'_, 't> {
    pub(crate) fn ancestors(&self) -> &[Node<'t>] {
        self.trail.nodes()
    }

    pub(crate) fn parent(&self) -> Node<'t> {
        self.at(self.ancestors().len() - 1)
    }

    /// An ancestor, or the node itself.
    pub(crate) fn at(&self, depth: usize) -> Node<'t> {
        *self.ancestors().get(depth).unwrap_or(&self.node)
    }

    /// What the node is, or is part of.
    pub(crate) fn around(&self) -> Around {
        self.trail.around_next(self.node, self.facts)
    }

    /// What the node is part of.
    pub(crate) fn above(&self) -> Around {
        self.trail.around(self.ancestors().len() - 1)
    }

    pub(crate) fn fact(&self) -> Fact<'t> {
        self.facts.of(self.node)
    }

    pub(crate) fn operator(&self) -> &'t str {
        operator(self.node)
    }

    /// The operands, if this is a binary expression.
    pub(crate) fn operands(&self) -> Option<(Node<'t>, Node<'t>)> {
        let node = Some(self.node).filter(|node| node.kind() == "binary_expression")?;
        node.child_by_field_name("left")
            .zip(node.child_by_field_name("right"))
    }

    /// What it means to leave out `node`.
    pub(crate) fn skipping(&self, node: Node) -> Skips {
        if self.effects.may_have(node, self.facts) {
            Skips::Effects
        } else {
            Skips::EffectFree
        }
    }

    /// A variant that evaluates all that the original does.
    pub(crate) fn variant(
        &self,
        number: u8,
        operator: Operator,
        after: String,
        change: String,
    ) -> Variant<'t> {
        Variant {
            number,
            operator,
            node: self.node,
            after: self.spaced(self.node, after),
            shape: Shape::Other,
            skips: Skips::Nothing,
            change,
        }
    }

    /// A variant that puts a constant in place of the whole node.
    pub(crate) fn constant(
        &self,
        number: u8,
        operator: Operator,
        value: &str,
        from: &str,
    ) -> Variant<'t> {
        let variant = self.variant(
            number,
            operator,
            value.to_owned(),
            format!("{from} {value}"),
        );
        Variant {
            skips: self.skipping(self.node),
            ..variant
        }
    }

    /// A variant with another binary operator, and the parentheses that keep the tree's shape.
    pub(crate) fn with_operator(
        &self,
        number: u8,
        mutator: Operator,
        new: &'static str,
    ) -> Option<Variant<'t>> {
        let (left, right) = self.operands()?;
        let token = self.node.child_by_field_name("operator")?;
        let text = self.syntax.text;
        let (before, behind) = (
            &text[left.end_byte()..token.start_byte()],
            &text[token.end_byte()..right.start_byte()],
        );
        let left = self.grouped(left, precedence(left) < binding(new));
        let right = self.grouped(right, precedence(right) <= binding(new));
        // `a*-b` must not become `a--b`, nor `a+/* */b` a line comment.
        let fuses = |next: Option<char>| next.is_some_and(|c| "+-/".contains(c));
        let (pad, tail) = (
            fuses(last_char(&left).filter(|_| before.is_empty())),
            fuses(first_char(behind).or(first_char(&right))),
        );
        let after = format!(
            "{left}{before}{}{new}{}{behind}{right}",
            if pad { " " } else { "" },
            if tail { " " } else { "" }
        );

        let parent = self.parent();
        let on_right = parent.start_byte() < self.node.start_byte();
        let nested = matches!(parent.kind(), "binary_expression" | "instanceof_expression");
        let loosens = nested
            && (binding(new) < precedence(parent)
                || on_right && binding(new) == precedence(parent));
        let after = if loosens { format!("({after})") } else { after };
        let variant = self.variant(number, mutator, after, format!("{} {new}", self.operator()));
        Some(Variant {
            shape: Shape::Operator(new),
            ..variant
        })
    }

    /// A variant that keeps one operand. It binds at least as tightly, so it needs no parentheses.
    pub(crate) fn with_operand(
        &self,
        number: u8,
        mutator: Operator,
        kept: Node<'t>,
        skips: Skips,
    ) -> Variant<'t> {
        let side = if kept.start_byte() == self.node.start_byte() {
            "LHS"
        } else {
            "RHS"
        };
        let variant = self.variant(
            number,
            mutator,
            self.syntax.text_of(kept).to_owned(),
            format!("{} {side}", self.operator()),
        );
        Variant {
            shape: Shape::Operand(kept),
            skips,
            ..variant
        }
    }

    /// Keeps `after` from fusing with what precedes `node`, as in `return-1`, `a-1` or `(Long) 1L`.
    pub(crate) fn spaced(&self, node: Node, after: String) -> String {
        let previous = last_char(&self.syntax.text[..node.start_byte()]).unwrap_or(' ');
        let first = first_char(&after).unwrap_or(' ');
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
        let after_class_cast = node == self.node
            && self.parent().kind() == "cast_expression"
            && !self.facts.of(self.parent()).own.is_primitive();
        if "+-".contains(first) && (previous == first || after_class_cast) {
            format!("({after})")
        } else if is_word(previous) && is_word(first) {
            format!(" {after}")
        } else {
            after
        }
    }

    fn grouped(&self, node: Node, group: bool) -> String {
        let text = self.syntax.text_of(node);
        if group {
            format!("({text})")
        } else {
            text.to_owned()
        }
    }
}

fn precedence(node: Node) -> u8 {
    match node.kind() {
        "binary_expression" => binding(operator(node)),
        "instanceof_expression" => binding("<"),
        _ => u8::MAX,
    }
}

fn binding(operator: &str) -> u8 {
    match operator {
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" => 6,
        "<" | "<=" | ">" | ">=" => 7,
        "<<" | ">>" | ">>>" => 8,
        "+" | "-" => 9,
        _ => 10,
    }
}
