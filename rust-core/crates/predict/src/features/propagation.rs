//! The features that say how far a pair's infection travels. [`witness_probe::flow`] measures them.

use super::Origin::Extra;
use super::{Column, number};
use witness_mutate::Mutant;
use witness_probe::Reach;
use witness_probe::flow::{Flow, SINK_COUNT, Sink, Strengths};

/// The first are in the order of [`Sink`].
pub(super) const OF_TRAVEL: [Column; SINK_COUNT + 8] = [
    number("ToAssertion", Extra),
    number("ToAssertionByControl", Extra),
    number("ToAssertionByOmission", Extra),
    number("ToThrow", Extra),
    number("ToPossibleThrow", Extra),
    number("ToExpectedException", Extra),
    number("ToNullDereference", Extra),
    number("ToNullArgument", Extra),
    number("ToIndex", Extra),
    number("ToArgument", Extra),
    number("ToNegativeArgument", Extra),
    number("LowersValue", Extra),
    number("ToBranch", Extra),
    number("ToUnknownCode", Extra),
    number("ToLoop", Extra),
    number("ToStore", Extra),
    number("ToReadBack", Extra),
    number("ToTestCode", Extra),
    number("ToExit", Extra),
    number("ToFailure", Extra),
    number("ToFailureByOnePath", Extra),
    number("Followed", Extra),
    number("ToFailureInSetUp", Extra),
    number("ToThrowInSetUp", Extra),
    number("MeanToFailure", Extra),
    number("MaxToFailure", Extra),
    number("MaxToAssertion", Extra),
    number("Watchfulness", Extra),
];

const UNKNOWN: f32 = -1.0;

/// One mutant's travels.
pub(super) struct Travels<'a> {
    flow: &'a Flow,
    by_test: Vec<(u32, Strengths)>,
    in_set_up: Option<&'a Strengths>,
    over_tests: [f32; 3],
}

impl<'a> Travels<'a> {
    pub(super) fn of(mutant: &Mutant, flow: &'a Flow) -> Self {
        let by_test = flow.of(mutant);
        let each = |end: Sink| {
            by_test
                .iter()
                .map(move |(_, strengths)| f32::from(strengths[end as usize]))
        };
        let most = |end| each(end).fold(UNKNOWN, f32::max);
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
        let own = self
            .by_test
            .binary_search_by_key(&reach.test, |(test, _)| *test);
        let own = own.ok().map(|at| self.by_test[at].1);
        let shared = self.in_set_up.filter(|_| reach.is_shared());
        let strengths = own.or(shared.map(|_| [0; SINK_COUNT]));
        let in_set_up = |ends: &[Sink]| {
            let strength = |end: &Sink| Some(f32::from(shared?[*end as usize]));
            ends.iter().filter_map(strength).fold(UNKNOWN, f32::max)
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

fn surest(strengths: &Strengths) -> f32 {
    let ends = [
        Sink::AssertionByOmission,
        Sink::Throw,
        Sink::NullDereference,
        Sink::ExpectedException,
    ];
    ends.map(|end| f32::from(strengths[end as usize]))
        .into_iter()
        .fold(0.0, f32::max)
}
