//! Learns each feature's scale, and the numbers that stand for its codes in the libraries.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::TrainingSettings;
use super::holdout::Subset;
use crate::scale::{MAX_CODES, Scale};
use crate::tree::Condition;
use crate::{FeatureKind, Table};

/// A category's kill rate is drawn towards the overall rate as if by this many average rows.
const SMOOTHING_ROWS: f64 = 20.0;

pub(super) struct Coding {
    pub features: Vec<CodedFeature>,
}

pub(super) struct CodedFeature {
    pub scale: Scale,
    /// What the libraries see for each code, never descending: a level's z-score, or a category's
    /// rank by kill rate.
    inputs: Vec<f32>,
}

impl Coding {
    pub(super) fn learn(subset: &Subset, settings: &TrainingSettings) -> Self {
        let table = &subset.set.table;
        let weights = subset.weights();
        let learn_one = |column: usize| {
            let cells = subset.rows.iter().map(|&row| table.row(row)[column]);
            // Adding zero turns -0 into 0, which a sort by bits would keep apart.
            let cells: Vec<f32> = cells.map(|cell| cell + 0.0).collect();
            match table.features[column].kind {
                FeatureKind::Numeric => learn_numbers(cells, settings.number_levels),
                FeatureKind::Categorical => learn_categories(&cells, subset, &weights, settings),
            }
        };
        Self {
            features: (0..table.features.len())
                .into_par_iter()
                .map(learn_one)
                .collect(),
        }
    }

    /// Codes some rows, one after another. The table must have exactly the training set's columns.
    pub(super) fn codes(&self, table: &Table, rows: &[usize]) -> Vec<u8> {
        let mut codes = vec![0; rows.len() * self.features.len()];
        let coded = codes.par_chunks_mut(self.features.len()).zip(rows);
        coded.for_each(|(codes, &row)| {
            for ((code, feature), &cell) in codes.iter_mut().zip(&self.features).zip(table.row(row))
            {
                *code = feature.scale.code(cell);
            }
        });
        codes
    }

    /// Turns whole rows of codes into the numbers that the libraries see.
    pub(super) fn inputs(&self, codes: &[u8]) -> Vec<f32> {
        let mut inputs = Vec::with_capacity(codes.len());
        for row in codes.chunks(self.features.len()) {
            let codes = self.features.iter().zip(row);
            inputs.extend(codes.map(|(feature, &code)| feature.input(code)));
        }
        inputs
    }
}

impl CodedFeature {
    pub(super) fn input(&self, code: u8) -> f32 {
        self.inputs[usize::from(code)]
    }

    /// The condition on codes that equals a library's `input <= threshold`.
    pub(super) fn at_most(&self, threshold: f64) -> Condition {
        Condition::Below(
            self.inputs
                .partition_point(|&input| f64::from(input) <= threshold) as u16,
        )
    }
}

/// Cuts the values into levels of about equal size, never between equal values.
fn learn_numbers(mut cells: Vec<f32>, max_levels: usize) -> CodedFeature {
    cells.sort_unstable_by(f32::total_cmp);
    let mean = mean_of(&cells, |cell| cell);
    let deviation = mean_of(&cells, |cell| (cell - mean).powi(2))
        .sqrt()
        .max(f64::MIN_POSITIVE);

    let mut values_left = cells.chunk_by(|a, b| a == b).count();
    let (mut cuts, mut inputs) = (Vec::new(), Vec::new());
    let (mut start, mut end) = (0, 0);
    for equal in cells.chunk_by(|a, b| a == b) {
        end += equal.len();
        values_left -= 1;
        let levels_left = max_levels - inputs.len();
        // Sharing out only what is left keeps one very common value from using up the levels.
        if values_left < levels_left || (end - start) * levels_left >= cells.len() - start {
            inputs.push(((mean_of(&cells[start..end], |cell| cell) - mean) / deviation) as f32);
            if let Some(&next) = cells.get(end) {
                cuts.push(equal[0].midpoint(next).max(equal[0].next_up()));
            }
            start = end;
        }
    }
    CodedFeature {
        scale: Scale::Numeric { cuts },
        inputs,
    }
}

fn mean_of(cells: &[f32], term: impl Fn(f64) -> f64) -> f64 {
    cells.iter().map(|&cell| term(cell.into())).sum::<f64>() / cells.len() as f64
}

#[derive(Default)]
struct CategoryCounts {
    rows: usize,
    groups: FxHashSet<u32>,
    weight: f64,
    killed_weight: f64,
}

/// Ranks the common categories by kill rate. The rare ones share a rank with those never seen, so
/// the trees learn what to expect of an unfamiliar category.
fn learn_categories(
    cells: &[f32],
    subset: &Subset,
    weights: &[f32],
    settings: &TrainingSettings,
) -> CodedFeature {
    let mut categories = FxHashMap::<u32, CategoryCounts>::default();
    for ((cell, &row), &weight) in cells.iter().zip(&subset.rows).zip(weights) {
        let counts = categories.entry(cell.to_bits()).or_default();
        counts.rows += 1;
        counts.groups.insert(subset.set.groups[row]);
        counts.weight += f64::from(weight);
        counts.killed_weight += f64::from(weight) * f64::from(subset.set.killed[row]);
    }
    let mut categories: Vec<_> = categories.into_iter().collect();
    let is_common = |counts: &CategoryCounts| {
        counts.rows >= settings.min_category_rows
            && counts.groups.len() >= settings.min_category_groups
    };
    categories.sort_unstable_by_key(|(bits, counts)| {
        Reverse((is_common(counts), counts.groups.len(), *bits))
    });
    let overall = smoothed_rate(&categories, 0.5);
    let common_count = categories.partition_point(|(_, counts)| is_common(counts));
    let (common, rare) = categories.split_at_mut(common_count.min(MAX_CODES - 1));
    common.sort_unstable_by(|a, b| f32::from_bits(a.0).total_cmp(&f32::from_bits(b.0)));

    let pools = common.chunks(1).chain([&*rare]);
    let rates: Vec<f64> = pools.map(|pool| smoothed_rate(pool, overall)).collect();
    let rank = |pool: usize| {
        (0..rates.len())
            .filter(|&other| (rates[other], other) < (rates[pool], pool))
            .count() as u8
    };
    CodedFeature {
        scale: Scale::Categorical {
            known: common
                .iter()
                .map(|(bits, _)| f32::from_bits(*bits))
                .collect(),
            codes: (0..common.len()).map(rank).collect(),
            other: rank(common.len()),
        },
        inputs: (0..rates.len()).map(|code| code as f32).collect(),
    }
}

fn smoothed_rate(pool: &[(u32, CategoryCounts)], prior: f64) -> f64 {
    let weight: f64 = pool.iter().map(|(_, counts)| counts.weight).sum();
    let killed: f64 = pool.iter().map(|(_, counts)| counts.killed_weight).sum();
    (killed + prior * SMOOTHING_ROWS) / (weight + SMOOTHING_ROWS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::data::single_feature_set;

    fn categories(rows: impl Iterator<Item = (f32, bool, u32)>) -> Scale {
        let set = single_feature_set(FeatureKind::Categorical, rows);
        let subset = Subset {
            set: &set,
            rows: (0..set.table.rows()).collect(),
        };
        Coding::learn(&subset, &TrainingSettings::default())
            .features
            .remove(0)
            .scale
    }

    #[test]
    fn numbers_reach_the_libraries_as_z_scores() {
        let feature = learn_numbers(vec![2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0], 64);
        assert_eq!(
            [2.0, 5.0, 9.0].map(|cell| feature.input(feature.scale.code(cell))),
            [-1.5, 0.0, 2.0]
        );
    }

    #[test]
    fn a_constant_has_the_z_score_zero() {
        let feature = learn_numbers(vec![3.0; 5], 64);
        assert_eq!(feature.input(feature.scale.code(8.0)), 0.0);
    }

    #[test]
    fn a_very_common_number_leaves_levels_for_the_others() {
        let cells = std::iter::repeat_n(0.0, 9000).chain((1..=900).map(|cell| cell as f32));
        let scale = learn_numbers(cells.collect(), 10).scale;
        assert_eq!(
            [0.0, 1.0, 100.0, 101.0, 900.0].map(|cell| scale.code(cell)),
            [0, 1, 1, 2, 9]
        );
    }

    #[test]
    fn extreme_and_neighbouring_numbers_stay_apart() {
        let cells = [f32::MIN, 0.0, 1.0, 1f32.next_up(), f32::MAX];
        let scale = learn_numbers(cells.to_vec(), 64).scale;
        assert!(scale.is_valid());
        assert_eq!(cells.map(|cell| scale.code(cell)), [0, 1, 2, 3, 4]);
    }

    #[test]
    fn categories_rank_by_kill_rate_with_the_unseen_at_the_overall_rate() {
        let scale = categories((0..400).map(|row| ((row % 2) as f32, row % 2 == 0, row)));
        assert_eq!([1.0, 77.0, 0.0].map(|cell| scale.code(cell)), [0, 1, 2]);
    }

    #[test]
    fn categories_of_few_rows_or_few_groups_count_as_unseen() {
        let common = (0..100).map(|row| (1.0, false, row));
        let few_rows = (0..99).map(|row| (2.0, true, row));
        let few_groups = (0..500).map(|row| (3.0, true, row % 9));
        let scale = categories(common.chain(few_rows).chain(few_groups));
        assert_eq!(
            [1.0, 2.0, 3.0, 77.0].map(|cell| scale.code(cell)),
            [0, 1, 1, 1]
        );
    }

    #[test]
    fn only_the_most_widespread_categories_are_known() {
        let rows = (0..300)
            .flat_map(|cell| (0..100 + cell).map(move |row| (cell as f32, row % 2 == 0, row)));
        let scale = categories(rows);
        assert!(scale.is_valid());
        assert_eq!(
            scale.landmarks(),
            (45..300).map(|cell| cell as f32).collect::<Vec<_>>()
        );
    }
}
