//! Small synthetic training sets.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::FeatureKind::{Categorical, Numeric};
use crate::{Feature, FeatureKind, Table, TrainingSet, TrainingSettings};

/// A cell for a category: a whole number of 24 bits, as WITNESS makes them.
pub(crate) fn category(text: &str) -> f32 {
    (xxhash_rust::xxh3::xxh3_64(text.as_bytes()) & 0xFF_FFFF) as f32
}

pub(crate) fn feature(name: &str, kind: FeatureKind) -> Feature {
    Feature {
        name: name.to_owned(),
        kind,
    }
}

pub(crate) fn quick_settings() -> TrainingSettings {
    TrainingSettings {
        min_category_rows: 10,
        min_category_groups: 2,
        forest_trees: 6,
        forest_min_leaf: 5,
        boosting_rounds: 25,
        boosting_learning_rate: 0.3,
        boosting_min_leaf: 10,
        ..TrainingSettings::default()
    }
}

fn push(set: &mut TrainingSet, cells: &[f32], killed: bool, group: u32) {
    set.table.cells.extend(cells);
    set.killed.push(killed);
    set.weights.push(1.0);
    set.groups.push(group);
}

/// Makes a set from each row's cell, outcome and group.
pub(crate) fn single_feature_set(
    kind: FeatureKind,
    rows: impl Iterator<Item = (f32, bool, u32)>,
) -> TrainingSet {
    let mut set = TrainingSet::new(Table::new(vec![feature("only", kind)]));
    rows.for_each(|(cell, killed, group)| push(&mut set, &[cell], killed, group));
    set
}

/// Makes groups of about ten rows that share three of six features. The outcome follows `colour`,
/// `size` and `hits`, and is flipped in one row of twenty.
pub(crate) fn mixed_set(seed: u64, groups: u32) -> TrainingSet {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut set = TrainingSet::new(Table::new(vec![
        feature("colour", Categorical),
        feature("size", Numeric),
        feature("constant", Numeric),
        feature("hits", Numeric),
        feature("word", Categorical),
        feature("noise", Numeric),
    ]));
    for group in 0..groups {
        let colour = random.random_range(0..12);
        let size = random.random_range(-1000.0..1000.0);
        for _ in 0..random.random_range(1..20) {
            let hits = random.random_range(0..10);
            let word = (random.random::<f32>().powi(4) * 2000.0) as u32;
            let votes = [colour % 3 == 0, size > 0.0, hits > 4];
            let killed =
                (votes.iter().filter(|&&vote| vote).count() >= 2) ^ random.random_bool(0.05);
            let [colour, word] = [colour, word].map(|label| category(&label.to_string()));
            push(
                &mut set,
                &[colour, size, 7.0, hits as f32, word, random.random()],
                killed,
                group,
            );
        }
    }
    set
}
