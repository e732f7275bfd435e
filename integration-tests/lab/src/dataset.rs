//! A dataset is a subject's stored outcomes, joined with freshly extracted features.

use crate::label_file::Labels;
use crate::subject::{Analysed, Subject};
use std::collections::HashSet;
use witness_base::error::Result;
use witness_predict::PairKeys;
use witness_predict::learn::{Examples, Label};

pub(crate) struct Dataset {
    pub name: String,
    pub examples: Examples,
    pub tests: usize,
    /// All of the subject's mutants, covered or not.
    pub mutants: Vec<MutantInfo>,
}

pub(crate) struct MutantInfo {
    pub key: u64,
    pub class: String,
    pub in_method: bool,
}

impl Dataset {
    pub(crate) fn of_all(subjects: &[&Subject]) -> Result<Vec<Self>> {
        subjects.iter().map(|subject| Self::of(subject)).collect()
    }

    pub(crate) fn of(subject: &Subject) -> Result<Self> {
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
                is_sampled: true,
            })
        });
        log::info!(
            "{}: {} of {} stored pairs matched",
            subject.name,
            examples.pairs.len(),
            labels.pairs()
        );
        let place = |mutant: &witness_mutate::Mutant| MutantInfo {
            key: PairKeys::of(mutant).mutant,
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

    /// The subject's name without its version.
    pub(crate) fn project(&self) -> &str {
        self.name
            .rsplit_once('-')
            .map_or(&self.name, |(project, _)| project)
    }

    pub(crate) fn keys(&self) -> HashSet<u64> {
        self.mutants.iter().map(|place| place.key).collect()
    }
}
