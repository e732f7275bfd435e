//! Fits a project's own model on top of a general one.

use super::{Examples, training_failed};
use crate::predictor::{PairKeys, Predictor, ProjectModel, TrainingOutcomes};
use rayon::prelude::*;
use witness_base::error::Result;
use witness_model::{self as model, Table, TrainingSet, TrainingSettings};

/// The general model keeps a share of the probability as if it were this many labels.
const GENERAL_LABELS: f32 = 1000.0;
/// With less, a small project's model could never overrule a sure general one.
const LEAST_WEIGHT: f32 = 0.7;
const FOLDS: u64 = 4;

pub fn fit_project_model(general: &Predictor, examples: &Examples) -> Result<ProjectModel> {
    let rows = examples.rows_that_may_kill();
    let mut set = TrainingSet::new(Table::new(examples.table.features.clone()));
    examples.add_to(&mut set, |row| examples.pairs[row].may_kill());
    let priors = general
        .general
        .predict(&set.table)
        .map_err(training_failed)?;
    let keys = |at: usize| &examples.keys[rows[at]];
    let memory_of = |wanted: &(dyn Fn(&PairKeys) -> bool + Sync)| {
        let chosen = (0..rows.len()).filter(|at| wanted(keys(*at)));
        TrainingOutcomes::of(chosen.map(|at| (keys(at), set.killed[at], priors[at])))
    };

    // A row must not recall its own outcome. Half the mutants are made to look new, as those of
    // changed code will, and the others to have met other tests.
    let fold = |keys: &PairKeys| {
        let looks_new = keys.mutant >> 63 == 0;
        if looks_new {
            keys.mutant % FOLDS
        } else {
            FOLDS + (keys.mutant ^ keys.test) % FOLDS
        }
    };
    let memories: Vec<TrainingOutcomes> = (0..2 * FOLDS)
        .into_par_iter()
        .map(|held_out| memory_of(&|keys| fold(keys) != held_out))
        .collect();
    let memory = memory_of(&|_| true);
    set.table = ProjectModel::widen(&set.table, &priors, |at| {
        memories[fold(keys(at)) as usize].features(keys(at))
    });

    let settings = TrainingSettings {
        forest_trees: 24,
        forest_rows: 40_000,
        forest_min_leaf: 10,
        boosting_rounds: 200,
        boosting_learning_rate: 0.1,
        boosting_min_leaf: 20,
        ..TrainingSettings::default()
    };
    Ok(ProjectModel {
        model: model::train(&set, &settings).map_err(training_failed)?,
        weight: LEAST_WEIGHT.max(rows.len() as f32 / (rows.len() as f32 + GENERAL_LABELS)),
        memory,
    })
}
