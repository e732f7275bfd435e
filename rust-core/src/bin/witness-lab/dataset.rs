//! A subject's stored outcomes, joined with freshly extracted features.

use crate::subject::{Analysed, Subject};
use std::collections::HashSet;
use witness_core::learn::labels::Labels;
use witness_core::learn::{Examples, Label};
use witness_core::predict::predictor::Keys;
use witness_core::support::error::Result;

pub struct Dataset {
    pub name: String,
    pub examples: Examples,
    pub tests: usize,
    /// For each of the subject's mutants, covered or not.
    pub mutants: Vec<Place>,
}

pub struct Place {
    pub key: u64,
    pub class: String,
    pub in_method: bool,
}

impl Dataset {
    pub fn of_all(subjects: &[&Subject]) -> Result<Vec<Self>> {
        subjects.iter().map(|subject| Self::of(subject)).collect()
    }

    pub fn of(subject: &Subject) -> Result<Self> {
        let Analysed { analysis, .. } = subject.analyse("default", &[])?;
        let (labels, names) = (
            Labels::read(&subject.labels(""))?,
            crate::label::names(&analysis),
        );
        let mutants = &analysis.mutation.mutants;
        let examples = Examples::new(&analysis, |mutant, test| {
            let outcome = labels.get(&mutants[mutant].id, &names[test as usize])?;
            Some(Label {
                outcome,
                is_fair: true,
            })
        });
        log::info!(
            "{}: {} of {} stored pairs matched",
            subject.name,
            examples.pairs.len(),
            labels.pairs()
        );
        let place = |mutant: &witness_core::mutate::Mutant| Place {
            key: Keys::of(mutant).mutant,
            class: mutant.class.clone(),
            in_method: !mutant.method.is_empty(),
        };
        Ok(Self {
            name: subject.name.clone(),
            examples,
            tests: names.len(),
            mutants: mutants.iter().map(place).collect(),
        })
    }

    /// The name without its version.
    pub fn project(&self) -> &str {
        self.name
            .rsplit_once('-')
            .map_or(&self.name, |(project, _)| project)
    }

    pub fn keys(&self) -> HashSet<u64> {
        self.mutants.iter().map(|place| place.key).collect()
    }
}
