//! The hyperparameters of training, and their allowed ranges.

use std::fmt::Debug;
use std::ops::RangeBounds;

use crate::ModelError;
use crate::scale::MAX_CODES;
use crate::tree::MAX_DEPTH;

/// The defaults are regularised, because a model is mostly used on projects that it has not seen.
#[derive(Clone, Debug, PartialEq)]
pub struct TrainingSettings {
    /// The seed decides every random choice.
    pub seed: u64,
    /// The share of the groups held out for early stopping and the threshold search.
    pub validation_share: f64,
    /// A numeric feature is rounded to at most this many levels.
    pub number_levels: usize,
    /// A category with fewer rows is treated as one never seen.
    pub min_category_rows: usize,
    /// A category in fewer groups is treated as never seen too, as it would only identify those groups.
    pub min_category_groups: usize,
    pub forest_trees: usize,
    /// The most splits between the root and a leaf of a forest tree.
    pub forest_depth: usize,
    /// The fewest rows in a leaf of a forest tree.
    pub forest_min_leaf: usize,
    /// The most rows drawn for a tree, which bounds the forest's time, memory and size.
    pub forest_rows: usize,
    /// The most boosted trees.
    pub boosting_rounds: usize,
    /// Boosting stops after this many rounds without a lower validation loss.
    pub boosting_patience: usize,
    /// The most leaves in a boosted tree.
    pub boosting_leaves: usize,
    /// The most splits between the root and a leaf of a boosted tree.
    pub boosting_depth: usize,
    pub boosting_learning_rate: f64,
    /// The fewest rows in a leaf of a boosted tree.
    pub boosting_min_leaf: usize,
}

impl Default for TrainingSettings {
    fn default() -> Self {
        Self {
            seed: 0,
            validation_share: 0.15,
            number_levels: 64,
            min_category_rows: 100,
            min_category_groups: 10,
            forest_trees: 48,
            forest_depth: 14,
            forest_min_leaf: 40,
            forest_rows: 150_000,
            boosting_rounds: 300,
            boosting_patience: 30,
            boosting_leaves: 31,
            boosting_depth: 8,
            boosting_learning_rate: 0.07,
            boosting_min_leaf: 100,
        }
    }
}

impl TrainingSettings {
    pub(super) fn validate(&self) -> Result<(), ModelError> {
        let counts = 1..=i32::MAX as usize;
        check("validation_share", self.validation_share, 0.001..=0.999)?;
        check("number_levels", self.number_levels, 2..=MAX_CODES)?;
        check("forest_trees", self.forest_trees, counts.clone())?;
        check("forest_depth", self.forest_depth, 1..=MAX_DEPTH)?;
        check("forest_min_leaf", self.forest_min_leaf, counts.clone())?;
        check("forest_rows", self.forest_rows, counts.clone())?;
        check("boosting_rounds", self.boosting_rounds, counts.clone())?;
        check("boosting_patience", self.boosting_patience, counts.clone())?;
        // The upper limit is LightGBM's.
        check("boosting_leaves", self.boosting_leaves, 2..=131_072)?;
        check("boosting_depth", self.boosting_depth, 1..=MAX_DEPTH)?;
        check(
            "boosting_learning_rate",
            self.boosting_learning_rate,
            0.0001..=1.0,
        )?;
        check("boosting_min_leaf", self.boosting_min_leaf, counts)
    }
}

fn check<T: PartialOrd + Debug>(
    name: &str,
    value: T,
    allowed: impl RangeBounds<T> + Debug,
) -> Result<(), ModelError> {
    if allowed.contains(&value) {
        return Ok(());
    }
    Err(ModelError::InvalidInput(format!(
        "the setting {name} is {value:?}, outside {allowed:?}"
    )))
}
