//! The shipped model against executed matrices, beside the two rules that need no model.

use crate::dataset::{self, Dataset, Labelled};
use crate::subject::Subject;
use crate::train::SHIPPED;
use std::collections::BTreeMap;
use std::path::Path;
use witness_core::error::{Error, FileContext, Result};
use witness_core::matrix::Pair;
use witness_core::model::{Confusion, Model};
use witness_core::probe::Infection;
use witness_core::verify::budget;

pub fn shipped_model() -> Result<Model> {
    let path = Path::new(SHIPPED);
    Model::from_bytes(&std::fs::read(path).reading(path)?).reading(path)
}

pub fn report(subjects: &[&Subject]) -> Result<()> {
    let model = shipped_model()?;
    let datasets = dataset::of_all(subjects)?;
    for dataset in &datasets {
        println!(
            "{}: {} of {} covered pairs have an outcome",
            dataset.name,
            dataset.pairs.len(),
            dataset.covered_pairs
        );
    }
    print_header();
    datasets
        .iter()
        .try_for_each(|dataset| print_rows(dataset, &model))
}

pub fn print_header() {
    println!(
        "\n| Subject | Method | Pair precision | Pair recall | Pair F1 | Survivor F1 | Score error (points) |"
    );
    println!("|---|---|---|---|---|---|---|");
}

pub fn print_rows(dataset: &Dataset, model: &Model) -> Result<()> {
    let probabilities = probabilities(dataset, model)?;
    let may_kill = |row: usize| dataset.pairs[row].infection != Infection::No;
    print_row(dataset, "every covering test kills", |_| true);
    print_row(dataset, "every infecting test kills", may_kill);
    print_row(dataset, "the model", |row| {
        probabilities[row] >= model.threshold()
    });
    Ok(())
}

/// Plays `budget=3` on the stored outcomes, for several values of the doubt that a pass casts.
pub fn print_budget_rows(dataset: &Dataset, model: &Model) -> Result<()> {
    let rows: Vec<(&Labelled, f32)> = dataset
        .pairs
        .iter()
        .zip(probabilities(dataset, model)?)
        .collect();
    for doubt in [0.2, 0.24, 0.3] {
        let mut kills = Vec::new();
        for labelled in rows.chunk_by(|a, b| a.0.mutant == b.0.mutant) {
            let pair = |(labelled, probability): &(&Labelled, f32)| Pair {
                test: 0,
                hits: 0,
                infection: labelled.infection,
                probability: *probability,
                outcome: None,
            };
            let mut row: Vec<Pair> = labelled.iter().map(pair).collect();
            let mut likeliest: Vec<usize> =
                (0..row.len()).filter(|at| row[*at].is_open()).collect();
            likeliest.sort_by(|a, b| row[*b].probability.total_cmp(&row[*a].probability));
            likeliest
                .into_iter()
                .take(3)
                .for_each(|at| row[at].outcome = Some(labelled[at].0.outcome));
            budget::discount_by(&mut row, doubt);
            kills.extend(row.iter().map(|pair| pair.killed(model.threshold())));
        }
        print_row(dataset, &format!("budget=3, doubt {doubt}"), |row| {
            kills[row]
        });
    }
    Ok(())
}

/// As `predict` gives them: 0 for a pair that is never infected.
pub fn probabilities(dataset: &Dataset, model: &Model) -> Result<Vec<f32>> {
    let all = model
        .predict(&dataset.table)
        .map_err(|cause| Error(format!("The model failed: {cause}.")))?;
    Ok(all
        .into_iter()
        .zip(&dataset.pairs)
        .map(|(probability, pair)| {
            if pair.infection == Infection::No {
                0.0
            } else {
                probability
            }
        })
        .collect())
}

/// Takes whether each mutant is said to be killed, and whether it is. Gives the F1 of the survivors,
/// and by how many points the score is too high.
pub fn survivor_f1_and_score_error(verdicts: impl Iterator<Item = (bool, bool)>) -> (f64, f64) {
    let survivors: Confusion = verdicts.map(|(said, actual)| (!said, !actual)).collect();
    let all = survivors.true_positives
        + survivors.false_positives
        + survivors.false_negatives
        + survivors.true_negatives;
    (
        survivors.f1(),
        100.0 * (survivors.false_negatives - survivors.false_positives) / all,
    )
}

fn print_row(dataset: &Dataset, method: &str, predicts_kill: impl Fn(usize) -> bool) {
    let mut pairs = Confusion::default();
    let mut mutants: BTreeMap<u32, (bool, bool)> = BTreeMap::new();
    for (row, pair) in dataset.pairs.iter().enumerate() {
        pairs.add(
            predicts_kill(row),
            pair.outcome.kills(),
            pair.stands_for.into(),
        );
        let killed = mutants.entry(pair.mutant).or_default();
        *killed = (
            killed.0 || predicts_kill(row),
            killed.1 || pair.outcome.kills(),
        );
    }
    let (survivors, error) = survivor_f1_and_score_error(mutants.into_values());
    let (precision, recall) = (pairs.precision(), pairs.recall());
    println!(
        "| {} | {method} | {precision:.3} | {recall:.3} | {:.3} | {survivors:.3} | {error:+.1} |",
        dataset.name,
        pairs.f1()
    );
}
