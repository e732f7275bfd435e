//! Concrete values under mutants. For an integer that is computed close to a site, the interpreter
//! knows the value that each variant would give it. So it can tell which variants flip a comparison
//! or leave an array's bounds, where it would otherwise weigh them all alike.

use super::Sink;
use super::callee::{Arithmetic, Kind};
use super::graph::{DependenceGraph, Edge, NONE, Node, only};
use super::heap::Value;
use super::weights::MAX_ALTERNATIVES;
use std::ops::Range;

/// What would give a value other bits: a variant, or the flip of a branch's decision.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Variant { site: u32, variant: u8 },
    Decision(Node),
}

/// A cause, and the bits that the value would have under it.
type Alternative = (Cause, i32);

/// What mutants would make of one value.
#[derive(Default)]
pub(super) struct Concrete<List = Vec<Alternative>> {
    /// The unmutated bits. They are checked on use, because values with other bits can share a
    /// node.
    bits: i32,
    /// The node of all that would change the value in an unknown way.
    unknown: Node,
    alternatives: List,
}

pub(super) type ConcreteRef<'a> = Concrete<&'a [Alternative]>;

/// A graph's concrete values. Their alternatives share one list, which saves an allocation for
/// each.
#[derive(Default)]
pub(super) struct ConcreteStore {
    concretes: Vec<Concrete<Range<u32>>>,
    alternatives: Vec<Alternative>,
}

impl ConcreteStore {
    /// Stores the values, and gives the index at which `get` finds them.
    pub(super) fn push(&mut self, concrete: Concrete) -> u32 {
        let start = self.alternatives.len() as u32;
        self.alternatives.extend(concrete.alternatives);
        self.concretes.push(Concrete {
            bits: concrete.bits,
            unknown: concrete.unknown,
            alternatives: start..self.alternatives.len() as u32,
        });
        self.concretes.len() as u32 - 1
    }

    pub(super) fn get(&self, place: u32) -> ConcreteRef<'_> {
        let concrete = &self.concretes[place as usize];
        let Range { start, end } = concrete.alternatives;
        Concrete {
            bits: concrete.bits,
            unknown: concrete.unknown,
            alternatives: &self.alternatives[start as usize..end as usize],
        }
    }
}

impl DependenceGraph<'_> {
    fn known(&self, value: Value) -> Option<ConcreteRef<'_>> {
        self.concrete(value.node)
            .filter(|concrete| concrete.bits == value.bits)
    }

    /// Splits what would change the value into known alternatives and an unknown rest.
    fn split(&self, value: Value) -> Concrete {
        let known = self.known(value);
        Concrete {
            bits: value.bits,
            unknown: known.as_ref().map_or(value.node, |known| known.unknown),
            alternatives: known.map_or(Vec::new(), |known| known.alternatives.to_vec()),
        }
    }

    /// Gives the value's node once it depends on `other` as well, and keeps its concrete values.
    /// `bits` is what `other` would turn the value into, if that is known.
    pub(super) fn depend_value(
        &mut self,
        value: Value,
        other: Node,
        edge: Edge,
        bits: Option<i32>,
    ) -> Node {
        let node = self.depend(value.node, other, edge);
        if other == NONE || node == value.node || bits.is_none() && self.known(value).is_none() {
            return node;
        }
        let mut concrete = self.split(value);
        match bits.filter(|_| concrete.alternatives.len() < MAX_ALTERNATIVES) {
            Some(bits) => concrete.alternatives.push((Cause::Decision(other), bits)),
            None => concrete.unknown = self.depend(concrete.unknown, other, edge),
        }
        self.attach(node, concrete)
    }

    /// Attaches to a literal's hit the values of its two variants, as in Java's `WitnessValue`.
    pub(super) fn literal(&mut self, node: Node, hit: (u32, u16), kind: Kind, bits: i32) -> Node {
        let values = match (kind, bits) {
            (Kind::Boolean, _) => [bits ^ 1; 2],
            (Kind::Float, 0) => [1f32, -1.0].map(|value| value.to_bits() as i32),
            (Kind::Float, _) => [0, bits ^ i32::MIN],
            (_, 0) => [1, -1],
            _ => [0, bits.wrapping_neg()],
        };
        let concrete = Concrete {
            bits,
            ..Concrete::default()
        };
        self.with_variants(node, concrete, hit, &values.map(Some))
    }

    /// Attaches to an integer operator's hit the results of its own variants, and the results for
    /// its operands' alternatives.
    pub(super) fn arithmetic(
        &mut self,
        node: Node,
        hit: (u32, u16),
        operator: Arithmetic,
        [a, b]: [Value; 2],
    ) -> Node {
        let Some(bits) = operator.apply(a.bits, b.bits).filter(|_| node != NONE) else {
            return node;
        };
        let (mut left, mut right) = (self.split(a), self.split(b));
        if left.alternatives.len() + right.alternatives.len() + hit.1.count_ones() as usize
            > MAX_ALTERNATIVES
        {
            (left.unknown, right.unknown) = (a.node, b.node);
            left.alternatives.clear();
            right.alternatives.clear();
        }
        let lefts = left
            .alternatives
            .iter()
            .map(|(cause, a)| (*cause, operator.apply(*a, b.bits)));
        let rights = right
            .alternatives
            .iter()
            .map(|(cause, b)| (*cause, operator.apply(a.bits, *b)));
        let results: Vec<(Cause, Option<i32>)> = lefts.chain(rights).collect();
        let divides_by_zero = self.causes(
            results
                .iter()
                .filter(|result| result.1.is_none())
                .map(|result| result.0),
        );
        self.sink(divides_by_zero, Sink::Throw);
        let concrete = Concrete {
            bits,
            unknown: self.merge(
                (left.unknown, Edge::Arithmetic),
                (right.unknown, Edge::Arithmetic),
            ),
            alternatives: results
                .into_iter()
                .filter_map(|(cause, result)| {
                    Some((cause, result.filter(|result| *result != bits)?))
                })
                .collect(),
        };
        let values: Vec<_> = operator
            .family()
            .iter()
            .map(|other| other.apply(a.bits, b.bits))
            .collect();
        self.with_variants(node, concrete, hit, &values)
    }

    /// Adds the infected variants as alternatives. `values` has each variant's result, or `None` if
    /// it throws.
    fn with_variants(
        &mut self,
        node: Node,
        mut concrete: Concrete,
        (site, variants): (u32, u16),
        values: &[Option<i32>],
    ) -> Node {
        let (mut throwing, mut lowering) = (0, 0);
        for (variant, value) in (0..)
            .zip(values)
            .filter(|(variant, _)| variants >> variant & 1 != 0)
        {
            throwing |= u16::from(value.is_none()) << variant;
            lowering |= u16::from(value.is_some_and(|value| value < concrete.bits)) << variant;
            concrete
                .alternatives
                .extend(value.map(|value| (Cause::Variant { site, variant }, value)));
        }
        for (variants, sink) in [(throwing, Sink::Throw), (lowering, Sink::Lower)] {
            let hit = self.hit(site, variants, only(NONE));
            self.sink(hit, sink);
        }
        self.attach(node, concrete)
    }

    /// Gives two nodes: the causes that would make `holds` true of the value, and those that would
    /// change the value in an unknown way.
    pub(super) fn causes_of(&mut self, value: Value, holds: impl Fn(i32) -> bool) -> (Node, Node) {
        let Concrete {
            unknown,
            alternatives,
            ..
        } = self.split(value);
        let causes = alternatives.into_iter().filter(|(_, bits)| holds(*bits));
        (self.causes(causes.map(|(cause, _)| cause)), unknown)
    }

    /// Marks the value as an index, or as a size if there is no `length`. Its alternatives that are
    /// out of bounds would throw.
    pub(super) fn index(&mut self, index: Value, length: Option<i32>) {
        let (outside, _) = self.causes_of(index, |bits| {
            !(0..length.unwrap_or(i32::MAX)).contains(&bits)
        });
        self.sink(outside, Sink::Throw);
        self.sink(index.node, Sink::Index);
    }

    fn causes(&mut self, causes: impl Iterator<Item = Cause>) -> Node {
        causes.fold(NONE, |node, cause| match cause {
            Cause::Variant { site, variant } => self.hit(site, 1 << variant, only(node)),
            Cause::Decision(decision) => self.depend(node, decision, Edge::Copy),
        })
    }
}
