//! Fits the boosted trees with LightGBM, stopping early on the validation rows.

use std::time::Instant;

use super::coding::Coding;
use super::holdout::Subset;
use super::lightgbm_api::{Dataset, Trainer};
use super::{ImportedTrees, TrainingSettings, lightgbm_text};
use crate::{FeatureKind, ModelError};

/// These parameters give equal results on every run, and keep LightGBM off the console.
const REPRODUCIBLE: &str = "deterministic=true force_row_wise=true num_threads=1 verbosity=-1";

/// No cell is missing, and each level of a numeric feature must keep a bin of its own.
const BINNING: &str = "use_missing=false max_bin=256 min_data_in_bin=1";

/// Splits on many-valued categories overfit most readily, so they get the most restraint.
const REGULARISATION: &str =
    "feature_fraction=0.7 lambda_l2=10 cat_l2=20 cat_smooth=20 max_cat_threshold=16";

/// Returns the trees up to the best round, both imported and as LightGBM's own model text.
/// `codes` are those of the two subsets.
pub(super) fn fit(
    fitting: &Subset,
    validation: &Subset,
    codes: &[Vec<u8>; 2],
    coding: &Coding,
    settings: &TrainingSettings,
) -> Result<(ImportedTrees, String), ModelError> {
    let parameters = parameters(coding, settings);
    let [fitting_inputs, validation_inputs] = codes.each_ref().map(|codes| coding.inputs(codes));
    let started = Instant::now();
    let dataset = |subset: &Subset, inputs: Vec<f32>, bins_from: Option<&Dataset>| {
        let mut dataset = Dataset::new(&inputs, coding.features.len(), &parameters, bins_from)?;
        let labels: Vec<f32> = subset.killed().into_iter().map(f32::from).collect();
        dataset.set_field(c"label", &labels)?;
        dataset.set_field(c"weight", &subset.weights())?;
        Ok::<_, ModelError>(dataset)
    };
    let fitting = dataset(fitting, fitting_inputs, None)?;
    let validation = dataset(validation, validation_inputs, Some(&fitting))?;
    let mut trainer = Trainer::new(&fitting, &validation, &parameters)?;

    let (mut best_round, mut best_loss) = (1, f64::INFINITY);
    for round in 1..=settings.boosting_rounds {
        if !trainer.add_tree()? {
            break;
        }
        let loss = trainer.validation_loss()?;
        if loss < best_loss {
            (best_round, best_loss) = (round, loss);
        } else if round - best_round >= settings.boosting_patience {
            break;
        }
    }
    let text = trainer.model_text(best_round)?;
    let time = started.elapsed();
    let imported = lightgbm_text::import(&text, coding)?;
    Ok((ImportedTrees { time, ..imported }, text))
}

fn parameters(coding: &Coding, settings: &TrainingSettings) -> String {
    let mut parameters = format!(
        "objective=binary metric=binary_logloss {REPRODUCIBLE} {BINNING} {REGULARISATION} \
         seed={} num_leaves={} max_depth={} learning_rate={} min_data_in_leaf={}",
        settings.seed % i32::MAX as u64,
        settings.boosting_leaves,
        settings.boosting_depth,
        settings.boosting_learning_rate,
        settings.boosting_min_leaf,
    );
    let categorical: Vec<String> = (0..coding.features.len())
        .filter(|&column| coding.features[column].scale.kind() == FeatureKind::Categorical)
        .map(|column| column.to_string())
        .collect();
    if !categorical.is_empty() {
        parameters += &format!(" categorical_feature={}", categorical.join(","));
    }
    parameters
}
