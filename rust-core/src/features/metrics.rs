//! Counts over a method or a conditional block.

use crate::syntax::{Syntax, descendants, is_field, parts};
use rustc_hash::FxHashSet;
use tree_sitter::Node;

/// McCabe's number: one more than the branches, loops, cases and catches.
pub fn complexity(syntax: &Syntax, method: Node) -> usize {
    let decides = |node: &Node| match node.kind() {
        "switch_label" => syntax.text_of(*node).starts_with("case"),
        "catch_clause" | "ternary_expression" => true,
        kind => is_conditional(*node) && kind != "switch_expression",
    };
    1 + descendants(method).filter(decides).count()
}

pub fn is_conditional(node: Node) -> bool {
    matches!(
        node.kind(),
        "if_statement"
            | "while_statement"
            | "do_statement"
            | "for_statement"
            | "enhanced_for_statement"
            | "switch_expression"
    )
}

/// What the paper measures of the block that a condition controls. All zero for other statements.
#[derive(Default, Clone, Copy)]
pub struct Block {
    pub lines: usize,
    pub conditionals: usize,
    pub occurrences: usize,
    pub returns_or_throws: bool,
}

impl Block {
    /// `returned` holds the variables that the class returns somewhere.
    pub fn of(syntax: &Syntax, statement: Node, returned: &FxHashSet<String>) -> Self {
        let body = statement
            .child_by_field_name("consequence")
            .or(statement.child_by_field_name("body"));
        let Some(body) = body.filter(|_| is_conditional(statement)) else {
            return Self::default();
        };
        let inner: Vec<Node> = if body.kind().ends_with("block") {
            parts(body).collect()
        } else {
            vec![body]
        };
        let condition = statement
            .child_by_field_name("condition")
            .or(statement.child_by_field_name("value"));
        let tested: FxHashSet<&str> = condition
            .into_iter()
            .flat_map(|node| variables(syntax, node))
            .collect();

        let has_effect = |node: Node| match node.kind() {
            "return_statement" | "throw_statement" => true,
            "assignment_expression" | "update_expression" => parts(node)
                .take(1)
                .flat_map(|target| variables(syntax, target))
                .any(|name| returned.contains(name)),
            _ => false,
        };
        Self {
            lines: inner.first().zip(inner.last()).map_or(0, |(first, last)| {
                syntax.code_lines(first.start_byte()..last.end_byte())
            }),
            conditionals: descendants(body)
                .filter(|node| is_conditional(*node))
                .count(),
            occurrences: variables(syntax, body)
                .iter()
                .filter(|name| tested.contains(*name))
                .count(),
            returns_or_throws: descendants(body).any(has_effect),
        }
    }
}

/// The variables that some `return` below `class` names.
pub fn returned_variables(syntax: &Syntax, class: Node) -> FxHashSet<String> {
    let returns = descendants(class).filter(|node| node.kind() == "return_statement");
    returns
        .flat_map(|node| variables(syntax, node))
        .map(str::to_owned)
        .collect()
}

/// Each use of a name below `root`, but for the names of called methods.
fn variables<'a>(syntax: &Syntax<'a>, root: Node) -> Vec<&'a str> {
    let mut method_names = FxHashSet::default();
    let mut names = Vec::new();
    for node in descendants(root) {
        if node.kind() == "method_invocation" {
            method_names.extend(
                parts(node)
                    .filter(|part| is_field(node, "name", *part))
                    .map(|part| part.id()),
            );
        } else if node.kind() == "identifier" && !method_names.contains(&node.id()) {
            names.push(syntax.text_of(node));
        }
    }
    names
}

/// Lines of code from the method's name to its end, so that annotations do not count.
pub fn lines(syntax: &Syntax, method: Node) -> usize {
    syntax.code_lines(
        method
            .child_by_field_name("name")
            .unwrap_or(method)
            .start_byte()..method.end_byte(),
    )
}
