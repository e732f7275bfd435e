//! Predicts with smartcore and LightGBM themselves. No goal does so: tests and benchmarks compare the
//! evaluator's results and speed with theirs.

use std::time::Duration;

use smartcore::linalg::basic::matrix::DenseMatrix;

use super::coding::Coding;
use super::forest::Batch;
use crate::{ModelError, Table};

/// A model as smartcore and LightGBM hold it.
pub struct LibraryModels {
    pub(super) coding: Coding,
    pub(super) forests: Vec<Batch>,
    pub(super) boosting_text: String,
    /// The time inside LightGBM.
    pub boosting_time: Duration,
    /// The time inside smartcore, added up over the threads.
    pub forest_time: Duration,
}

/// The libraries loaded for one thread, with rows already coded, so that only prediction is left.
pub struct LibraryPredictor<'a> {
    libraries: &'a LibraryModels,
    booster: lightgbm3::Booster,
    rows: usize,
    inputs: Vec<f32>,
    matrix: DenseMatrix<f32>,
}

impl LibraryModels {
    /// Prepares to predict the rows of `table`, which must have exactly the training set's columns.
    pub fn predictor(&self, table: &Table) -> Result<LibraryPredictor<'_>, ModelError> {
        let rows = table.rows();
        let codes = self.coding.codes(table, &Vec::from_iter(0..rows));
        let inputs = self.coding.inputs(&codes);
        Ok(LibraryPredictor {
            libraries: self,
            booster: lightgbm3::Booster::from_string(&self.boosting_text)
                .map_err(ModelError::lightgbm)?,
            matrix: DenseMatrix::new(rows, table.features.len(), inputs.clone(), false)
                .map_err(ModelError::smartcore)?,
            rows,
            inputs,
        })
    }
}

impl LibraryPredictor<'_> {
    /// Gives each row's probability according to smartcore.
    pub fn forest(&self) -> Result<Vec<f64>, ModelError> {
        let batches = &self.libraries.forests;
        let trees: usize = batches.iter().map(|batch| batch.trees).sum();
        let mut means = vec![0.0; self.rows];
        for batch in batches {
            let predicted = batch
                .regressor
                .predict(&self.matrix)
                .map_err(ModelError::smartcore)?;
            let share = batch.trees as f64 / trees as f64;
            for (mean, probability) in means.iter_mut().zip(predicted) {
                *mean += share * probability;
            }
        }
        Ok(means)
    }

    /// Gives each row's probability according to LightGBM.
    pub fn boosting(&self) -> Result<Vec<f64>, ModelError> {
        let width = self.libraries.coding.features.len() as i32;
        self.booster
            .predict_with_params(&self.inputs, width, true, "verbosity=-1")
            .map_err(ModelError::lightgbm)
    }
}
