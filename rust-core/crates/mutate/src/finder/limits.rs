//! Recognises expressions and tables that are too large to mutate.

use crate::facts::{FileFacts, Kind};
use crate::syntax::{Syntax, operator, parts};
use rustc_hash::FxHashMap;
use tree_sitter::Node;

/// A mutant holds the text of all the sites inside it, so memory grows with the square of this.
const DEEPEST_SITES: usize = 1000;
/// A few tables of this size pass the 64 KB of a class's initialiser once they are instrumented.
const LARGEST_TABLE: usize = 1000;

#[derive(Default)]
pub(super) struct Limits {
    depths: FxHashMap<usize, usize>,
}

impl Limits {
    /// Why the node gets no mutants, if it is too large.
    pub(super) fn passed_by(
        &mut self,
        node: Node,
        syntax: &Syntax,
        facts: &FileFacts,
    ) -> Option<String> {
        if node.descendant_count() <= DEEPEST_SITES.min(LARGEST_TABLE) {
            return None;
        }
        let line = syntax.line(node.start_byte());
        if is_site(node, facts) {
            let depth = Some(self.depth(node, facts)).filter(|depth| *depth > DEEPEST_SITES)?;
            return Some(format!(
                "the expression at line {line} nests {depth} operators, and the limit is {DEEPEST_SITES}. Split it to have it mutated"
            ));
        }
        let table = Some(node).filter(|node| node.kind() == "array_initializer")?;
        let size = literals(table).filter(|size| *size > LARGEST_TABLE)?;
        Some(format!(
            "the table at line {line} has {size} literals, and the limit is {LARGEST_TABLE}"
        ))
    }

    /// Counts how deep the sites of operators nest, at and below the node.
    fn depth(&mut self, node: Node, facts: &FileFacts) -> usize {
        if let Some(depth) = self.depths.get(&node.id()) {
            return *depth;
        }
        let below = parts(node).map(|part| self.depth(part, facts)).max();
        let depth = below.unwrap_or(0) + usize::from(is_site(node, facts));
        self.depths.insert(node.id(), depth);
        depth
    }
}

fn is_site(node: Node, facts: &FileFacts) -> bool {
    match node.kind() {
        "binary_expression" => facts.of(node).own.kind != Kind::String,
        "unary_expression" => operator(node) != "!",
        _ => false,
    }
}

/// How many numbers and booleans a table and its rows hold, if they hold only data. A literal may
/// have a sign or a cast, and a name such as `Double.NaN` may stand for one.
fn literals(node: Node) -> Option<usize> {
    match node.kind() {
        "array_initializer" => parts(node).map(literals).sum(),
        "array_creation_expression" | "cast_expression" => {
            literals(node.child_by_field_name("value")?)
        }
        "unary_expression" | "parenthesized_expression" => literals(parts(node).next()?),
        "string_literal" | "character_literal" | "null_literal" | "class_literal"
        | "identifier" | "field_access" => Some(0),
        kind => (kind.ends_with("_literal") || kind == "true" || kind == "false").then_some(1),
    }
}
