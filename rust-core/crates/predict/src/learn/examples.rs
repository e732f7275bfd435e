//! Joins the outcomes of executed pairs with their features, for training and for measuring accuracy.

use crate::features::{self, RowBuilder};
use crate::predictor::PairKeys;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use witness_model::{Table, TrainingSet};
use witness_mutate::Mutant;
use witness_probe::{Analysis, Infection, Reach};
use witness_results::matrix::{Outcome, Pair};

#[derive(Clone, Copy)]
pub struct Label {
    pub outcome: Outcome,
    /// Whether the pair was drawn at random, rather than run for being likely to kill. Only such
    /// pairs can measure accuracy without bias.
    pub is_sampled: bool,
}

/// The labelled pairs of one project. `table`, `keys` and `pairs` each have a row or item for every pair.
pub struct Examples {
    pub table: Table,
    pub keys: Vec<PairKeys>,
    pub pairs: Vec<LabelledPair>,
    pub mutants: Vec<Example>,
}

#[derive(Clone, Copy)]
pub struct LabelledPair {
    pub test: u32,
    pub infection: Infection,
    pub outcome: Outcome,
    /// The number of the mutant's pairs that this one represents. It is 0 unless the pair was drawn
    /// at random.
    pub sampling_weight: f32,
}

/// A mutant that has labelled pairs.
#[derive(Clone)]
pub struct Example {
    /// The mutant's index in the analysis.
    pub number: usize,
    /// The hash of the mutant's id, as in [`PairKeys`].
    pub key: u64,
    /// The values of [`features::OF_MUTANT`].
    pub features: Vec<f32>,
    pub reaching_tests: usize,
    /// The mutant's rows in [`Examples`].
    pub rows: Range<usize>,
}

impl Label {
    /// Labels a mutant's executed pairs, by test. `drawn` lists indices of `row` in the order of a
    /// random sample. The sample ends at the first pair that has not run: any later outcome is
    /// there because `verify` chose that pair.
    pub fn of_row(row: &[Pair], drawn: &[usize]) -> BTreeMap<u32, Self> {
        let mut is_sampled = vec![false; row.len()];
        for at in drawn.iter().take_while(|at| row[**at].outcome.is_some()) {
            is_sampled[*at] = true;
        }
        let label = |(pair, is_sampled): (&Pair, bool)| {
            let outcome = pair.outcome?;
            Some((
                pair.test,
                Self {
                    outcome,
                    is_sampled,
                },
            ))
        };
        row.iter().zip(is_sampled).filter_map(label).collect()
    }
}

impl LabelledPair {
    pub fn may_kill(&self) -> bool {
        self.infection != Infection::No
    }
}

impl Examples {
    pub(super) fn empty() -> Self {
        Self {
            table: Table::new(features::all()),
            keys: Vec::new(),
            pairs: Vec::new(),
            mutants: Vec::new(),
        }
    }

    /// `label` takes the indices of a mutant and a test. Mutants without any label are left out.
    pub fn new(analysis: &Analysis, label: impl Fn(usize, u32) -> Option<Label> + Sync) -> Self {
        let rows = RowBuilder::new(analysis);
        let test_keys = PairKeys::of_tests(analysis);
        let one = |(number, mutant): (usize, &Mutant)| {
            let reaches = analysis.reaches(mutant);
            let is_labelled = |reach: &Reach| label(number, reach.test).is_some();
            let pairs = labelled(mutant, &reaches, |test| label(number, test));
            let (mut cells, keys) = (Vec::new(), PairKeys::of(mutant));
            (!pairs.is_empty()).then(|| {
                rows.append(mutant, &reaches, is_labelled, &mut cells);
                let example = Example {
                    number,
                    key: keys.mutant,
                    features: mutant.features.clone(),
                    reaching_tests: reaches.len(),
                    rows: 0..0,
                };
                let keys: Vec<PairKeys> = pairs
                    .iter()
                    .map(|pair| keys.with(test_keys[pair.test as usize]))
                    .collect();
                (example, cells, keys, pairs)
            })
        };
        let parts: Vec<_> = analysis
            .mutation
            .mutants
            .par_iter()
            .enumerate()
            .filter_map(one)
            .collect();
        let mut examples = Self::empty();
        for (example, cells, keys, pairs) in parts {
            examples.push(example, &cells, &keys, &pairs);
        }
        examples
    }

    pub(super) fn push(
        &mut self,
        example: Example,
        cells: &[f32],
        keys: &[PairKeys],
        pairs: &[LabelledPair],
    ) {
        let rows = self.pairs.len()..self.pairs.len() + pairs.len();
        self.mutants.push(Example { rows, ..example });
        self.table.cells.extend(cells);
        self.keys.extend(keys);
        self.pairs.extend(pairs);
    }

    /// Lists the rows of the pairs that may kill. A model is never asked about the others.
    pub fn rows_that_may_kill(&self) -> Vec<usize> {
        let rows = 0..self.pairs.len();
        rows.filter(|row| self.pairs[*row].may_kill()).collect()
    }

    /// Copies the wanted mutants, each with all its pairs.
    pub fn select(&self, wanted: impl Fn(&Example) -> bool) -> Self {
        let mut chosen = Self::empty();
        for example in self.mutants.iter().filter(|example| wanted(example)) {
            let rows = example.rows.clone();
            chosen.push(
                example.clone(),
                self.table.cells_of(rows.clone()),
                &self.keys[rows.clone()],
                &self.pairs[rows],
            );
        }
        chosen
    }

    /// Adds the rows of the wanted pairs to a set, with a total weight of 1. A mutant weighs the root
    /// of its number of pairs, so that much-covered ones count for more but do not dominate.
    pub fn add_to(&self, set: &mut TrainingSet, wanted: impl Fn(usize) -> bool) {
        let (first_row, first_group) = (
            set.weights.len(),
            set.groups.last().map_or(0, |last| last + 1),
        );
        for (group, example) in (first_group..).zip(&self.mutants) {
            let scale = (example.reaching_tests as f32).sqrt();
            for row in example.rows.clone().filter(|row| wanted(*row)) {
                set.table.cells.extend(self.table.row(row));
                set.killed.push(self.pairs[row].outcome.kills());
                set.weights
                    .push(self.pairs[row].sampling_weight.max(0.5) / scale);
                set.groups.push(group);
            }
        }
        let total: f64 = set.weights[first_row..]
            .iter()
            .copied()
            .map(f64::from)
            .sum();
        set.weights[first_row..]
            .iter_mut()
            .for_each(|weight| *weight /= total as f32);
    }
}

/// Weighs a mutant's labelled pairs. Those that may kill and those that cannot are sampled apart, so
/// each kind represents only its own.
fn labelled(
    mutant: &Mutant,
    reaches: &[Reach],
    label: impl Fn(u32) -> Option<Label>,
) -> Vec<LabelledPair> {
    let (mut all, mut sampled, mut pairs) = ([0.0f32; 2], [0.0; 2], Vec::new());
    for reach in reaches {
        let infection = reach.observed.infection(mutant);
        let stratum = usize::from(infection != Infection::No);
        all[stratum] += 1.0;
        if let Some(Label {
            outcome,
            is_sampled,
        }) = label(reach.test)
        {
            sampled[stratum] += f32::from(is_sampled);
            pairs.push(LabelledPair {
                test: reach.test,
                infection,
                outcome,
                sampling_weight: is_sampled.into(),
            });
        }
    }
    for pair in &mut pairs {
        let stratum = usize::from(pair.may_kill());
        pair.sampling_weight *= all[stratum] / f32::max(sampled[stratum], 1.0);
    }
    pairs
}
