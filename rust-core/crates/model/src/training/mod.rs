//! Trains a model: holds out some rows, codes the features, fits both ensembles, and chooses the threshold.

mod boosting;
mod coding;
mod forest;
mod holdout;
mod libraries;
mod lightgbm_api;
mod lightgbm_text;
mod set;
mod settings;
mod threshold;

pub use libraries::{LibraryModels, LibraryPredictor};
pub use set::TrainingSet;
pub use settings::TrainingSettings;
pub use threshold::ThresholdSweep;

use super::stored::{Column, StoredModel};
use super::tree::Tree;
use super::{Model, ModelError};
use coding::Coding;
use holdout::Holdout;
use std::time::Duration;

/// Trains a model in the current rayon pool. The result does not depend on the number of threads.
pub fn train(set: &TrainingSet, settings: &TrainingSettings) -> Result<Model, ModelError> {
    train_with_libraries(set, settings).map(|(model, _)| model)
}

/// Does as [`train`], but also keeps the libraries' own models, to check and time the evaluator against.
pub fn train_with_libraries(
    set: &TrainingSet,
    settings: &TrainingSettings,
) -> Result<(Model, LibraryModels), ModelError> {
    settings.validate()?;
    set.validate()?;
    let Holdout {
        fitting,
        validation,
    } = Holdout::by_group(set, settings)?;
    let coding = Coding::learn(&fitting, settings);
    let codes = [&fitting, &validation].map(|subset| coding.codes(&set.table, &subset.rows));
    // LightGBM has one thread and takes longest, so it starts first.
    let (boosting, forest) = rayon::join(
        || boosting::fit(&fitting, &validation, &codes, &coding, settings),
        || forest::fit(&fitting, &codes[0], &coding, settings),
    );
    let ((boosting, boosting_text), (forest, forests)) = (boosting?, forest?);

    let column = |(index, coded): (usize, &coding::CodedFeature)| Column {
        name: set.table.features[index].name.clone().into_bytes(),
        scale: coded.scale.clone(),
        importance: ((forest.gain_share(index) + boosting.gain_share(index)) / 2.0) as f32,
    };
    let mut model = Model::new(StoredModel {
        columns: coding.features.iter().enumerate().map(column).collect(),
        forest: forest.trees,
        boosting: boosting.trees,
        threshold: 0.5,
    })?;
    let probabilities = model.predict(&validation.table())?;
    model.stored.threshold =
        threshold::search(&probabilities, &validation.killed(), &validation.weights());
    let libraries = LibraryModels {
        coding,
        forests,
        boosting_text,
        boosting_time: boosting.time,
        forest_time: forest.time,
    };
    Ok((model, libraries))
}

/// The trees that a library fitted, converted to the stored form.
struct ImportedTrees {
    trees: Vec<Tree>,
    /// For each feature, how much its splits lowered the loss.
    gains: Vec<f64>,
    /// How long the library itself took.
    time: Duration,
}

impl ImportedTrees {
    fn new(coding: &Coding) -> Self {
        Self {
            trees: Vec::new(),
            gains: vec![0.0; coding.features.len()],
            time: Duration::ZERO,
        }
    }

    fn gain_share(&self, feature: usize) -> f64 {
        let total: f64 = self.gains.iter().sum();
        if total > 0.0 {
            self.gains[feature] / total
        } else {
            0.0
        }
    }
}
