//! For a number close to its mutants, the replay knows which value each would give. So it can
//! tell for certain which of them turn a comparison over or leave an array's bounds.

use super::callee::{Arithmetic, Kind};
use super::graph::{Graph, Link, NONE, Node, Sink};
use super::heap::Value;
use std::ops::Range;

/// A value with more alternatives than this only says that it would change.
const MAX_ALTERNATIVES: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Variant { site: u32, variant: u8 },
    Decision(Node),
}

type Alternative = (Cause, i32);

#[derive(Default)]
pub(super) struct Exact<List = Vec<Alternative>> {
    /// The value that this describes. A node can go on to stand for others.
    bits: i32,
    /// What would change it to something unknown.
    rest: Node,
    alternatives: List,
}

pub(super) type Kept<'a> = Exact<&'a [Alternative]>;

/// A graph's descriptions. Their alternatives share one list, which saves an allocation for each.
#[derive(Default)]
pub(super) struct Exacts {
    exacts: Vec<Exact<Range<u32>>>,
    alternatives: Vec<Alternative>,
}

impl Exacts {
    /// Gives its place.
    pub(super) fn push(&mut self, exact: Exact) -> u32 {
        let start = self.alternatives.len() as u32;
        self.alternatives.extend(exact.alternatives);
        self.exacts.push(Exact {
            bits: exact.bits,
            rest: exact.rest,
            alternatives: start..self.alternatives.len() as u32,
        });
        self.exacts.len() as u32 - 1
    }

    pub(super) fn get(&self, place: u32) -> Kept<'_> {
        let exact = &self.exacts[place as usize];
        let Range { start, end } = exact.alternatives;
        Exact {
            bits: exact.bits,
            rest: exact.rest,
            alternatives: &self.alternatives[start as usize..end as usize],
        }
    }
}

impl Graph<'_> {
    fn known(&self, value: Value) -> Option<Kept<'_>> {
        self.exact(value.node)
            .filter(|exact| exact.bits == value.bits)
    }

    fn split(&self, value: Value) -> Exact {
        let known = self.known(value);
        Exact {
            bits: value.bits,
            rest: known.as_ref().map_or(value.node, |known| known.rest),
            alternatives: known.map_or(Vec::new(), |known| known.alternatives.to_vec()),
        }
    }

    /// The node of the value, once it depends on `other` as well, in a way that gives `bits` if known.
    pub(super) fn vary(
        &mut self,
        value: Value,
        other: Node,
        link: Link,
        bits: Option<i32>,
    ) -> Node {
        let node = self.also(value.node, other, link);
        if other == NONE || node == value.node || bits.is_none() && self.known(value).is_none() {
            return node;
        }
        let mut exact = self.split(value);
        match bits.filter(|_| exact.alternatives.len() < MAX_ALTERNATIVES) {
            Some(bits) => exact.alternatives.push((Cause::Decision(other), bits)),
            None => exact.rest = self.also(exact.rest, other, link),
        }
        self.describe(node, exact)
    }

    /// A literal's hit: see `WitnessValue`.
    pub(super) fn literal(&mut self, node: Node, hit: (u32, u16), kind: Kind, bits: i32) -> Node {
        let values = match (kind, bits) {
            (Kind::Boolean, _) => [bits ^ 1; 2],
            (Kind::Fraction, 0) => [1f32, -1.0].map(|value| value.to_bits() as i32),
            (Kind::Fraction, _) => [0, bits ^ i32::MIN],
            (_, 0) => [1, -1],
            _ => [0, bits.wrapping_neg()],
        };
        let exact = Exact {
            bits,
            ..Exact::default()
        };
        self.with_variants(node, exact, hit, &values.map(Some))
    }

    /// The hit of an operator on whole numbers.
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
            (left.rest, right.rest) = (a.node, b.node);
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
        self.end(divides_by_zero, Sink::Throw);
        let exact = Exact {
            bits,
            rest: self.join(
                (left.rest, Link::Arithmetic),
                (right.rest, Link::Arithmetic),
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
        self.with_variants(node, exact, hit, &values)
    }

    /// `values` has each variant's, or `None` if it throws.
    fn with_variants(
        &mut self,
        node: Node,
        mut exact: Exact,
        (site, variants): (u32, u16),
        values: &[Option<i32>],
    ) -> Node {
        let (mut throwing, mut lowering) = (0, 0);
        for (variant, value) in (0..)
            .zip(values)
            .filter(|(variant, _)| variants >> variant & 1 != 0)
        {
            throwing |= u16::from(value.is_none()) << variant;
            lowering |= u16::from(value.is_some_and(|value| value < exact.bits)) << variant;
            exact
                .alternatives
                .extend(value.map(|value| (Cause::Variant { site, variant }, value)));
        }
        for (variants, end) in [(throwing, Sink::Throw), (lowering, Sink::Lower)] {
            let hit = self.hit(site, variants, [(NONE, Link::Copy); 2]);
            self.end(hit, end);
        }
        self.describe(node, exact)
    }

    /// What would make `holds` true of the value, and what would change it in an unknown way.
    pub(super) fn making(&mut self, value: Value, holds: impl Fn(i32) -> bool) -> (Node, Node) {
        let Exact {
            rest, alternatives, ..
        } = self.split(value);
        let causes = alternatives.into_iter().filter(|(_, bits)| holds(*bits));
        (self.causes(causes.map(|(cause, _)| cause)), rest)
    }

    /// Notes that the value is an index, or a size if there is no `length`.
    pub(super) fn index(&mut self, index: Value, length: Option<i32>) {
        let (outside, _) = self.making(index, |bits| {
            !(0..length.unwrap_or(i32::MAX)).contains(&bits)
        });
        self.end(outside, Sink::Throw);
        self.end(index.node, Sink::Index);
    }

    fn causes(&mut self, causes: impl Iterator<Item = Cause>) -> Node {
        causes.fold(NONE, |node, cause| match cause {
            Cause::Variant { site, variant } => {
                self.hit(site, 1 << variant, [(node, Link::Copy), (NONE, Link::Copy)])
            }
            Cause::Decision(decision) => self.also(node, decision, Link::Copy),
        })
    }
}
