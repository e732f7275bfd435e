//! A subject's stored outcomes, joined with freshly extracted features.

use crate::subject::{Analysed, Subject};
use witness_core::error::Result;
use witness_core::features::{self, Rows};
use witness_core::labels::Labels;
use witness_core::matrix::Outcome;
use witness_core::model::Table;
use witness_core::probe::{Infection, Reach};

pub struct Dataset {
    pub name: String,
    pub table: Table,
    /// One for each row of the table.
    pub pairs: Vec<Labelled>,
    /// Covered pairs, with or without an outcome.
    pub covered_pairs: usize,
}

pub struct Labelled {
    pub mutant: u32,
    pub infection: Infection,
    pub outcome: Outcome,
    /// How many of the mutant's pairs this one stands for.
    pub stands_for: f32,
}

pub fn of_all(subjects: &[&Subject]) -> Result<Vec<Dataset>> {
    subjects.iter().map(|subject| of(subject)).collect()
}

fn of(subject: &Subject) -> Result<Dataset> {
    let Analysed { analysis, .. } = subject.analyse("default", &[])?;
    let labels = Labels::read(&subject.labels(""))?;
    let names = crate::label::names(&analysis);
    let rows = Rows::new(&analysis);
    let mut dataset = Dataset {
        name: subject.name.clone(),
        table: Table::new(features::all()),
        pairs: Vec::new(),
        covered_pairs: 0,
    };
    for (number, mutant) in (0..).zip(&analysis.mutation.mutants) {
        let reaches = analysis.reaches(mutant);
        let outcome = |reach: &Reach| labels.get(&mutant.id, &names[reach.test as usize]);
        let labelled: Vec<_> = reaches
            .iter()
            .filter_map(|reach| Some((reach.seen.infection(mutant), outcome(reach)?)))
            .collect();
        let stands_for = reaches.len() as f32 / labelled.len().max(1) as f32;
        rows.append(
            mutant,
            &reaches,
            |reach| outcome(reach).is_some(),
            &mut dataset.table.cells,
        );
        dataset
            .pairs
            .extend(labelled.into_iter().map(|(infection, outcome)| Labelled {
                mutant: number,
                infection,
                outcome,
                stands_for,
            }));
        dataset.covered_pairs += reaches.len();
    }
    let uninfected: Vec<_> = dataset
        .pairs
        .iter()
        .filter(|pair| pair.infection == Infection::No)
        .collect();
    for pair in uninfected.iter().filter(|pair| pair.outcome.kills()) {
        let mutant = &analysis.mutation.mutants[pair.mutant as usize];
        log::debug!(
            "Killed though never infected: {} {}:{} {} -> {} {:?}",
            mutant.id,
            mutant.class,
            mutant.line,
            mutant.before,
            mutant.after,
            pair.outcome
        );
    }
    log::info!(
        "{}: {} of {} stored pairs matched, {} kills; {} never infected, of which {} killed",
        subject.name,
        dataset.pairs.len(),
        labels.pairs(),
        dataset
            .pairs
            .iter()
            .filter(|pair| pair.outcome.kills())
            .count(),
        uninfected.len(),
        uninfected
            .iter()
            .filter(|pair| pair.outcome.kills())
            .count(),
    );
    Ok(dataset)
}
