//! What an operator is given: a syntax node, its ancestors and javac's facts, with methods that
//! make the usual kinds of variant.

mod ancestors;

use crate::effects::Effects;
use crate::facts::{Fact, FileFacts};
use crate::site::{Replacement, Skips, Variant};
use crate::syntax::{Syntax, first_char, last_char, operands, operator};
pub(crate) use ancestors::{Ancestors, Innermost};
use tree_sitter::Node;

#[derive(Clone, Copy)]
pub(crate) struct NodeContext<'a, 't> {
    pub node: Node<'t>,
    pub ancestors: &'a Ancestors<'t>,
    pub syntax: &'a Syntax<'t>,
    pub facts: &'a FileFacts<'t>,
    pub effects: &'a Effects,
}

impl<'t> NodeContext<'_, 't> {
    /// The nodes from the root down to the node's parent.
    pub(crate) fn ancestors(&self) -> &[Node<'t>] {
        self.ancestors.nodes()
    }

    pub(crate) fn parent(&self) -> Node<'t> {
        self.at(self.ancestors().len() - 1)
    }

    /// The ancestor at that depth from the root, or the node itself at its own depth.
    pub(crate) fn at(&self, depth: usize) -> Node<'t> {
        *self.ancestors().get(depth).unwrap_or(&self.node)
    }

    /// The innermost statement, member and so on that the node is, or is a part of.
    pub(crate) fn innermost(&self) -> Innermost {
        self.ancestors.innermost_of_child(self.node, self.facts)
    }

    /// The innermost statement, member and so on above the node.
    pub(crate) fn above(&self) -> Innermost {
        self.ancestors.innermost_at(self.ancestors().len() - 1)
    }

    /// What javac knows of the node.
    pub(crate) fn fact(&self) -> Fact<'t> {
        self.facts.of(self.node)
    }

    /// The node's Java operator, such as `+`. It is empty if the node has none.
    pub(crate) fn symbol(&self) -> &'t str {
        operator(self.node)
    }

    /// What a mutant skips if it leaves out `node`.
    pub(crate) fn skipping(&self, node: Node) -> Skips {
        if self.effects.may_have(node, self.facts) {
            Skips::Effects
        } else {
            Skips::EffectFree
        }
    }

    /// A variant that has `after` for `node`, and evaluates all that the original does.
    pub(crate) fn variant(
        &self,
        node: Node<'t>,
        number: u8,
        after: String,
        change: String,
    ) -> Variant<'t> {
        Variant {
            number,
            node,
            after: self.spaced(node, after),
            replacement: Replacement::OtherExpression,
            skips: Skips::Nothing,
            change,
        }
    }

    /// A variant that has `after` for `node`, and evaluates none of the original.
    pub(crate) fn substitute(
        &self,
        node: Node<'t>,
        number: u8,
        after: String,
        change: String,
    ) -> Variant<'t> {
        Variant {
            skips: self.skipping(node),
            ..self.variant(node, number, after, change)
        }
    }

    /// A variant that has `true` or `false` for the node, which `from` names in the change.
    pub(crate) fn constant(&self, number: u8, value: bool, from: &str) -> Variant<'t> {
        self.substitute(
            self.node,
            number,
            value.to_string(),
            format!("{from} {value}"),
        )
    }

    /// Variant 0, which leaves out the node, a statement.
    pub(crate) fn deletion(&self, change: &str, skips: Skips) -> Variant<'t> {
        let nothing = match self.parent().kind() {
            "switch_rule" => "{}",
            _ => ";",
        };
        Variant {
            replacement: Replacement::Nothing,
            skips,
            ..self.variant(self.node, 0, nothing.into(), change.into())
        }
    }

    /// A variant with another binary operator, and the parentheses that keep the tree's shape.
    pub(crate) fn with_operator(&self, number: u8, new: &'static str) -> Option<Variant<'t>> {
        let (left, right) = operands(self.node)?;
        let token = self.node.child_by_field_name("operator")?;
        let text = self.syntax.text;
        let (before, behind) = (
            &text[left.end_byte()..token.start_byte()],
            &text[token.end_byte()..right.start_byte()],
        );
        // Between two boxes, `==` and `!=` would compare references rather than values.
        let boxed = [left, right].map(|operand| self.facts.of(operand).own);
        let unboxing = match matches!(new, "==" | "!=") && boxed.iter().all(|it| it.boxed) {
            true => format!("({}) ", boxed[0].kind.keyword()),
            false => String::new(),
        };
        let left = unboxing + &self.grouped(left, precedence(left) < binding(new));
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
        Some(Variant {
            replacement: Replacement::BinaryOperator(new),
            ..self.variant(self.node, number, after, format!("{} {new}", self.symbol()))
        })
    }

    /// A variant that keeps one operand, which binds at least as tightly and so needs no parentheses.
    pub(crate) fn with_operand(&self, number: u8, kept: Node<'t>, skips: Skips) -> Variant<'t> {
        let is_left = kept.start_byte() == self.node.start_byte();
        let change = format!("{} {}", self.symbol(), if is_left { "LHS" } else { "RHS" });
        Variant {
            replacement: Replacement::Operand(kept),
            skips,
            ..self.variant(self.node, number, self.syntax.text_of(kept).into(), change)
        }
    }

    /// Keeps `after` from fusing with what precedes `node`, as in `return-1`, `a-1` or `(Long) 1L`.
    fn spaced(&self, node: Node, after: String) -> String {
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

/// How tightly a binary operator binds in Java. A higher number binds more tightly.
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
