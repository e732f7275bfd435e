//! Trains, evaluates and stores a model of kills: a random forest and boosted trees over a [`Table`].
//!
//! Nothing here knows what a feature means, or anything of Java.
//!
//! - `training` fits the trees with smartcore and LightGBM, and imports them into one form.
//! - `stored`, `tree` and `scale` are that form. [`file`](mod@file) and [`limits`] read and write it.
//! - `evaluator` predicts from it, and `explainer` divides a prediction among the features.
//!
//! `docs/internals/model.md` describes the method and the file format.

mod confusion;
mod error;
mod evaluator;
mod explainer;
pub mod file;
pub mod limits;
mod scale;
mod stored;
mod table;
#[cfg(test)]
mod tests;
mod training;
mod tree;

pub use confusion::Confusion;
pub use error::ModelError;
pub use evaluator::{ByEnsemble, Instructions};
pub use explainer::Explainer;
pub use table::{Feature, FeatureKind, Table};
pub use training::{
    LibraryModels, LibraryPredictor, ThresholdSweep, TrainingSet, TrainingSettings, train,
    train_with_libraries,
};

use evaluator::Evaluator;
use stored::StoredModel;

/// A trained model, ready to predict from any number of threads.
pub struct Model {
    stored: StoredModel,
    features: Vec<Feature>,
    evaluator: Evaluator,
}

impl Model {
    fn new(stored: StoredModel) -> Result<Self, ModelError> {
        stored.validate().map_err(ModelError::Damaged)?;
        Ok(Self {
            features: stored.features(),
            evaluator: Evaluator::new(&stored),
            stored,
        })
    }

    /// Opens what [`Self::to_bytes`] wrote, in this release or an earlier one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ModelError> {
        Self::new(file::decode(bytes)?)
    }

    /// Encodes the model as a file of format 1.
    pub fn to_bytes(&self) -> Vec<u8> {
        file::encode(&self.stored)
    }

    /// The features that a table must have, in training order.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// A pair counts as killed when its probability is at least this.
    pub fn threshold(&self) -> f32 {
        self.stored.threshold
    }

    /// Replaces the threshold by one that was chosen on other rows than the model was trained on.
    pub fn with_threshold(mut self, threshold: f32) -> Self {
        self.stored.threshold = threshold;
        self
    }

    /// Each feature's name and its share of the split gain, averaged over both ensembles, in the
    /// order of [`Self::features`].
    pub fn importance(&self) -> Vec<(&str, f32)> {
        let names = self.features.iter().map(|feature| feature.name.as_str());
        let shares = self.stored.columns.iter().map(|column| column.importance);
        names.zip(shares).collect()
    }

    /// Gives each row's kill probability: the mean of both ensembles' probabilities.
    ///
    /// Columns are found by name, so `table` may have more. Runs in the current rayon pool, and is
    /// fastest when similar rows are adjacent.
    pub fn predict(&self, table: &Table) -> Result<Vec<f32>, ModelError> {
        Ok(self.predict_by_ensemble(table)?.mean())
    }

    /// Does as [`Self::predict`], but keeps the two ensembles' probabilities apart.
    pub fn predict_by_ensemble(&self, table: &Table) -> Result<ByEnsemble, ModelError> {
        self.predict_with(table, Instructions::Best)
    }

    /// Does as [`Self::predict_by_ensemble`] with the given machine instructions, which affect only
    /// the speed.
    pub fn predict_with(
        &self,
        table: &Table,
        instructions: Instructions,
    ) -> Result<ByEnsemble, ModelError> {
        table.check_shape()?;
        let columns = table.locate(&self.features)?;
        self.evaluator.predict(table, &columns, instructions)
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Model")
            .field("features", &self.features.len())
            .field("forest_trees", &self.stored.forest.len())
            .field("boosted_trees", &self.stored.boosting.len())
            .field("threshold", &self.stored.threshold)
            .finish()
    }
}
