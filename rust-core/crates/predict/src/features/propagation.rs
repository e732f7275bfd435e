//! The features that say how far a pair's infection propagates.
//!
//! The flow analysis gives a strength for each [`Sink`], from 0 for no path there to 255 for a path
//! that loses nothing.

use super::UNKNOWN;
use witness_mutate::Mutant;
use witness_probe::Reach;
use witness_probe::flow::{Flow, SINK_COUNT, Sink, Strengths};

/// The names of the cells that [`Propagation::append`] adds. The first are the sinks, in their order.
pub(super) const OF_PROPAGATION: [&str; SINK_COUNT + 8] = [
    "ToAssertion",
    "ToAssertionByControl",
    "ToAssertionByOmission",
    "ToThrow",
    "ToPossibleThrow",
    "ToExpectedException",
    "ToNullDereference",
    "ToNullArgument",
    "ToIndex",
    "ToArgument",
    "ToNegativeArgument",
    "LowersValue",
    "ToBranch",
    "ToUnknownCode",
    "ToLoop",
    "ToStore",
    "ToReadBack",
    "ToTestCode",
    "ToExit",
    "ToFailure",
    "ToFailureByOnePath",
    "Followed",
    "ToFailureInSetUp",
    "ToThrowInSetUp",
    "MeanToFailure",
    "MaxToFailure",
    "MaxToAssertion",
    "Watchfulness",
];

/// The results of the flow analysis for one mutant.
pub(super) struct Propagation<'a> {
    flow: &'a Flow,
    /// The strengths in each test where an infection was followed, sorted by test.
    by_test: Vec<(u32, Strengths)>,
    in_set_up: Option<&'a Strengths>,
    /// The values of `MeanToFailure`, `MaxToFailure` and `MaxToAssertion`.
    over_tests: [f32; 3],
}

impl<'a> Propagation<'a> {
    pub(super) fn of(mutant: &Mutant, flow: &'a Flow) -> Self {
        let by_test = flow.of(mutant);
        let each = |sink: Sink| {
            by_test
                .iter()
                .map(move |(_, strengths)| f32::from(strengths[sink as usize]))
        };
        let most = |sink| each(sink).fold(UNKNOWN, f32::max);
        let mean = each(Sink::Failure).sum::<f32>() / by_test.len().max(1) as f32;
        let over_tests = [mean, most(Sink::Failure), most(Sink::AssertionByControl)];
        Self {
            flow,
            by_test,
            in_set_up: flow.in_set_up(mutant),
            over_tests,
        }
    }

    pub(super) fn append(&self, reach: &Reach, cells: &mut Vec<f32>) {
        let in_test = self
            .by_test
            .binary_search_by_key(&reach.test, |(test, _)| *test);
        let in_test = in_test.ok().map(|at| self.by_test[at].1);
        let shared = self.in_set_up.filter(|_| reach.is_shared());
        let strengths = in_test.or(shared.map(|_| [0; SINK_COUNT]));
        let in_set_up = |sinks: &[Sink]| {
            let strength = |sink: &Sink| Some(f32::from(shared?[*sink as usize]));
            sinks.iter().filter_map(strength).fold(UNKNOWN, f32::max)
        };
        cells.extend(strengths.map_or([UNKNOWN; SINK_COUNT], |strengths| strengths.map(f32::from)));
        cells.extend([
            strengths.map_or(UNKNOWN, |strengths| surest(&strengths)),
            f32::from(!self.flow.is_cut_short(reach.test)),
            in_set_up(&[Sink::Failure]),
            in_set_up(&[Sink::Throw, Sink::NullDereference]),
        ]);
        cells.extend(self.over_tests);
        cells.push(self.flow.watchfulness()[reach.test as usize]);
    }
}

/// The strongest path to any one sink that fails a test.
fn surest(strengths: &Strengths) -> f32 {
    let sinks = [
        Sink::AssertionByOmission,
        Sink::Throw,
        Sink::NullDereference,
        Sink::ExpectedException,
    ];
    sinks
        .map(|sink| f32::from(strengths[sink as usize]))
        .into_iter()
        .fold(0.0, f32::max)
}
