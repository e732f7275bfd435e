//! What depends on what, and how surely a change at each probe's hit comes to each kind of end.

use super::concrete::{Exact, Exacts, Kept};
use super::{Strengths, Variant};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::num::NonZeroU32;
use witness_mutate::site::MAX_VARIANTS;

/// A value or a decision that some mutant could change. [`NONE`] is one that none could.
pub(super) type Node = u32;
pub(super) const NONE: Node = 0;

pub(super) type Reached = Vec<(Variant, Strengths)>;

/// `docs/internals/features.md` describes each, under the name of its feature.
#[derive(Clone, Copy, PartialEq)]
pub enum Sink {
    Assertion,
    AssertionByControl,
    AssertionByOmission,
    Throw,
    PossibleThrow,
    ExpectedException,
    NullDereference,
    NullArgument,
    Index,
    Argument,
    NegativeArgument,
    Lower,
    Branch,
    UnknownCode,
    Loop,
    Store,
    ReadBack,
    TestCode,
    Exit,
    /// All ways to fail together. Unlike the others, it adds up over paths and hits.
    Failure,
}

pub const SINK_COUNT: usize = Sink::Failure as usize + 1;

impl Sink {
    /// How likely the test is to fail once a change gets here.
    fn danger(self) -> f32 {
        match self {
            Self::Assertion | Self::Throw | Self::NullDereference => 0.95,
            Self::ExpectedException => 0.9,
            Self::NullArgument | Self::NegativeArgument => 0.4,
            Self::Index => 0.15,
            Self::PossibleThrow | Self::Loop => 0.1,
            _ => 0.0,
        }
    }
}

/// How one node depends on another.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    Copy,
    Arithmetic,
    /// Through a library, or a comparison of equal values.
    Likely,
    /// It chooses an object or element, or is compared with a close value.
    Even,
    /// It is ordered against a distant value.
    Unlikely,
    /// It would have to become one particular value, or change on both sides of a comparison.
    Remote,
    /// It decides that the code runs which makes the other.
    Control,
    /// It decides that code does not run which might change the other.
    Omission,
}

impl Link {
    /// The share of changes that pass. These are guesses; the model learns what they are worth.
    fn weight(self) -> f32 {
        [1.0, 0.97, 0.88, 0.55, 0.3, 0.1, 0.8, 0.45][self as usize]
    }
}

#[derive(Clone, Copy)]
struct Entry {
    sources: [(Node, Link); 2],
    /// A bit for each site that it comes from, by a hash.
    origins: u64,
    site: u32,
    /// The site's variants that would change it. None if it is not a hit.
    variants: u16,
    /// A place in [`Graph::exacts`].
    exact: Option<u32>,
}

#[derive(Clone, Copy, Default)]
struct Pull([f32; SINK_COUNT]);

impl Pull {
    /// Whatever can be reached at all keeps this much.
    const LEAST: f32 = 1e-5;

    fn add(&mut self, other: &Self) {
        let failure = Sink::Failure as usize;
        let either = 1.0 - (1.0 - self.0[failure]) * (1.0 - other.0[failure]);
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = if other > *own { other } else { *own };
        }
        self.0[failure] = either;
    }

    fn through(&self, link: Link) -> Self {
        let weight = link.weight();
        let mut pull = self.0.map(|pull| {
            if pull > Self::LEAST {
                pull * weight
            } else {
                pull
            }
        });
        if matches!(link, Link::Control | Link::Omission) {
            pull[Sink::Assertion as usize] = 0.0;
        }
        if link == Link::Omission {
            pull[Sink::AssertionByControl as usize] = 0.0;
        }
        Self(pull)
    }

    fn at(end: Sink) -> Self {
        let mut pull = Self::default();
        pull.0[end as usize] = 1.0;
        pull.0[Sink::Failure as usize] = end.danger();
        if end == Sink::Assertion {
            pull.0[..=Sink::AssertionByOmission as usize].fill(1.0);
        }
        pull
    }
}

/// A test's graph goes on from the one of all set-up.
pub(super) struct Graph<'a> {
    shared: Option<&'a Graph<'a>>,
    first: Node,
    entries: Vec<Entry>,
    ends: Vec<(Node, Sink)>,
    exacts: Exacts,
    /// Causes of a null that the code has looked out for.
    checked: FxHashSet<Node>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(shared: Option<&'a Self>) -> Self {
        Self {
            shared,
            first: shared.map_or(NONE + 1, Self::size),
            entries: Vec::new(),
            ends: Vec::new(),
            exacts: Exacts::default(),
            checked: FxHashSet::default(),
        }
    }

    pub(super) fn size(&self) -> u32 {
        self.first + self.entries.len() as u32
    }

    /// A node that depends on both.
    pub(super) fn join(&mut self, a: (Node, Link), b: (Node, Link)) -> Node {
        match (a, b) {
            ((NONE, _), (NONE, _)) => NONE,
            ((node, Link::Copy), (other, _)) | ((other, _), (node, Link::Copy))
                if other == NONE || other == node =>
            {
                node
            }
            _ => self.push([a, b], 0, 0),
        }
    }

    /// `node`, made to depend on `other` as well.
    pub(super) fn also(&mut self, node: Node, other: Node, link: Link) -> Node {
        self.join((node, Link::Copy), (other, link))
    }

    /// The result of a probe, which these variants of its site would change.
    pub(super) fn hit(&mut self, site: u32, variants: u16, sources: [(Node, Link); 2]) -> Node {
        if variants == 0 {
            self.join(sources[0], sources[1])
        } else {
            self.push(sources, site, variants)
        }
    }

    pub(super) fn end(&mut self, node: Node, end: Sink) {
        if node != NONE {
            let is_null = matches!(end, Sink::NullDereference | Sink::NullArgument);
            let is_guarded = is_null && self.checked.contains(&node);
            self.ends
                .push((node, if is_guarded { Sink::PossibleThrow } else { end }));
        }
    }

    pub(super) fn check_for_null(&mut self, nulled_by: Node) {
        self.checked.insert(nulled_by);
    }

    pub(super) fn exact(&self, node: Node) -> Option<Kept<'_>> {
        match node.checked_sub(self.first) {
            Some(at) => Some(self.exacts.get(self.entries.get(at as usize)?.exact?)),
            None => self.shared?.exact(node),
        }
    }

    /// A node like the given one, for a value of which this much is known.
    pub(super) fn describe(&mut self, node: Node, exact: Exact) -> Node {
        if node == NONE {
            return NONE;
        }
        let is_new =
            node + 1 == self.size() && self.entries.last().is_some_and(|last| last.exact.is_none());
        let node = if is_new {
            node
        } else {
            self.push([(node, Link::Copy), (NONE, Link::Copy)], 0, 0)
        };
        self.entries[(node - self.first) as usize].exact = Some(self.exacts.push(exact));
        node
    }

    /// Whether both come from the same sites, so that a mutant would change them alike.
    pub(super) fn are_twins(&self, a: Node, b: Node) -> bool {
        self.origins(a) == self.origins(b)
    }

    fn origins(&self, node: Node) -> u64 {
        self.entry(node).map_or(0, |entry| entry.origins)
    }

    fn entry(&self, node: Node) -> Option<&Entry> {
        match node.checked_sub(self.first) {
            Some(at) => self.entries.get(at as usize),
            None => self.shared?.entry(node),
        }
    }

    fn push(&mut self, sources: [(Node, Link); 2], site: u32, variants: u16) -> Node {
        let own = u64::from(variants != 0) << (site.wrapping_mul(0x9E37_79B9) >> 26);
        self.entries.push(Entry {
            sources,
            origins: own | self.origins(sources[0].0) | self.origins(sources[1].0),
            site,
            variants,
            exact: None,
        });
        self.size() - 1
    }

    /// Goes back from this graph's ends. It gives all of its own hits, and the shared ones that it meets.
    pub(super) fn reached(&self) -> Reached {
        let mut pulls = Pulls {
            first: self.first,
            own: vec![None; self.entries.len()],
            waiting: vec![Pull::default()],
            free: Vec::new(),
            shared: BTreeMap::new(),
        };
        for (node, end) in &self.ends {
            pulls.add(*node, &Pull::at(*end));
        }
        let mut hits: FxHashMap<(u32, u16), Pull> = FxHashMap::default();
        while let Some((entry, pull)) = pulls
            .pop()
            .and_then(|(node, pull)| Some((self.entry(node)?, pull)))
        {
            if entry.variants != 0 {
                hits.entry((entry.site, entry.variants))
                    .or_default()
                    .add(&pull);
            }
            for (source, link) in entry.sources {
                if source != NONE && pull.0 != [0.0; SINK_COUNT] {
                    pulls.add(source, &pull.through(link));
                }
            }
        }
        let mut by_variant: FxHashMap<Variant, Pull> = FxHashMap::default();
        for ((site, variants), pull) in hits {
            for variant in (0..MAX_VARIANTS as u8).filter(|variant| variants >> variant & 1 != 0) {
                by_variant.entry((site, variant)).or_default().add(&pull);
            }
        }
        // The root leaves room for the faint ones.
        let byte = |pull: f32| (255.0 * pull.sqrt()).ceil() as u8;
        by_variant
            .into_iter()
            .map(|(variant, pull)| (variant, pull.0.map(byte)))
            .collect()
    }
}

/// A test meets most of its own nodes, and few of the shared ones.
struct Pulls {
    first: Node,
    /// Places in `waiting`. Only some nodes have a pull at one time, and a pull is large.
    own: Vec<Option<NonZeroU32>>,
    /// The first is the pull of every node that has no place.
    waiting: Vec<Pull>,
    free: Vec<NonZeroU32>,
    shared: BTreeMap<Node, Pull>,
}

impl Pulls {
    fn add(&mut self, node: Node, pull: &Pull) {
        let Some(at) = node.checked_sub(self.first) else {
            return self.shared.entry(node).or_default().add(pull);
        };
        let place = self.own[at as usize].get_or_insert_with(|| {
            self.free.pop().unwrap_or_else(|| {
                self.waiting.push(Pull::default());
                NonZeroU32::MIN.saturating_add(self.waiting.len() as u32 - 2)
            })
        });
        self.waiting[place.get() as usize].add(pull);
    }

    /// The newest first: a node is newer than its sources.
    fn pop(&mut self) -> Option<(Node, Pull)> {
        let Some(place) = self.own.pop() else {
            return self.shared.pop_last();
        };
        self.free.extend(place);
        let pull = &mut self.waiting[place.map_or(0, NonZeroU32::get) as usize];
        Some((self.first + self.own.len() as u32, std::mem::take(pull)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOTHING: [(Node, Link); 2] = [(NONE, Link::Copy); 2];

    #[test]
    fn a_tests_assertion_reaches_back_into_set_up_and_no_further() {
        let mut shared = Graph::new(None);
        let (read, unread) = (shared.hit(1, 0b10, NOTHING), shared.hit(2, 1, NOTHING));
        shared.end(unread, Sink::Store);
        let mut graph = Graph::new(Some(&shared));
        let decision = graph.hit(3, 1, NOTHING);
        graph.hit(4, 1, NOTHING);
        let value = graph.also(read, decision, Link::Control);
        graph.end(value, Sink::Assertion);

        let reached: BTreeMap<Variant, Strengths> = graph.reached().into_iter().collect();
        assert_eq!(
            reached.keys().collect::<Vec<_>>(),
            [&(1, 1), &(3, 0), &(4, 0)]
        );
        assert_eq!(reached[&(1, 1)][..3], [255; 3]);
        assert_eq!(reached[&(3, 0)][..3], [0, 229, 229]);
        assert_eq!(reached[&(4, 0)], [0; SINK_COUNT]);
    }
}
