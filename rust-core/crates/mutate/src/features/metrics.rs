//! The code metrics of a method or a conditional block.

use crate::syntax::{Span, Syntax, is_conditional, parts};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::ops::Range;
use tree_sitter::Node;

/// McCabe's number: one more than the branches, loops, cases and catches.
pub(super) fn complexity(syntax: &Syntax, method: Node) -> usize {
    let decides = |span: &&Span| match span.kind {
        "case" | "catch_clause" | "ternary_expression" => true,
        kind => is_conditional(kind) && kind != "switch_expression",
    };
    1 + syntax
        .spans(method.byte_range())
        .iter()
        .filter(decides)
        .count()
}

/// The names of variables.
pub(super) type Names<'a> = FxHashSet<Cow<'a, str>>;

/// What the paper measures of the block that a condition controls. For any other statement all
/// fields are zero.
#[derive(Default, Clone, Copy)]
pub(super) struct Block {
    pub lines: usize,
    pub conditionals: usize,
    pub occurrences: usize,
    pub returns_or_throws: bool,
}

impl Block {
    /// Measures a statement's block. `returned` holds the variables that the class returns
    /// somewhere.
    pub(super) fn of(syntax: &Syntax, statement: Node, returned: &Names) -> Self {
        let body = statement
            .child_by_field_name("consequence")
            .or(statement.child_by_field_name("body"));
        let Some(body) = body.filter(|_| is_conditional(statement.kind())) else {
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
        let tested: Names = condition
            .into_iter()
            .flat_map(|node| variables(syntax, node.byte_range()))
            .collect();

        let spans = syntax.spans(body.byte_range());
        let has_effect = |(index, span): (usize, &Span)| match span.kind {
            "return_statement" | "throw_statement" => true,
            "assignment_expression" | "update_expression" => spans[index + 1..]
                .iter()
                .find(|part| !matches!(part.kind, "++" | "--"))
                .is_some_and(|target| {
                    variables(syntax, target.range()).any(|name| returned.contains(&name))
                }),
            _ => false,
        };
        Self {
            lines: inner.first().zip(inner.last()).map_or(0, |(first, last)| {
                syntax.code_lines(first.start_byte()..last.end_byte())
            }),
            conditionals: spans
                .iter()
                .filter(|span| is_conditional(span.kind))
                .count(),
            occurrences: variables(syntax, body.byte_range())
                .filter(|name| tested.contains(name))
                .count(),
            returns_or_throws: spans.iter().enumerate().any(has_effect),
        }
    }
}

/// The variables that some `return` below `class` names.
pub(super) fn returned_variables<'a>(syntax: &Syntax<'a>, class: Node) -> Names<'a> {
    let spans = syntax.spans(class.byte_range()).iter();
    spans
        .filter(|span| span.kind == "return_statement")
        .flat_map(|span| variables(syntax, span.range()))
        .collect()
}

/// Lists each use of a name in a node's range, except the names of called methods.
fn variables<'a>(syntax: &Syntax<'a>, range: Range<usize>) -> impl Iterator<Item = Cow<'a, str>> {
    let spans = syntax.spans(range).iter();
    spans
        .filter(|span| span.kind == "identifier")
        .map(|span| syntax.decoded(span.range()))
}

/// Counts the lines of code from the method's name to its end, so that annotations do not count.
pub(super) fn lines(syntax: &Syntax, method: Node) -> usize {
    syntax.code_lines(
        method
            .child_by_field_name("name")
            .unwrap_or(method)
            .start_byte()..method.end_byte(),
    )
}
