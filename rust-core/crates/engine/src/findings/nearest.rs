//! The test that comes closest to killing a mutant, and where each test is written.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use witness_base::names;
use witness_mutate::syntax::Syntax;
use witness_probe::Infection;
use witness_results::Results;
use witness_results::findings::TestPlace;
use witness_results::matrix::Pair;

/// Finds where each test is written, in the order of the tests. A test without Java source has no
/// location.
pub(super) fn test_places(results: &Results) -> Vec<Option<TestPlace>> {
    let methods_of = |file: usize| {
        let syntax = Syntax::parse(&results.sources[file].text);
        let mut methods = syntax.member_methods();
        // Of several overloads, the annotated one is the test.
        methods.sort_by_key(|(_, method)| {
            !syntax
                .modifiers(*method)
                .any(|word| word.kind().ends_with("annotation"))
        });
        let placed = methods.into_iter().filter_map(|(class, method)| {
            let name = method.child_by_field_name("name")?;
            let place = TestPlace {
                file: file as u32,
                line: syntax.line(name.start_byte()) as u32,
            };
            Some((
                format!("{class}#{}", syntax.decoded(name.byte_range())),
                place,
            ))
        });
        placed.collect::<Vec<_>>()
    };
    let methods: Vec<_> = (0..results.sources.len())
        .into_par_iter()
        .filter(|file| results.sources[*file].is_test)
        .flat_map_iter(methods_of)
        .collect();
    let mut by_name: FxHashMap<String, Vec<TestPlace>> = FxHashMap::default();
    for (name, place) in methods {
        by_name.entry(name).or_default().push(place);
    }

    // Modules may have test classes of one name. A module's tests follow its main sources.
    let mut tested_file = vec![0; results.tests.len()];
    for (mutant, row) in results.mutants.iter().zip(&results.matrix.rows) {
        row.iter()
            .for_each(|pair| tested_file[pair.test as usize] = mutant.file);
    }
    let place = |(test, tested): (&witness_probe::Test, u32)| {
        let places = by_name.get(&format!("{}#{}", test.declaring_class, test.method))?;
        places
            .iter()
            .find(|place| place.file > tested)
            .or(places.first())
            .copied()
    };
    results.tests.iter().zip(tested_file).map(place).collect()
}

/// Of the tests under which the mutant may change something, the one likeliest to notice.
pub(super) fn likeliest_killer(results: &Results, mutant: usize) -> Option<&Pair> {
    let row = results.matrix.rows[mutant].iter();
    row.filter(|pair| pair.infection != Infection::No)
        .max_by_key(|pair| {
            let chance = pair.probability.to_bits();
            (
                pair.infection == Infection::Yes,
                chance,
                focus(results, mutant, pair),
            )
        })
}

/// Of the tests that run the mutant, the best to copy for a new input: one that kills other
/// mutants of the line already looks at its result.
pub(super) fn best_example(results: &Results, mutant: usize) -> Option<&Pair> {
    const NEIGHBOURS: usize = 8;
    let (mutants, matrix) = (&results.mutants, &results.matrix);
    let line = |at: usize| (mutants[at].file, mutants[at].line);
    let near = mutant.saturating_sub(NEIGHBOURS)..mutants.len().min(mutant + NEIGHBOURS + 1);
    let mut observes = vec![false; results.tests.len()];
    for pair in near
        .filter(|at| line(*at) == line(mutant))
        .flat_map(|at| &matrix.rows[at])
    {
        observes[pair.test as usize] |= pair.killed(matrix.threshold);
    }
    matrix.rows[mutant]
        .iter()
        .max_by_key(|pair| (observes[pair.test as usize], focus(results, mutant, pair)))
}

/// Ranks a test higher if it is named for the mutant's class, and then if it runs less code.
fn focus(results: &Results, mutant: usize, pair: &Pair) -> impl Ord + use<> {
    let (class, test) = (
        &results.mutants[mutant].class,
        &results.tests[pair.test as usize],
    );
    let outermost = names::outermost(class);
    (
        test.class.starts_with(outermost),
        Reverse((test.sites, pair.test)),
    )
}
