//! The backward pass over the dependence graph, which turns its sinks into each variant's
//! strengths.

use super::graph::{DependenceGraph, Edge, NONE, Node};
use super::{SINK_COUNT, Sink, Strengths, Variant, weights};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::num::NonZeroU32;
use witness_mutate::site::MAX_VARIANTS;

pub(super) type VariantStrengths = Vec<(Variant, Strengths)>;

/// For each [`Sink`], the probability that a change of one node propagates there.
#[derive(Clone, Copy, Default)]
struct Probabilities([f32; SINK_COUNT]);

impl Probabilities {
    /// Adds another path. Each sink keeps its best path, but failures combine as independent
    /// events.
    fn add(&mut self, other: &Self) {
        let failure = Sink::Failure as usize;
        let either = 1.0 - (1.0 - self.0[failure]) * (1.0 - other.0[failure]);
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = if other > *own { other } else { *own };
        }
        self.0[failure] = either;
    }

    /// The probabilities of a source, given those of the node at the edge's other end.
    fn through(&self, edge: Edge) -> Self {
        let weight = edge.weight();
        let mut probabilities = self.0.map(|each| {
            if each > weights::FAINTEST {
                each * weight
            } else {
                each
            }
        });
        if matches!(edge, Edge::Control | Edge::Omission) {
            probabilities[Sink::Assertion as usize] = 0.0;
        }
        if edge == Edge::Omission {
            probabilities[Sink::AssertionByControl as usize] = 0.0;
        }
        Self(probabilities)
    }

    fn at(sink: Sink) -> Self {
        let mut probabilities = Self::default();
        probabilities.0[sink as usize] = 1.0;
        probabilities.0[Sink::Failure as usize] = sink.failure_probability();
        if sink == Sink::Assertion {
            probabilities.0[..=Sink::AssertionByOmission as usize].fill(1.0);
        }
        probabilities
    }
}

impl DependenceGraph<'_> {
    /// Walks back from this graph's sinks. The result has every variant that is infected in this
    /// graph, and those of the shared graph from which a path leads to one of the sinks.
    pub(super) fn strengths(&self) -> VariantStrengths {
        let mut worklist = Worklist {
            first: self.first,
            own: vec![None; (self.size() - self.first) as usize],
            waiting: vec![Probabilities::default()],
            free: Vec::new(),
            shared: BTreeMap::new(),
        };
        for (node, sink) in &self.sinks {
            worklist.add(*node, &Probabilities::at(*sink));
        }
        let mut hits: FxHashMap<(u32, u16), Probabilities> = FxHashMap::default();
        while let Some((entry, probabilities)) = worklist
            .pop()
            .and_then(|(node, probabilities)| Some((self.entry(node)?, probabilities)))
        {
            if entry.variants != 0 {
                hits.entry((entry.site, entry.variants))
                    .or_default()
                    .add(&probabilities);
            }
            for (source, edge) in entry.sources {
                if source != NONE && probabilities.0 != [0.0; SINK_COUNT] {
                    worklist.add(source, &probabilities.through(edge));
                }
            }
        }
        let mut by_variant: FxHashMap<Variant, Probabilities> = FxHashMap::default();
        for ((site, variants), probabilities) in hits {
            for variant in (0..MAX_VARIANTS as u8).filter(|variant| variants >> variant & 1 != 0) {
                by_variant
                    .entry((site, variant))
                    .or_default()
                    .add(&probabilities);
            }
        }
        by_variant
            .into_iter()
            .map(|(variant, probabilities)| (variant, probabilities.0.map(weights::strength)))
            .collect()
    }
}

/// The nodes that the backward pass has yet to visit. It visits all of a test's own nodes and few
/// of the shared ones, so the former are in a list and the latter in a map.
struct Worklist {
    first: Node,
    /// For each own node, its index in `waiting`. Probabilities are large, and few nodes have any
    /// at one time, so the indices in `free` are used again.
    own: Vec<Option<NonZeroU32>>,
    /// Index 0 stays all zeros, and stands for every node that has no index.
    waiting: Vec<Probabilities>,
    free: Vec<NonZeroU32>,
    shared: BTreeMap<Node, Probabilities>,
}

impl Worklist {
    fn add(&mut self, node: Node, probabilities: &Probabilities) {
        let Some(at) = node.checked_sub(self.first) else {
            return self.shared.entry(node).or_default().add(probabilities);
        };
        let place = self.own[at as usize].get_or_insert_with(|| {
            self.free.pop().unwrap_or_else(|| {
                self.waiting.push(Probabilities::default());
                NonZeroU32::MIN.saturating_add(self.waiting.len() as u32 - 2)
            })
        });
        self.waiting[place.get() as usize].add(probabilities);
    }

    /// Takes the newest node, whose probabilities are final because only newer nodes add to them.
    fn pop(&mut self) -> Option<(Node, Probabilities)> {
        let Some(place) = self.own.pop() else {
            return self.shared.pop_last();
        };
        self.free.extend(place);
        let probabilities = &mut self.waiting[place.map_or(0, NonZeroU32::get) as usize];
        Some((
            self.first + self.own.len() as u32,
            std::mem::take(probabilities),
        ))
    }
}
