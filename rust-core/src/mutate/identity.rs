//! A mutant's id: a hash of its member, its statement, its place in that and its change. Lines,
//! layout, comments and other statements play no part, so edits elsewhere leave it as it is.
//! Stored labels are keyed by it, so the recipe must not change.

use super::place::Place;
use super::site::Variant;
use crate::syntax::descendants;
use rustc_hash::FxHashMap;
use tree_sitter::Node;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

#[derive(Default)]
pub struct Identities {
    /// For each statement, the hash of its own tokens and where each of them starts.
    statements: FxHashMap<usize, (u64, Vec<usize>)>,
    seen: FxHashMap<u64, u32>,
}

impl Identities {
    pub fn next(&mut self, place: &Place, variant: &Variant, owner_path: &str) -> String {
        let statement = place.statement();
        let (hash, starts) = self
            .statements
            .entry(statement.id())
            .or_insert_with(|| own_tokens(place, statement));
        let [first, last] = [variant.node.start_byte(), variant.node.end_byte()]
            .map(|at| starts.partition_point(|start| *start < at));
        let key = format!(
            "{owner_path} {hash} {first} {last} {} {}",
            variant.operator.name(),
            variant.change
        );
        // Only equal statements in one member need their order to tell them apart.
        let twins = self.seen.entry(xxh3_64(key.as_bytes())).or_default();
        *twins += 1;
        // The letter keeps a spreadsheet from reading the id as a number.
        format!(
            "m{:014x}",
            xxh3_64(format!("{key} {twins}").as_bytes()) >> 8
        )
    }
}

/// The statement's tokens, without those of the statements and class bodies inside it.
fn own_tokens(place: &Place, statement: Node) -> (u64, Vec<usize>) {
    let (mut hash, mut starts, mut resume) = (Xxh3::new(), Vec::new(), 0);
    for node in descendants(statement).skip(1) {
        if node.start_byte() < resume || node.is_extra() {
            continue;
        }
        if node.kind().ends_with("_statement")
            || matches!(
                node.kind(),
                "block" | "class_body" | "switch_block" | "modifiers"
            )
        {
            resume = node.end_byte();
        } else if node.child_count() == 0 {
            place
                .syntax
                .text_of(node)
                .split_whitespace()
                .for_each(|word| hash.update(word.as_bytes()));
            hash.update(b" ");
            starts.push(node.start_byte());
        }
    }
    (hash.digest(), starts)
}
