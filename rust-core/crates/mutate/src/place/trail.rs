//! The way from the root to the node that the walk is at. Each step keeps what lies around it, so
//! that no question has to climb a long chain.

use crate::facts::FileFacts;
use crate::syntax::{is_class_body, is_conditional, is_field, is_method};
use tree_sitter::Node;

/// The depths of the innermost nodes of each sort, at or above one node. Where there is none, it is
/// 0, the root's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Around {
    /// A statement, field or enum constant. A switch counts as one for its selector.
    pub statement: usize,
    /// A method or a class body.
    pub member: usize,
    pub class: usize,
    pub declarator: usize,
    pub call: usize,
    pub array_initialiser: usize,
    /// How many conditional blocks of its method hold the node. An `else if` is not nested.
    pub nesting: usize,
}

pub(crate) struct Trail<'t> {
    nodes: Vec<Node<'t>>,
    arounds: Vec<Around>,
}

impl<'t> Trail<'t> {
    pub(crate) fn new(root: Node<'t>) -> Self {
        Self {
            nodes: vec![root],
            arounds: vec![Around::default()],
        }
    }

    pub(crate) fn nodes(&self) -> &[Node<'t>] {
        &self.nodes
    }

    pub(crate) fn around(&self, depth: usize) -> Around {
        self.arounds[depth]
    }

    pub(crate) fn push(&mut self, node: Node<'t>, facts: &FileFacts) {
        self.arounds.push(self.around_next(node, facts));
        self.nodes.push(node);
    }

    pub(crate) fn truncate(&mut self, depth: usize) {
        self.nodes.truncate(depth);
        self.arounds.truncate(depth);
    }

    /// For a child of the last node.
    pub(crate) fn around_next(&self, node: Node, facts: &FileFacts) -> Around {
        let depth = self.nodes.len();
        let (parent, outer) = (self.nodes[depth - 1], self.arounds[depth - 1]);
        let (kind, parent_kind) = (node.kind(), parent.kind());
        let here_if = |is_here: bool, otherwise: usize| if is_here { depth } else { otherwise };
        let in_for_header = parent_kind == "for_statement" && !is_field(parent, "body", node);
        let is_else_if = kind == "if_statement" && is_field(parent, "alternative", node);
        let class = here_if(is_class_body(node), outer.class);
        Around {
            statement: here_if(is_statement(kind) && !in_for_header, outer.statement),
            member: here_if(class == depth || is_method(node), outer.member),
            class,
            declarator: here_if(
                matches!(kind, "variable_declarator" | "resource"),
                outer.declarator,
            ),
            call: here_if(!facts.of(node).callee.is_empty(), outer.call),
            array_initialiser: here_if(kind == "array_initializer", outer.array_initialiser),
            nesting: if outer.member == depth - 1 {
                0
            } else {
                outer.nesting + usize::from(is_conditional(parent_kind) && !is_else_if)
            },
        }
    }
}

fn is_statement(kind: &str) -> bool {
    kind.ends_with("_statement")
        || matches!(
            kind,
            "local_variable_declaration"
                | "field_declaration"
                | "constant_declaration"
                | "enum_constant"
                | "explicit_constructor_invocation"
                | "switch_expression"
        )
}
