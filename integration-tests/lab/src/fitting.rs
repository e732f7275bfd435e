//! Fits a model of pairs to subjects' labels. Fitted models are cached in `target/fits`, so a
//! stopped run resumes.

use crate::columns;
use std::path::Path;
use std::time::Instant;
use witness_base::error::Result;
use witness_base::store;
use witness_model::{self as model, Model, Table, TrainingSet, TrainingSettings};
use witness_predict::features;
use witness_predict::learn::{Examples, training_failed};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

/// These features did not improve the predictions for a subject that was left out of training.
const LEFT_OUT: [&str; 17] = [
    "TestSteps",
    "TestSites",
    "ReachingShare",
    "StoredFields",
    "ReadersEntered",
    "ReadersShare",
    "ReadersCalledByTest",
    "WritersEntered",
    "ConstantReaders",
    "ToIndex",
    "ToArgument",
    "ToNegativeArgument",
    "LowersValue",
    "ToBranch",
    "ToUnknownCode",
    "ToLoop",
    "ToExit",
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Features {
    /// The paper's 21 features. They know nothing of infection, so every covered pair is a row.
    Paper,
    Full,
}

/// The features, the amount of data and the size of trees that a model is fitted with.
#[derive(Clone, Copy)]
pub(crate) struct FitPlan {
    pub features: Features,
    /// The most rows taken from one subject.
    pub rows: usize,
    /// Whether the trees are deep, as in the paper. That suits a model that serves the project that
    /// it was fitted to.
    pub deep: bool,
}

pub(crate) struct Fitted {
    pub model: Model,
    pub seconds: f64,
}

impl FitPlan {
    pub(crate) const SHIPPED: Self = Self {
        features: Features::Full,
        rows: usize::MAX,
        deep: false,
    };

    /// A cheaper plan, for the many models that leave one subject out or learn from one alone.
    pub(crate) fn quick(features: Features) -> Self {
        Self {
            features,
            rows: 25_000,
            deep: false,
        }
    }

    pub(crate) fn fit(self, subjects: &[&Examples]) -> Result<Fitted> {
        let settings = match (self.deep, self.rows) {
            (true, _) => TrainingSettings {
                forest_depth: 20,
                forest_min_leaf: 5,
                forest_rows: 40_000,
                min_category_rows: 20,
                min_category_groups: 2,
                boosting_min_leaf: 20,
                ..TrainingSettings::default()
            },
            (false, usize::MAX) => TrainingSettings {
                forest_rows: 100_000,
                min_category_groups: 25,
                boosting_min_leaf: 200,
                ..TrainingSettings::default()
            },
            _ => TrainingSettings {
                forest_trees: 16,
                forest_rows: 40_000,
                min_category_groups: 25,
                boosting_rounds: 150,
                boosting_learning_rate: 0.12,
                ..TrainingSettings::default()
            },
        };
        fit(&self.training_set(subjects)?, &settings)
    }

    /// Draws the rows so that each subject has the same total weight. Pairs that are never infected
    /// stay out of the full model, since it is never asked about them.
    pub(crate) fn training_set(self, subjects: &[&Examples]) -> Result<TrainingSet> {
        let mut set = TrainingSet::new(Table::new(features::all()));
        for examples in subjects {
            let usable =
                |row: &usize| self.features == Features::Paper || examples.pairs[*row].may_kill();
            let share = self.rows as f64 / (0..examples.pairs.len()).filter(usable).count() as f64;
            let is_drawn =
                |row: usize| xxh3_64(&row.to_le_bytes()) as f64 / u64::MAX as f64 <= share;
            examples.add_to(&mut set, |row| usable(&row) && is_drawn(row));
        }
        let names: Vec<String> = match self.features {
            Features::Paper => columns::paper_names(),
            Features::Full => {
                let all = features::all().into_iter().map(|feature| feature.name);
                all.filter(|name| !LEFT_OUT.contains(&name.as_str()))
                    .collect()
            }
        };
        Ok(TrainingSet {
            table: columns::select(&set.table, &names),
            ..set
        })
    }
}

pub(crate) fn fit(set: &TrainingSet, settings: &TrainingSettings) -> Result<Fitted> {
    let mut hash = Xxh3::new();
    hash.update(format!("{settings:?} {:?} {:?}", set.table.features, set.killed).as_bytes());
    set.table
        .cells
        .iter()
        .chain(&set.weights)
        .for_each(|cell| hash.update(&cell.to_le_bytes()));
    let path = Path::new("target/fits").join(format!("{:016x}", hash.digest()));
    let kept: Option<(Vec<u8>, f64)> = store::read(&path).ok().flatten();
    if let Some((model, seconds)) =
        kept.and_then(|(bytes, seconds)| Some((Model::from_bytes(&bytes).ok()?, seconds)))
    {
        return Ok(Fitted { model, seconds });
    }
    let started = Instant::now();
    let model = model::train(set, settings).map_err(training_failed)?;
    let seconds = started.elapsed().as_secs_f64();
    log::info!(
        "Fitted {} rows of {} features in {seconds:.0} s",
        set.killed.len(),
        set.table.features.len()
    );
    store::write(&path, &(model.to_bytes(), seconds))?;
    Ok(Fitted { model, seconds })
}
