//! The evaluator gives what the libraries' own predictors give.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::data::{mixed_set, quick_settings, single_feature_set};
use crate::*;

fn assert_agreement(
    set: &TrainingSet,
    settings: &TrainingSettings,
    table: impl FnOnce(&Model) -> Table,
) {
    let (model, libraries) = train_with_libraries(set, settings).unwrap();
    let model = Model::from_bytes(&model.to_bytes()).unwrap();
    let table = table(&model);
    let reference = libraries.predictor(&table).unwrap();
    let (forest, boosting) = (reference.forest().unwrap(), reference.boosting().unwrap());
    let mean: Vec<f64> = forest
        .iter()
        .zip(&boosting)
        .map(|(a, b)| (a + b) / 2.0)
        .collect();
    assert_close(&model.predict(&table).unwrap(), &mean);
    for instructions in [Instructions::Best, Instructions::Portable] {
        let parts = model.predict_with(&table, instructions).unwrap();
        assert_close(&parts.forest, &forest);
        assert_close(&parts.boosting, &boosting);
    }
}

fn assert_close(ours: &[f32], theirs: &[f64]) {
    assert_eq!(ours.len(), theirs.len());
    for (row, (&ours, theirs)) in ours.iter().zip(theirs).enumerate() {
        assert!(
            (f64::from(ours) - theirs).abs() <= 1e-6,
            "row {row}: {ours} against {theirs}"
        );
    }
}

/// New rows, with some cells moved onto a cut or known category, just beside one, or far away.
fn awkward_rows(model: &Model, rows: usize, seed: u64) -> Table {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut table = mixed_set(!seed, 200).table;
    table.cells.truncate(rows * table.features.len());
    for (cell, column) in table
        .cells
        .iter_mut()
        .zip(model.stored.columns.iter().cycle())
    {
        let landmarks = column.scale.landmarks();
        let mark = *landmarks
            .get(random.random_range(0..=landmarks.len()))
            .unwrap_or(&0.0);
        let awkward = [
            mark,
            mark.next_up(),
            mark.next_down(),
            -0.0,
            f32::MAX,
            f32::MIN,
        ];
        *cell = *awkward.get(random.random_range(0..30)).unwrap_or(cell);
    }
    table
}

proptest! {
    #![proptest_config(Config { cases: 32, max_shrink_iters: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn both_paths_equal_the_libraries(
        seed: u64,
        rows in prop_oneof![1..1500usize, 511..=513usize],
        depth in 1..28usize,
        min_leaf in 1..8usize,
        trees in 1..10usize,
        leaves in 2..120usize,
        levels in prop_oneof![2..256usize, Just(256)],
    ) {
        let settings = TrainingSettings {
            seed,
            number_levels: levels,
            min_category_rows: min_leaf,
            min_category_groups: 1,
            forest_trees: trees,
            forest_depth: depth,
            forest_min_leaf: min_leaf,
            boosting_rounds: trees,
            boosting_leaves: leaves,
            boosting_depth: depth,
            boosting_min_leaf: min_leaf,
            ..quick_settings()
        };
        assert_agreement(&mixed_set(seed, 250), &settings, |model| awkward_rows(model, rows, seed));
    }
}

#[test]
fn trees_without_a_split_equal_the_libraries() {
    for kind in [FeatureKind::Numeric, FeatureKind::Categorical] {
        let set = single_feature_set(kind, (0..40).map(|row| (1.0, row % 4 == 0, row)));
        assert_agreement(&set, &TrainingSettings::default(), |_| set.table.clone());
    }
}
