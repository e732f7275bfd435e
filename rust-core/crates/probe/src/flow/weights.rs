//! The numbers that shape the strengths of the flow analysis. They are estimates, and a model
//! learns what the resulting features are worth.
//!
//! Stored models, the users' too, were trained on strengths computed with these numbers, and a
//! model does not record them. An edit here would silently change the meaning of the features that
//! those models read. To try another value, add a feature under a new name. The same holds for the
//! kind of edge that each operation gets, and for the names in `library.rs`.

use super::Sink;
use super::graph::Edge;

impl Edge {
    /// The share of changes that pass along the edge.
    pub(super) fn weight(self) -> f32 {
        match self {
            Self::Copy => 1.0,
            Self::Arithmetic => 0.97,
            Self::Likely => 0.88,
            Self::Even => 0.55,
            Self::Unlikely => 0.3,
            Self::Remote => 0.1,
            Self::Control => 0.8,
            Self::Omission => 0.45,
        }
    }
}

impl Sink {
    /// The probability that the test fails once a change gets to the sink.
    pub(super) fn failure_probability(self) -> f32 {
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

/// Edges stop weakening a probability that is this small, so that no path fades to nothing.
pub(super) const FAINTEST: f32 = 1e-5;

/// Scales a probability to a byte. The square root keeps small probabilities apart.
pub(super) fn strength(probability: f32) -> u8 {
    (255.0 * probability.sqrt()).ceil() as u8
}

/// Hashes a site to one of the 64 bits by which a node remembers where its infection comes from.
pub(super) fn origin_bit(site: u32) -> u32 {
    site.wrapping_mul(0x9E37_79B9) >> 26
}

/// Set-up is interpreted until the graph that all tests share has this many nodes.
pub(super) const MAX_SHARED_NODES: u32 = 2_000_000;
/// Once a test has added this many nodes, its remaining parameter sets are not interpreted.
pub(super) const MAX_TEST_NODES: u32 = 500_000;
/// This limit stops a loop that logs nothing, which could otherwise be interpreted for ever.
pub(super) const MAX_OPS_BETWEEN_EVENTS: usize = 2000;
/// Only this many of a region's last heap writes come to depend on its decision.
pub(super) const MAX_REGION_WRITES: usize = 2000;
/// A number keeps this many concrete alternatives. Further causes change it in an unknown way.
pub(super) const MAX_ALTERNATIVES: usize = 10;
/// A change to a wrapper is followed through this many objects, counting the wrapper.
pub(super) const MAX_WRAPPER_CHAIN: usize = 3;

/// Speculation gives up on an untaken arm after this many operations.
pub(super) const MAX_SPECULATED_OPS: usize = 400;
/// Speculation enters calls to this depth.
pub(super) const MAX_SPECULATED_DEPTH: usize = 3;

/// The static summary of an arm reads this many operations of the methods that the arm calls.
pub(super) const MAX_SUMMARY_OPS: usize = 1500;
/// The static summary of an arm follows calls to this depth.
pub(super) const MAX_SUMMARY_DEPTH: usize = 3;
/// The static summary of an arm lists this many fields.
pub(super) const MAX_SUMMARY_FIELDS: usize = 24;
