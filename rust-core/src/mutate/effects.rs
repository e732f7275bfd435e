//! Which expressions may do more than give a value or throw.

use crate::facts::{FileFacts, Kind};
use crate::syntax::{operator, parts};
use rustc_hash::FxHashSet;
use tree_sitter::Node;

/// Methods of final JDK classes that write nothing and call no code of the user's. Any other call
/// may be overridden, or counted by a mock.
const EFFECT_FREE: [(&str, &str); 5] = [
    (
        "java.lang.String",
        "length isEmpty isBlank charAt codePointAt equals equalsIgnoreCase compareTo startsWith endsWith indexOf lastIndexOf regionMatches substring trim toLowerCase toUpperCase",
    ),
    (
        "java.lang.Character",
        "isDigit isLetter isLetterOrDigit isWhitespace isUpperCase isLowerCase isHighSurrogate isLowSurrogate isJavaIdentifierStart isJavaIdentifierPart toLowerCase toUpperCase charValue charCount",
    ),
    (
        "java.lang.Math",
        "abs min max floor ceil round sqrt pow exp log sin cos signum",
    ),
    (
        "java.lang.Double",
        "isNaN isInfinite isFinite compare doubleValue",
    ),
    ("java.lang.Object", "getClass"),
];

pub struct Effects(FxHashSet<usize>);

impl Effects {
    pub fn find(root: Node, facts: &FileFacts) -> Self {
        let mut effects = Self(FxHashSet::default());
        effects.visit(root, facts);
        effects
    }

    pub fn may_have(&self, node: Node) -> bool {
        self.0.contains(&node.id())
    }

    fn visit(&mut self, node: Node, facts: &FileFacts) -> bool {
        let mut found = match node.kind() {
            "method_invocation" => !is_effect_free(facts.of(node).callee),
            "object_creation_expression"
            | "assignment_expression"
            | "update_expression"
            | "switch_expression" => true,
            // Concatenation calls `toString`.
            "binary_expression" => {
                operator(node) == "+"
                    && parts(node).any(|part| facts.of(part).own.kind == Kind::Reference)
            }
            _ => false,
        };
        for part in parts(node) {
            found |= self.visit(part, facts);
        }
        if found {
            self.0.insert(node.id());
        }
        found
    }
}

fn is_effect_free(callee: &str) -> bool {
    let mut pieces = callee.split(['#', '(']);
    let (owner, name) = (pieces.next(), pieces.next());
    EFFECT_FREE.iter().any(|(class, methods)| {
        owner == Some(class) && methods.split(' ').any(|method| name == Some(method))
    })
}
