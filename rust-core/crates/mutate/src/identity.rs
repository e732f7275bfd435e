//! A mutant's id is a hash of its member, its statement, its position in that statement and its
//! change. Lines, layout, comments and other statements play no part, so edits elsewhere leave the
//! id as it is. Stored labels are keyed by ids, so this recipe must not change.

use super::site::Variant;
use crate::Operator;
use crate::syntax::Syntax;
use rustc_hash::FxHashMap;
use tree_sitter::Node;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

#[derive(Default)]
pub(crate) struct Identities {
    /// For each statement, this holds the hash of its own tokens and the offset of each of them.
    statements: FxHashMap<usize, (u64, Vec<usize>)>,
    seen: FxHashMap<u64, u32>,
}

impl Identities {
    pub(crate) fn next(
        &mut self,
        syntax: &Syntax,
        statement: Node,
        operator: Operator,
        variant: &Variant,
        owner_path: &str,
    ) -> String {
        let (hash, starts) = self
            .statements
            .entry(statement.id())
            .or_insert_with(|| own_tokens(syntax, statement));
        let [first, last] = [variant.node.start_byte(), variant.node.end_byte()]
            .map(|at| starts.partition_point(|start| *start < at));
        let key = format!(
            "{owner_path} {hash} {first} {last} {} {}",
            operator.name(),
            variant.change
        );
        // Only equal statements in one member need their order to tell them apart.
        let twins = self.seen.entry(xxh3_64(key.as_bytes())).or_default();
        *twins += 1;
        // The leading letter keeps a spreadsheet from reading the id as a number.
        format!(
            "m{:014x}",
            xxh3_64(format!("{key} {twins}").as_bytes()) >> 8
        )
    }
}

/// Hashes the statement's tokens and lists their offsets, leaving out those of the statements and
/// class bodies inside it.
fn own_tokens(syntax: &Syntax, statement: Node) -> (u64, Vec<usize>) {
    let (mut hash, mut starts) = (Xxh3::new(), Vec::new());
    let all = syntax.spans(statement.byte_range());
    let own = all.iter().position(|span| span.kind == statement.kind());
    let mut rest = &all[own.map_or(0, |own| own + 1)..];
    while let Some((span, after)) = rest.split_first() {
        rest = after;
        if span.kind.ends_with("_statement")
            || matches!(
                span.kind,
                "block" | "class_body" | "switch_block" | "modifiers"
            )
        {
            rest = &rest[rest.partition_point(|inner| inner.range().start < span.range().end)..];
        } else if span.is_token {
            syntax
                .decoded(span.range())
                .split_whitespace()
                .for_each(|word| hash.update(word.as_bytes()));
            hash.update(b" ");
            starts.push(span.range().start);
        }
    }
    (hash.digest(), starts)
}
