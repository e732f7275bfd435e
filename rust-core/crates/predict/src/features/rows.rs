//! Builds the rows that the models read, and computes the features of coverage and infection.

use super::UNKNOWN;
use super::fields::FieldIndex;
use super::propagation::Propagation;
use rustc_hash::FxHashSet;
use witness_base::names::{overlap, simple_name, words};
use witness_mutate::Mutant;
use witness_mutate::features::{EnclosingCondition, OF_TEST};
use witness_probe::{Analysis, Infection, Phase, Reach, Test};

/// The names of the cells that [`RowBuilder::append`] computes itself, in the same order.
pub(super) const OF_PAIR: [&str; 30] = [
    "HitsNumber",
    "Infected",
    "InfectedHits",
    "UnknownHits",
    "InfectedShare",
    "AbruptHits",
    "StackDepth",
    "FirstReached",
    "LastReached",
    "StepsAfter",
    "AssertionsRun",
    "AssertionsAfter",
    "ReachedIn",
    "TestSteps",
    "TestSites",
    "ReachingTests",
    "InfectingTests",
    "InfectingShare",
    "ReachingShare",
    "NameOverlap",
    "ClassNameOverlap",
    "Rarity",
    "ConditionRoom",
    "CalledByTest",
    "StoredFields",
    "ReadersEntered",
    "ReadersShare",
    "ReadersCalledByTest",
    "WritersEntered",
    "ConstantReaders",
];

/// Holds what all the rows of an analysis share, so that it is computed once.
pub(crate) struct RowBuilder<'a> {
    analysis: &'a Analysis,
    tests: Vec<TestSummary>,
    fields: FieldIndex<'a>,
}

struct TestSummary {
    features: [f32; OF_TEST.len()],
    method_words: Vec<String>,
    class_words: Vec<String>,
    /// The methods that the test's own code calls.
    called: FxHashSet<u32>,
    /// For each main method that the test enters, the number of tests that do, in ascending order.
    popularity: Vec<u32>,
}

impl<'a> RowBuilder<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> Self {
        let table = &analysis.mutation.table;
        let fields = FieldIndex::new(table);
        let mut entering = vec![0; table.methods.len()];
        for method in analysis.probed.tests.iter().flat_map(|test| &test.methods) {
            entering[*method as usize] += 1;
        }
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
        let tests = analysis.probed.tests.iter().map(|test| TestSummary {
            called: fields.called_by(test),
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
            fields,
        }
    }

    /// Adds a row to `cells` for each of the `reaches` that is `wanted`. Some features count the
    /// mutant's other tests, so `reaches` must be complete.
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
        let users = self.fields.users(mutant);
        let overloads = self.fields.overloads(mutant);
        let outer = mutant.enclosing.map_or(Vec::new(), |outer| {
            self.analysis.probed.coverage.reaches(outer.site)
        });
        let propagation = Propagation::of(mutant, &self.analysis.probed.flow);
        let reaching = reaches.len() as f32;
        let infecting = reaches
            .iter()
            .filter(|reach| {
                reach.phase == Phase::Test && reach.in_phase.infection(mutant) == Infection::Yes
            })
            .count() as f32;
        for reach in reaches.iter().filter(|reach| wanted(reach)) {
            let observed = &reach.in_phase;
            let test = &self.analysis.probed.tests[reach.test as usize];
            let summary = &self.tests[reach.test as usize];
            let popularity = &summary.popularity;
            let rarer = popularity.partition_point(|tests| (*tests as usize) < reaches.len());
            let differed = f32::from(observed.differed[usize::from(mutant.variant)]);
            let steps = test.steps.max(1) as f32;
            let [stored, readers, readers_share, readers_called, writers] =
                users.features(test, &summary.called);
            let pair: [f32; OF_PAIR.len()] = [
                reach.observed.reached() as f32,
                observed.infection(mutant) as u8 as f32,
                differed,
                observed.unknown[usize::from(mutant.variant)].into(),
                differed / f32::from(observed.compared.max(1)),
                observed.begun.saturating_sub(observed.hits) as f32,
                observed.depth as f32,
                (observed.first_step as f32 / steps).min(1.0),
                (observed.last_step as f32 / steps).min(1.0),
                test.steps.saturating_sub(observed.last_step) as f32,
                test.assertions as f32,
                test.assertions.saturating_sub(observed.assertions_before) as f32,
                reach.phase as u8 as f32,
                steps,
                test.sites as f32,
                reaching,
                infecting,
                infecting / reaching,
                reaching / self.tests.len() as f32,
                overlap(&method_words, &summary.method_words),
                overlap(&class_words, &summary.class_words),
                rarer as f32 / popularity.len().max(1) as f32,
                condition_room(mutant, &outer, reach.test).unwrap_or(UNKNOWN),
                f32::from(
                    overloads
                        .iter()
                        .any(|method| summary.called.contains(method)),
                ),
                stored,
                readers,
                readers_share,
                readers_called,
                writers,
                users
                    .constant_readers(test)
                    .filter(|_| reach.phase == Phase::Initialiser)
                    .unwrap_or(UNKNOWN),
            ];
            cells.extend(mutant.features.iter().chain(&summary.features).chain(&pair));
            propagation.append(reach, cells);
        }
    }
}

/// The share of the enclosing condition's evaluations that the mutant could still turn over.
fn condition_room(mutant: &Mutant, outer: &[Reach], test: u32) -> Option<f32> {
    let EnclosingCondition {
        is_and, towards, ..
    } = mutant.enclosing?;
    let observed = outer[outer.binary_search_by_key(&test, |reach| reach.test).ok()?].in_phase;
    // The constant mutant of `&&` differs where it is true, and that of `||` where it is false.
    let differed =
        f32::from(observed.differed[usize::from(!is_and)]) / f32::from(observed.compared.max(1));
    Some(if towards? == is_and {
        1.0 - differed
    } else {
        differed
    })
}
