//! The tree as a flat list. Counting over it is many times as fast as walking the tree again.

use super::GRAMMAR;
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::LazyLock;
use tree_sitter::Node;

/// This limit on a tree's depth is far above what javac compiles on its usual stack, and within
/// what our threads can walk by recursion.
pub(super) const DEEPEST: usize = 50_000;

/// The kind of an identifier that names a called method.
pub const CALLED: &str = "called";

static KINDS: LazyLock<Vec<&'static str>> = LazyLock::new(|| {
    (0..GRAMMAR.node_kind_count() as u16)
        .map(|id| GRAMMAR.node_kind_for_id(id).unwrap_or_default())
        .collect()
});

/// A node other than a comment.
#[derive(Clone, Copy)]
pub struct Span {
    pub kind: &'static str,
    pub is_token: bool,
    start: u32,
    end: u32,
}

impl Span {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Lists the nodes in source order. The error is the offset at which the tree grows deeper than
/// [`DEEPEST`].
pub(super) fn list(root: Node) -> Result<Vec<Span>, usize> {
    let mut spans: Vec<Span> = Vec::with_capacity(root.descendant_count());
    let (mut cursor, mut above) = (root.walk(), Vec::new());
    loop {
        let node = cursor.node();
        let (start, end) = (node.start_byte() as u32, node.end_byte() as u32);
        let kind = KINDS
            .get(usize::from(node.kind_id()))
            .map_or("", |kind| kind);
        let is_token = node.child_count() == 0;
        if kind == "argument_list"
            && above.last() == Some(&"method_invocation")
            && let Some(name) = spans.last_mut()
        {
            name.kind = CALLED;
        }
        if start < end && !node.is_extra() {
            spans.push(Span {
                kind,
                is_token,
                start,
                end,
            });
        }
        if !is_token && cursor.goto_first_child() {
            above.push(kind);
            if above.len() > DEEPEST {
                return Err(start as usize);
            }
            continue;
        }
        while !cursor.goto_next_sibling() {
            if above.pop().is_none() {
                return Ok(spans);
            }
            cursor.goto_parent();
        }
    }
}

/// The spans that lie within the range of a node, or of a run of siblings.
pub(super) fn within(spans: &[Span], range: Range<usize>) -> &[Span] {
    let (start, end) = (range.start as u32, range.end as u32);
    let first =
        spans.partition_point(|span| (span.start, Reverse(span.end)) < (start, Reverse(end)));
    let spans = &spans[first..];
    &spans[..spans.partition_point(|span| span.start < end)]
}
