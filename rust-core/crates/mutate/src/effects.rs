//! Which expressions may do more than give a value or throw.

use crate::facts::{FileFacts, Kind};
use crate::syntax::{operator, parts};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use tree_sitter::Node;

/// These methods of final JDK classes write nothing and call no code of the user's. Any other call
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

/// Remembers the answer for each node, since the operands of a chain are asked about once for each
/// operator in it.
#[derive(Default)]
pub(crate) struct Effects(RefCell<FxHashMap<usize, bool>>);

impl Effects {
    pub(crate) fn may_have(&self, node: Node, facts: &FileFacts) -> bool {
        if let Some(known) = self.0.borrow().get(&node.id()) {
            return *known;
        }
        let own = match node.kind() {
            "method_invocation" => !is_effect_free(facts.of(node).callee),
            "object_creation_expression"
            | "assignment_expression"
            | "update_expression"
            | "switch_expression" => true,
            // String concatenation calls `toString` on its objects.
            "binary_expression" => {
                operator(node) == "+"
                    && parts(node).any(|part| facts.of(part).own.kind == Kind::Reference)
            }
            _ => false,
        };
        let found = own || parts(node).any(|part| self.may_have(part, facts));
        self.0.borrow_mut().insert(node.id(), found);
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
