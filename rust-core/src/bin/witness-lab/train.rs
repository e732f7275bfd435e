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

pub fn shipped(subjects: &[&Subject]) -> Result<()> {
    let datasets = dataset::of_all(subjects)?;
    let set = training_set(&datasets.iter().collect::<Vec<_>>());
    let model = fit(&set)?;
    let bytes = model.to_bytes();
    println!(
        "Trained on {} subjects and {} executed pairs, {} of them infected or unknown: threshold {}, {} bytes",
        datasets.len(),
        datasets
            .iter()
            .map(|dataset| dataset.pairs.len())
            .sum::<usize>(),
        set.killed.len(),
        model.threshold(),
        bytes.len()
    );
    files::write(Path::new(SHIPPED), &bytes)
}

pub fn write_rows(subjects: &[&Subject]) -> Result<()> {
    training_set(&dataset::of_all(subjects)?.iter().collect::<Vec<_>>())
        .write(Path::new(ROWS))
        .writing(Path::new(ROWS))
}

pub fn leave_one_out(subjects: &[&Subject]) -> Result<()> {
    let datasets = dataset::of_all(subjects)?;
    accuracy::print_header();
    for held_out in &datasets {
        let others: Vec<&Dataset> = datasets
            .iter()
            .filter(|dataset| dataset.name != held_out.name)
            .collect();
        let model = fit(&training_set(&others))?;
        accuracy::print_rows(held_out, &model)?;
        accuracy::print_budget_rows(held_out, &model)?;
    }
    Ok(())
}

fn fit(set: &TrainingSet) -> Result<Model> {
    model::train(set, &TrainingSettings::default())
        .map_err(|cause| Error(format!("Training failed: {cause}.")))
}

/// Never-infected pairs stay out, since the model is never asked about them. Subjects weigh alike.
fn training_set(datasets: &[&Dataset]) -> TrainingSet {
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
        for (row, pair) in &rows {
            set.table.cells.extend(dataset.table.row(*row));
            set.killed.push(pair.outcome.kills());
            set.weights.push(50_000.0 / rows.len() as f32);
            set.groups.push(number << 24 | pair.mutant);
        }
    }
    set
}
