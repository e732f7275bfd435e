//! The features that the probed run measured for a pair, and whole rows for the model.

use super::Origin::{Extra, Paper};
use super::fields::Stores;
use super::propagation::Travels;
use super::{Column, OF_TEST, number};
use rustc_hash::FxHashSet;
use witness_base::names::{overlap, simple_name, words};
use witness_mutate::Mutant;
use witness_mutate::features::EnclosingCondition;
use witness_probe::Analysis;
use witness_probe::{Infection, Phase, Reach, Test};

pub(super) const OF_PAIR: [Column; 30] = [
    number("HitsNumber", Paper),
    number("Infected", Extra),
    number("InfectedHits", Extra),
    number("UnknownHits", Extra),
    number("InfectedShare", Extra),
    number("AbruptHits", Extra),
    number("StackDepth", Extra),
    number("FirstReached", Extra),
    number("LastReached", Extra),
    number("StepsAfter", Extra),
    number("AssertionsRun", Extra),
    number("AssertionsAfter", Extra),
    number("ReachedIn", Extra),
    number("TestSteps", Extra),
    number("TestSites", Extra),
    number("ReachingTests", Extra),
    number("InfectingTests", Extra),
    number("InfectingShare", Extra),
    number("ReachingShare", Extra),
    number("NameOverlap", Extra),
    number("ClassNameOverlap", Extra),
    number("Rarity", Extra),
    number("ConditionRoom", Extra),
    number("CalledByTest", Extra),
    number("StoredFields", Extra),
    number("ReadersEntered", Extra),
    number("ReadersShare", Extra),
    number("ReadersCalledByTest", Extra),
    number("WritersEntered", Extra),
    number("ConstantReaders", Extra),
];

/// Builds the rows of an analysis.
pub(crate) struct Rows<'a> {
    analysis: &'a Analysis,
    tests: Vec<TestRow>,
    stores: Stores<'a>,
}

struct TestRow {
    features: [f32; OF_TEST.len()],
    method_words: Vec<String>,
    class_words: Vec<String>,
    called: FxHashSet<u32>,
    /// For each main method that it enters, how many tests do. Sorted.
    popularity: Vec<u32>,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> Self {
        let table = &analysis.mutation.table;
        let stores = Stores::new(table);
        let mut entering = vec![0; table.methods.len()];
        analysis
            .probed
            .tests
            .iter()
            .flat_map(|test| &test.methods)
            .for_each(|method| entering[*method as usize] += 1);
        let popularity = |test: &Test| {
            let mut counts: Vec<u32> = test
                .methods
                .iter()
                .filter(|method| !table.is_test(**method))
                .map(|method| entering[*method as usize])
                .collect();
            counts.sort_unstable();
            counts
        };
        let tests = analysis.probed.tests.iter().map(|test| TestRow {
            called: stores.called_by(test),
            popularity: popularity(test),
            features: analysis
                .mutation
                .test_sources
                .features(&test.declaring_class, &test.method),
            method_words: words(&test.method),
            class_words: words(simple_name(&test.class)),
        });
        Self {
            analysis,
            tests: tests.collect(),
            stores,
        }
    }

    /// Adds a row for each `wanted` one of `reaches`, which must be all the mutant's.
    pub(crate) fn append(
        &self,
        mutant: &Mutant,
        reaches: &[Reach],
        wanted: impl Fn(&Reach) -> bool,
        cells: &mut Vec<f32>,
    ) {
        let class_words = words(simple_name(&mutant.class));
        let method_words = words(if mutant.method == "<init>" {
            "constructor"
        } else {
            &mutant.method
        });
        let users = self.stores.users(mutant);
        let overloads = self.stores.overloads(mutant);
        let outer = mutant.enclosing.map_or(Vec::new(), |outer| {
            self.analysis.probed.coverage.reaches(outer.site)
        });
        let travels = Travels::of(mutant, &self.analysis.probed.flow);
        let reaching = reaches.len() as f32;
        let infecting = reaches
            .iter()
            .filter(|reach| {
                reach.phase == Phase::Test && reach.in_phase.infection(mutant) == Infection::Yes
            })
            .count() as f32;
        for reach in reaches.iter().filter(|reach| wanted(reach)) {
            let (seen, test, row) = (
                &reach.in_phase,
                &self.analysis.probed.tests[reach.test as usize],
                &self.tests[reach.test as usize],
            );
            let differed = f32::from(seen.differed[usize::from(mutant.variant)]);
            let steps = test.steps.max(1) as f32;
            let [fields, readers, readers_share, readers_called, writers] =
                users.features(test, &row.called);
            let pair: [f32; OF_PAIR.len()] = [
                reach.observed.reached() as f32,
                seen.infection(mutant) as u8 as f32,
                differed,
                seen.unknown[usize::from(mutant.variant)].into(),
                differed / f32::from(seen.compared.max(1)),
                seen.begun.saturating_sub(seen.hits) as f32,
                seen.depth as f32,
                (seen.first_step as f32 / steps).min(1.0),
                (seen.last_step as f32 / steps).min(1.0),
                test.steps.saturating_sub(seen.last_step) as f32,
                test.assertions as f32,
                test.assertions.saturating_sub(seen.assertions_before) as f32,
                reach.phase as u8 as f32,
                steps,
                test.sites as f32,
                reaching,
                infecting,
                infecting / reaching,
                reaching / self.tests.len() as f32,
                overlap(&method_words, &row.method_words),
                overlap(&class_words, &row.class_words),
                row.popularity
                    .partition_point(|tests| (*tests as usize) < reaches.len())
                    as f32
                    / row.popularity.len().max(1) as f32,
                condition_room(mutant, &outer, reach.test).unwrap_or(-1.0),
                f32::from(overloads.iter().any(|method| row.called.contains(method))),
                fields,
                readers,
                readers_share,
                readers_called,
                writers,
                users
                    .constant_readers(test)
                    .filter(|_| reach.phase == Phase::Initialiser)
                    .unwrap_or(-1.0),
            ];
            cells.extend(mutant.features.iter().chain(&row.features).chain(&pair));
            travels.append(reach, cells);
        }
    }
}

/// The share of the enclosing condition's evaluations that the mutant could still turn over.
fn condition_room(mutant: &Mutant, outer: &[Reach], test: u32) -> Option<f32> {
    let EnclosingCondition {
        is_and, towards, ..
    } = mutant.enclosing?;
    let seen = outer[outer.binary_search_by_key(&test, |reach| reach.test).ok()?].in_phase;
    // The constant mutant of `&&` differs where it is true, and that of `||` where it is false.
    let differed = f32::from(seen.differed[usize::from(!is_and)]) / f32::from(seen.compared.max(1));
    Some(if towards? == is_and {
        1.0 - differed
    } else {
        differed
    })
}
