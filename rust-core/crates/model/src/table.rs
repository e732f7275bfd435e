//! Rows of named features: what a model learns from and predicts on.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::ModelError;

/// How a column's cells are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FeatureKind {
    /// A quantity, whose order matters.
    Numeric,
    /// A label, such as the hash of a name, of which only equality matters.
    Categorical,
}

impl std::fmt::Display for FeatureKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Numeric => "numeric",
            Self::Categorical => "categorical",
        })
    }
}

/// One column of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Feature {
    pub name: String,
    pub kind: FeatureKind,
}

impl Feature {
    pub fn numeric(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            kind: FeatureKind::Numeric,
        }
    }
}

/// A table holds finite values, row after row, with one cell for each feature.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub features: Vec<Feature>,
    pub cells: Vec<f32>,
}

impl Table {
    /// Makes a table without rows.
    pub fn new(features: Vec<Feature>) -> Self {
        Self {
            features,
            cells: Vec::new(),
        }
    }

    pub fn rows(&self) -> usize {
        let width = self.features.len();
        self.cells.len().checked_div(width).unwrap_or(0)
    }

    /// Gives the cells of one row, and panics if there is no such row.
    #[inline]
    pub fn row(&self, index: usize) -> &[f32] {
        self.cells_of(index..index + 1)
    }

    #[inline]
    pub fn cells_of(&self, rows: Range<usize>) -> &[f32] {
        let width = self.features.len();
        &self.cells[rows.start * width..rows.end * width]
    }

    /// Finds the column of each wanted feature by its name, and checks that it is of the same kind.
    pub(super) fn locate(&self, wanted: &[Feature]) -> Result<Vec<usize>, ModelError> {
        let locate_one = |Feature { name, kind }: &Feature| {
            let column = self.features.iter().position(|found| found.name == *name);
            let column = column
                .ok_or_else(|| ModelError::Mismatch(format!("the data has no feature '{name}'")))?;
            match self.features[column].kind {
                found if found == *kind => Ok(column),
                found => Err(ModelError::Mismatch(format!(
                    "the feature '{name}' is {kind} in the model but {found} in the data"
                ))),
            }
        };
        wanted.iter().map(locate_one).collect()
    }

    pub(super) fn check_shape(&self) -> Result<(), ModelError> {
        let (cells, width) = (self.cells.len(), self.features.len());
        if cells == self.rows() * width {
            return Ok(());
        }
        Err(ModelError::InvalidInput(format!(
            "{cells} cells do not make whole rows of {width} features"
        )))
    }

    #[inline(always)]
    pub(super) fn check_finite(&self, rows: Range<usize>) -> Result<(), ModelError> {
        let cells = self.cells_of(rows.clone());
        // Without an early exit, the usual case is vectorised.
        if cells.iter().fold(true, |all, cell| all & cell.is_finite()) {
            return Ok(());
        }
        let at = cells.iter().take_while(|cell| cell.is_finite()).count();
        let width = self.features.len();
        Err(ModelError::InvalidInput(format!(
            "the feature '{}' is {} in row {}",
            self.features[at % width].name,
            cells[at],
            rows.start + at / width
        )))
    }
}
