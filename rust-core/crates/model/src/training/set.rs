//! The labelled rows that a model is trained on.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{ModelError, Table};

/// A table, with an outcome, a weight and a group for each of its rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrainingSet {
    pub table: Table,
    pub killed: Vec<bool>,
    /// Weights are finite and not negative. Only their ratios matter, and a row of weight 0 is ignored.
    pub weights: Vec<f32>,
    /// A group's rows are held out for validation together, as they resemble each other.
    pub groups: Vec<u32>,
}

impl TrainingSet {
    /// Makes an empty set from a table that has no rows yet.
    pub fn new(table: Table) -> Self {
        Self {
            table,
            killed: Vec::new(),
            weights: Vec::new(),
            groups: Vec::new(),
        }
    }

    pub(super) fn validate(&self) -> Result<(), ModelError> {
        let invalid = |cause: String| Err(ModelError::InvalidInput(cause));
        let rows = self.table.rows();
        if self.table.features.is_empty() {
            return Err(ModelError::TooLittleData("there are no features".into()));
        }
        self.table.check_shape()?;
        self.table.check_finite(0..rows)?;
        let mut names = BTreeSet::new();
        if let Some(feature) = self
            .table
            .features
            .iter()
            .find(|feature| !names.insert(&feature.name))
        {
            return invalid(format!("the feature '{}' is listed twice", feature.name));
        }
        let lengths = [
            ("outcomes", self.killed.len()),
            ("weights", self.weights.len()),
            ("groups", self.groups.len()),
        ];
        if let Some((name, length)) = lengths.iter().find(|(_, length)| *length != rows) {
            return invalid(format!("there are {length} {name} for {rows} rows"));
        }
        match self
            .weights
            .iter()
            .find(|weight| !(0.0..=f32::MAX).contains(*weight))
        {
            Some(weight) => invalid(format!("a row has the weight {weight}")),
            None => Ok(()),
        }
    }
}
