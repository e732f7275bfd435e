//! The dependence graph. Its nodes are the values and decisions that some mutant could change, and
//! its edges lead back to what each was computed from. A node is always newer than its sources.

use super::concrete::{Concrete, ConcreteRef, ConcreteStore};
use super::{Sink, weights};
use rustc_hash::FxHashSet;

/// A value or a decision that some mutant could change. [`NONE`] stands for all that none could.
pub(super) type Node = u32;
pub(super) const NONE: Node = 0;

/// How a node depends on one of its sources. The kind sets the weight of the edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edge {
    /// Any change of the source changes the node.
    Copy,
    /// The source is an operand of arithmetic, which seldom absorbs a change.
    Arithmetic,
    /// The source passes through a library, or is an index or the key of a matching case.
    Likely,
    /// The source chooses the object that is read, or is ordered against an equal value.
    Even,
    /// The source is compared with a different value, or has only an indirect say.
    Unlikely,
    /// The source would have to take one particular value, or changes both sides of a comparison.
    Remote,
    /// The source decides which code runs, and that code gives the node its value.
    Control,
    /// The source decides that some code does not run, and that code might change the node.
    Omission,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub sources: [(Node, Edge); 2],
    /// The sites whose infection can get to the node, each as its [`weights::origin_bit`].
    origins: u64,
    pub site: u32,
    /// A bit for each of the site's variants that is infected here, or 0 if the node is not a hit.
    pub variants: u16,
    /// The index of the node's concrete values in [`DependenceGraph::concretes`].
    concrete: Option<u32>,
}

/// A test's graph extends the shared graph of all set-up, and numbers its nodes after those.
pub(super) struct DependenceGraph<'a> {
    shared: Option<&'a DependenceGraph<'a>>,
    pub first: Node,
    entries: Vec<Entry>,
    pub sinks: Vec<(Node, Sink)>,
    concretes: ConcreteStore,
    /// The causes of a null value for which the code has made a null check.
    checked: FxHashSet<Node>,
}

/// The sources of a node that copies `node` and depends on nothing else.
pub(super) fn only(node: Node) -> [(Node, Edge); 2] {
    [(node, Edge::Copy), (NONE, Edge::Copy)]
}

impl<'a> DependenceGraph<'a> {
    pub(super) fn new(shared: Option<&'a Self>) -> Self {
        Self {
            shared,
            first: shared.map_or(NONE + 1, Self::size),
            entries: Vec::new(),
            sinks: Vec::new(),
            concretes: ConcreteStore::default(),
            checked: FxHashSet::default(),
        }
    }

    pub(super) fn size(&self) -> u32 {
        self.first + self.entries.len() as u32
    }

    /// Gives a node that depends on both sources. It adds none if an existing one would do.
    pub(super) fn merge(&mut self, a: (Node, Edge), b: (Node, Edge)) -> Node {
        match (a, b) {
            ((NONE, _), (NONE, _)) => NONE,
            ((node, Edge::Copy), (other, _)) | ((other, _), (node, Edge::Copy))
                if other == NONE || other == node =>
            {
                node
            }
            _ => self.push([a, b], 0, 0),
        }
    }

    /// Gives a node that copies `node` and depends on `other` as well.
    pub(super) fn depend(&mut self, node: Node, other: Node, edge: Edge) -> Node {
        self.merge((node, Edge::Copy), (other, edge))
    }

    /// Gives the node of a probe's result, which the given variants of its site would change.
    pub(super) fn hit(&mut self, site: u32, variants: u16, sources: [(Node, Edge); 2]) -> Node {
        if variants == 0 {
            self.merge(sources[0], sources[1])
        } else {
            self.push(sources, site, variants)
        }
    }

    /// Records that the node gets to a sink. A null for which the code checks only might throw.
    pub(super) fn sink(&mut self, node: Node, sink: Sink) {
        if node != NONE {
            let is_null = matches!(sink, Sink::NullDereference | Sink::NullArgument);
            let is_guarded = is_null && self.checked.contains(&node);
            self.sinks.push((
                node,
                if is_guarded {
                    Sink::PossibleThrow
                } else {
                    sink
                },
            ));
        }
    }

    pub(super) fn check_for_null(&mut self, nulled_by: Node) {
        self.checked.insert(nulled_by);
    }

    pub(super) fn concrete(&self, node: Node) -> Option<ConcreteRef<'_>> {
        match node.checked_sub(self.first) {
            Some(at) => Some(self.concretes.get(self.entries.get(at as usize)?.concrete?)),
            None => self.shared?.concrete(node),
        }
    }

    /// Attaches concrete values to the node if it is the newest and has none, or else to a copy.
    pub(super) fn attach(&mut self, node: Node, concrete: Concrete) -> Node {
        if node == NONE {
            return NONE;
        }
        let is_new = node + 1 == self.size()
            && self
                .entries
                .last()
                .is_some_and(|last| last.concrete.is_none());
        let node = if is_new {
            node
        } else {
            self.push(only(node), 0, 0)
        };
        self.entries[(node - self.first) as usize].concrete = Some(self.concretes.push(concrete));
        node
    }

    /// Whether both nodes come from the same sites, so that a mutant would change them alike.
    pub(super) fn have_same_origins(&self, a: Node, b: Node) -> bool {
        self.origins(a) == self.origins(b)
    }

    fn origins(&self, node: Node) -> u64 {
        self.entry(node).map_or(0, |entry| entry.origins)
    }

    pub(super) fn entry(&self, node: Node) -> Option<&Entry> {
        match node.checked_sub(self.first) {
            Some(at) => self.entries.get(at as usize),
            None => self.shared?.entry(node),
        }
    }

    fn push(&mut self, sources: [(Node, Edge); 2], site: u32, variants: u16) -> Node {
        let own = u64::from(variants != 0) << weights::origin_bit(site);
        self.entries.push(Entry {
            sources,
            origins: own | self.origins(sources[0].0) | self.origins(sources[1].0),
            site,
            variants,
            concrete: None,
        });
        self.size() - 1
    }
}
