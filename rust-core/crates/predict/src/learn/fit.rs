//! Fits a project model on top of the general model.

use super::{Examples, training_failed};
use crate::predictor::{PairKeys, Predictor, ProjectModel, TrainingOutcomes};
use rayon::prelude::*;
use witness_base::error::Result;
use witness_model::{self as model, Table, TrainingSet, TrainingSettings};

/// The general model keeps a share of the probability as if it were this many labels.
const GENERAL_LABELS: f32 = 1000.0;
/// With a lower weight, a small project's model could never overrule a sure general one.
const MIN_WEIGHT: f32 = 0.7;
const FOLDS: u64 = 4;

pub fn fit_project_model(predictor: &Predictor, examples: &Examples) -> Result<ProjectModel> {
    let rows = examples.rows_that_may_kill();
    let mut set = TrainingSet::new(Table::new(examples.table.features.clone()));
    examples.add_to(&mut set, |row| examples.pairs[row].may_kill());
    let general = predictor
        .general
        .predict(&set.table)
        .map_err(training_failed)?;
    let keys = |at: usize| &examples.keys[rows[at]];
    let outcomes_of = |wanted: &(dyn Fn(&PairKeys) -> bool + Sync)| {
        let chosen = (0..rows.len()).filter(|at| wanted(keys(*at)));
        TrainingOutcomes::of(chosen.map(|at| (keys(at), set.killed[at], general[at])))
    };

    // A row must not see its own outcome, so it sees only those of the other folds. Half the mutants
    // have all their pairs in one fold, and so look new, as those of changed code will. The others
    // are spread over the folds, and so seem to have met other tests.
    let fold = |keys: &PairKeys| {
        let looks_new = keys.mutant >> 63 == 0;
        if looks_new {
            keys.mutant % FOLDS
        } else {
            FOLDS + (keys.mutant ^ keys.test) % FOLDS
        }
    };
    let without_fold: Vec<TrainingOutcomes> = (0..2 * FOLDS)
        .into_par_iter()
        .map(|held_out| outcomes_of(&|keys| fold(keys) != held_out))
        .collect();
    let outcomes = outcomes_of(&|_| true);
    set.table = ProjectModel::widen(&set.table, &general, |at| {
        without_fold[fold(keys(at)) as usize].features(keys(at))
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
        weight: MIN_WEIGHT.max(rows.len() as f32 / (rows.len() as f32 + GENERAL_LABELS)),
        outcomes,
    })
}
