//! The shipped model against executed matrices, beside the two rules that need no model.

use crate::dataset::{self, Dataset};
use crate::subject::Subject;
use crate::train::SHIPPED;
use std::collections::BTreeMap;
use std::path::Path;
use witness_core::error::{Error, FileContext, Result};
use witness_core::model::{Confusion, Model};
use witness_core::probe::Infection;

pub fn shipped_model() -> Result<Model> {
    let path = Path::new(SHIPPED);
    Model::from_bytes(&std::fs::read(path).reading(path)?).reading(path)
}

pub fn report(subjects: &[&Subject]) -> Result<()> {
    let model = shipped_model()?;
    let datasets = subjects.iter().map(|subject| dataset::of(subject)).collect::<Result<Vec<_>>>()?;
    for dataset in &datasets {
        println!("{}: {} of {} covered pairs have an outcome", dataset.name, dataset.pairs.len(), dataset.covered_pairs);
    }
    print_header();
    datasets.iter().try_for_each(|dataset| print_rows(dataset, &model))
}

pub fn print_header() {
    println!("\n| Subject | Method | Pair precision | Pair recall | Pair F1 | Survivor F1 | Score error (points) |");
    println!("|---|---|---|---|---|---|---|");
}

pub fn print_rows(dataset: &Dataset, model: &Model) -> Result<()> {
    let probabilities = model.predict(&dataset.table).map_err(|cause| Error(format!("The model failed: {cause}.")))?;
    let may_kill = |row: usize| dataset.pairs[row].infection != Infection::No;
    print_row(dataset, "every covering test kills", |_| true);
    print_row(dataset, "every infecting test kills", may_kill);
    print_row(dataset, "the model", |row| may_kill(row) && probabilities[row] >= model.threshold());
    Ok(())
}

fn print_row(dataset: &Dataset, method: &str, predicts_kill: impl Fn(usize) -> bool) {
    let (mut pairs, mut survivors) = (Confusion::default(), Confusion::default());
    let mut mutants: BTreeMap<u32, (bool, bool)> = BTreeMap::new();
    for (row, pair) in dataset.pairs.iter().enumerate() {
        pairs.add(predicts_kill(row), pair.outcome.kills(), pair.stands_for.into());
        let killed = mutants.entry(pair.mutant).or_default();
        *killed = (killed.0 || predicts_kill(row), killed.1 || pair.outcome.kills());
    }
    mutants.values().for_each(|(predicted, actual)| survivors.add(!predicted, !actual, 1.0));
    let error = 100.0 * (survivors.false_positives - survivors.false_negatives).abs() / mutants.len() as f64;
    let (precision, recall) = (pairs.precision(), pairs.recall());
    println!("| {} | {method} | {precision:.3} | {recall:.3} | {:.3} | {:.3} | {error:.1} |", dataset.name, pairs.f1(), survivors.f1());
}
