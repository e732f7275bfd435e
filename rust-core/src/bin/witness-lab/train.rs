//! Trains the shipped model, and tries its recipe with each training subject left out.

use crate::accuracy;
use crate::dataset::{self, Dataset};
use crate::subject::Subject;
use std::path::Path;
use witness_core::error::{Error, FileContext, Result};
use witness_core::model::{self, Model, Table, TrainingSet, TrainingSettings};
use witness_core::probe::Infection;
use witness_core::{features, files};

pub const SHIPPED: &str = "java-bindings/api/src/main/resources/dev/witness/bundled/witness.model";
/// The evaluator's benchmark runs on these rows.
const ROWS: &str = "target/benchmark-rows";

/// These tell projects apart better than they tell kills from passes, and hurt on a project left out.
const LEFT_OUT: [&str; 3] = ["TestSteps", "TestSites", "ReachingShare"];

/// A model is surer of its own projects than it is right about others. So the threshold is searched
/// for on what the recipe predicts for each subject when it is left out.
pub fn shipped(subjects: &[&Subject]) -> Result<()> {
    let datasets = dataset::of_all(subjects)?;
    let all: Vec<&Dataset> = datasets.iter().collect();
    let without = |held_out: &Dataset| {
        fit(&all
            .iter()
            .copied()
            .filter(|dataset| dataset.name != held_out.name)
            .collect::<Vec<_>>())
    };
    let models = datasets
        .iter()
        .map(without)
        .collect::<Result<Vec<Model>>>()?;
    let mut trials = Vec::new();
    for (dataset, model) in datasets.iter().zip(&models) {
        let (killed, weights): (Vec<bool>, Vec<f32>) = dataset
            .pairs
            .iter()
            .map(|pair| (pair.outcome.kills(), pair.stands_for))
            .unzip();
        trials.push(model::threshold::Trial::new(
            &accuracy::probabilities(dataset, model)?,
            &killed,
            &weights,
        ));
    }
    let threshold = model::threshold::best_for(&trials);

    println!("Each training subject, predicted by a model of the others:");
    accuracy::print_header();
    for (dataset, model) in datasets.iter().zip(models) {
        let model = model.with_threshold(threshold);
        accuracy::print_rows(dataset, &model)?;
        accuracy::print_budget_rows(dataset, &model)?;
    }
    let bytes = fit(&all)?.with_threshold(threshold).to_bytes();
    println!(
        "\nTrained on {} subjects and {} executed pairs: threshold {threshold}, {} bytes",
        datasets.len(),
        datasets
            .iter()
            .map(|dataset| dataset.pairs.len())
            .sum::<usize>(),
        bytes.len()
    );
    files::write(Path::new(SHIPPED), &bytes)
}

pub fn write_rows(subjects: &[&Subject]) -> Result<()> {
    training_set(&dataset::of_all(subjects)?.iter().collect::<Vec<_>>())?
        .write(Path::new(ROWS))
        .writing(Path::new(ROWS))
}

fn fit(datasets: &[&Dataset]) -> Result<Model> {
    let settings = TrainingSettings {
        boosting_leaves: 15,
        boosting_rounds: 200,
        forest_rows: 60_000,
        ..TrainingSettings::default()
    };
    model::train(&training_set(datasets)?, &settings).map_err(failed)
}

/// Never-infected pairs stay out, since the model is never asked about them. Subjects weigh alike,
/// and a much-covered mutant weighs more than its sample but less than all its pairs.
fn training_set(datasets: &[&Dataset]) -> Result<TrainingSet> {
    let mut set = TrainingSet {
        table: Table::new(features::all()),
        killed: Vec::new(),
        weights: Vec::new(),
        groups: Vec::new(),
    };
    for (number, dataset) in (0..).zip(datasets) {
        let rows: Vec<_> = dataset
            .pairs
            .iter()
            .enumerate()
            .filter(|(_, pair)| pair.infection != Infection::No)
            .collect();
        let total: f32 = rows.iter().map(|(_, pair)| pair.stands_for.sqrt()).sum();
        for (row, pair) in &rows {
            set.table.cells.extend(dataset.table.row(*row));
            set.killed.push(pair.outcome.kills());
            set.weights.push(50_000.0 * pair.stands_for.sqrt() / total);
            set.groups.push(number << 24 | pair.mutant);
        }
    }
    let used: Vec<String> = features::all()
        .into_iter()
        .map(|feature| feature.name)
        .filter(|name| !LEFT_OUT.contains(&name.as_str()))
        .collect();
    Ok(TrainingSet {
        table: set.table.select(&used).map_err(failed)?,
        ..set
    })
}

fn failed(cause: model::ModelError) -> Error {
    Error(format!("Training failed: {cause}."))
}
