//! The body of a model file of format 1.
//!
//! bincode writes fields and variants by position. Any change to these types, or to those inside
//! them, is therefore a new format version: see `file.rs`.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::scale::Scale;
use super::tree::Tree;
use super::{Feature, limits};

/// This bound is far above any real leaf, and low enough that no sum of leaves overflows.
const MAX_LOG_ODDS: f64 = 1e100;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredModel {
    #[serde(deserialize_with = "limits::features")]
    pub columns: Vec<Column>,
    /// The mean of these trees' leaves is a probability.
    #[serde(deserialize_with = "limits::trees")]
    pub forest: Vec<Tree>,
    /// The sum of these trees' leaves is the log-odds.
    #[serde(deserialize_with = "limits::trees")]
    pub boosting: Vec<Tree>,
    pub threshold: f32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Column {
    /// The feature's name in UTF-8. For a `String`, bincode would allocate whatever length the file
    /// claims, whereas a `Vec` grows only as its elements are read.
    pub name: Vec<u8>,
    pub scale: Scale,
    pub importance: f32,
}

impl StoredModel {
    pub(crate) fn features(&self) -> Vec<Feature> {
        let feature = |column: &Column| Feature {
            name: String::from_utf8_lossy(&column.name).into_owned(),
            kind: column.scale.kind(),
        };
        self.columns.iter().map(feature).collect()
    }

    /// Checks everything that the evaluator relies on, and names the first fault.
    pub(crate) fn validate(&self) -> Result<(), String> {
        if self.columns.is_empty() || self.forest.is_empty() || self.boosting.is_empty() {
            return Err("it lacks features or trees".into());
        }
        if !(0.0..=1.0).contains(&self.threshold) {
            return Err(format!("its threshold is {}", self.threshold));
        }
        let mut names = BTreeSet::new();
        for column in &self.columns {
            let name = str::from_utf8(&column.name).map_err(|_| "a feature's name is not text")?;
            if !names.insert(name) {
                return Err(format!("the feature '{name}' is listed twice"));
            }
            if !column.scale.is_valid() || !(0.0..=1.0).contains(&column.importance) {
                return Err(format!("the feature '{name}' has an invalid description"));
            }
        }
        let scales: Vec<_> = self.columns.iter().map(|column| &column.scale).collect();
        for tree in &self.forest {
            tree.validate(&scales, |leaf| (0.0..=1.0).contains(&leaf))?;
        }
        for tree in &self.boosting {
            tree.validate(&scales, |leaf| leaf.abs() <= MAX_LOG_ODDS)?;
        }
        Ok(())
    }
}
