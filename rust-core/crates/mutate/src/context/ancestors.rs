//! The ancestors of the node that the walk is at. Each remembers the innermost statement, member and
//! so on above it, so that no question has to climb a long chain.

use crate::facts::FileFacts;
use crate::syntax::{is_class_body, is_conditional, is_field, is_method};
use tree_sitter::Node;

/// The depths of the innermost nodes of each sort, at or above one node. Where there is no such
/// node, the depth is 0, which is the root's.
#[derive(Clone, Copy, Default)]
pub(crate) struct Innermost {
    /// Fields and enum constants count as statements, and a switch counts as one for its selector.
    pub statement: usize,
    /// A member is a method, or else the class body that holds a field or an initialiser.
    pub member: usize,
    pub class: usize,
    pub declarator: usize,
    pub call: usize,
    pub array_initialiser: usize,
    /// How many conditional blocks of its method hold the node. An `else if` is not nested.
    pub nesting: usize,
}

pub(crate) struct Ancestors<'t> {
    nodes: Vec<Node<'t>>,
    innermosts: Vec<Innermost>,
}

impl<'t> Ancestors<'t> {
    pub(crate) fn new(root: Node<'t>) -> Self {
        Self {
            nodes: vec![root],
            innermosts: vec![Innermost::default()],
        }
    }

    pub(crate) fn nodes(&self) -> &[Node<'t>] {
        &self.nodes
    }

    pub(crate) fn innermost_at(&self, depth: usize) -> Innermost {
        self.innermosts[depth]
    }

    pub(crate) fn push(&mut self, node: Node<'t>, facts: &FileFacts) {
        self.innermosts.push(self.innermost_of_child(node, facts));
        self.nodes.push(node);
    }

    pub(crate) fn truncate(&mut self, depth: usize) {
        self.nodes.truncate(depth);
        self.innermosts.truncate(depth);
    }

    /// Works out the innermost nodes for a child of the last ancestor.
    pub(crate) fn innermost_of_child(&self, node: Node, facts: &FileFacts) -> Innermost {
        let depth = self.nodes.len();
        let (parent, outer) = (self.nodes[depth - 1], self.innermosts[depth - 1]);
        let (kind, parent_kind) = (node.kind(), parent.kind());
        let here_if = |is_here: bool, otherwise: usize| if is_here { depth } else { otherwise };
        let in_for_header = parent_kind == "for_statement" && !is_field(parent, "body", node);
        let is_else_if = kind == "if_statement" && is_field(parent, "alternative", node);
        let class = here_if(is_class_body(node), outer.class);
        Innermost {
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
