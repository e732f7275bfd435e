//! A mutant's node in the syntax tree: when it runs, and what it affects.

use super::condition::Condition;
use crate::Mutant;
use crate::syntax::{Syntax, is_class_body, is_field, is_method, operator, parts};
use tree_sitter::Node;
use witness_base::text::Prose;

pub struct MutantContext<'a> {
    pub syntax: &'a Syntax<'a>,
    pub node: Node<'a>,
    /// The ancestors go from the node's parent outwards, as far as the member of a class.
    ancestors: Vec<Node<'a>>,
}

impl<'a> MutantContext<'a> {
    /// Finds the mutant's node. There is none if the stored source has other text at that position,
    /// as when it was not decoded well.
    pub fn of(mutant: &Mutant, syntax: &'a Syntax<'a>) -> Option<Self> {
        let start = syntax.offset(mutant.line as usize, mutant.column as usize)?;
        let end = syntax.offset(mutant.end_line as usize, mutant.end_column as usize)?;
        let node = syntax.root().named_descendant_for_byte_range(start, end)?;
        let (mut ancestors, mut outer) = (Vec::new(), syntax.root());
        while outer != node {
            if is_class_body(outer) || outer.kind() == "enum_body_declarations" {
                ancestors.clear();
            } else {
                ancestors.push(outer);
            }
            outer = outer.child_with_descendant(node)?;
        }
        ancestors.reverse();
        (node.byte_range() == (start..end)).then_some(Self {
            syntax,
            node,
            ancestors,
        })
    }

    /// Each node from the mutated one outwards, with its parent.
    pub(crate) fn outwards(&self) -> impl Iterator<Item = (Node<'a>, Node<'a>)> {
        let outer = self.ancestors.iter().copied();
        std::iter::once(self.node).chain(outer.clone()).zip(outer)
    }

    /// The method, field or initialiser that holds the mutant.
    pub fn member(&self) -> Node<'a> {
        self.ancestors.last().copied().unwrap_or(self.node)
    }

    /// The innermost code around the mutant that runs only sometimes, with words for when it does.
    pub fn branch(&self) -> Option<(Node<'a>, Prose)> {
        self.outwards().find_map(|(inner, outer)| {
            let when = |field, value| {
                let condition =
                    Condition::of(self.syntax, outer.child_by_field_name(field)?, value);
                Some(Prose::new("{}", &[&condition.to_string()]))
            };
            let is = |field| is_field(outer, field, inner);
            let when = match (outer.kind(), operator(outer)) {
                _ if is("consequence") => when("condition", true),
                _ if is("alternative") => when("condition", false),
                ("while_statement" | "for_statement", _) if is("body") => when("condition", true),
                (_, symbol @ ("&&" | "||")) if is("right") => when("left", symbol == "&&"),
                ("enhanced_for_statement", _) if is("body") => Some(Prose::new(
                    "{} is not empty",
                    &[self.syntax.field(outer, "value")],
                )),
                ("catch_clause", _) => parts(outer)
                    .flat_map(parts)
                    .find(|part| part.kind() == "catch_type")
                    .map(|kind| Prose::new("{} is thrown", &[self.syntax.text_of(kind)])),
                ("switch_block_statement_group" | "switch_rule", _) => {
                    let label = self.syntax.text_of(parts(outer).next()?);
                    return Some((outer, Prose::new("the switch takes {}", &[label])));
                }
                _ => None,
            };
            Some((inner, when?))
        })
    }

    /// Says what a test must look at to notice a change at the mutant's node.
    pub fn effect(&self) -> Option<Prose> {
        let field = |node, name| self.syntax.field(node, name);
        let of_expression = |node: Node<'a>| match node.kind() {
            "assignment_expression" => {
                Some(Prose::new("what depends on {}", &[field(node, "left")]))
            }
            "update_expression" => parts(node)
                .next()
                .map(|name| Prose::new("what depends on {}", &[self.syntax.text_of(name)])),
            "method_invocation" => Some(Prose::new(
                "what the call of {} does",
                &[field(node, "name")],
            )),
            _ => None,
        };
        if self.node.kind() == "expression_statement" {
            return of_expression(parts(self.node).next()?);
        }
        let in_lambda = self
            .outwards()
            .any(|step| step.1.kind() == "lambda_expression");
        self.outwards()
            .find_map(|(inner, outer)| match outer.kind() {
                "if_statement" => Some(Prose::new("what the branch does", &[])),
                "while_statement" | "for_statement" | "do_statement" => {
                    Some(Prose::new("what the loop's first and last rounds do", &[]))
                }
                "throw_statement" => Some(Prose::new("the exception and its message", &[])),
                "return_statement" if is_method(self.member()) && !in_lambda => Some(Prose::new(
                    "what {} returns",
                    &[field(self.member(), "name")],
                )),
                "variable_declarator" => {
                    Some(Prose::new("what depends on {}", &[field(outer, "name")]))
                }
                "expression_statement" => of_expression(inner),
                "return_statement" | "lambda_expression" | "block" => {
                    Some(Prose::new("the result", &[]))
                }
                _ => None,
            })
    }
}
