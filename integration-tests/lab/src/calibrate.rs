//! Fits the step from pairs to mutants, on what a pair model says of subjects that it has not seen.

use crate::verdict_accuracy::VerdictAccuracy;
use crate::{columns, recipe};
use witness_base::error::Result;
use witness_model::{Model, Table, TrainingSet, TrainingSettings};
use witness_predict::learn::Accuracy;
use witness_predict::learn::{Examples, training_failed};
use witness_predict::{Calibration, PossibleKiller, UndecidedMutant};

/// A mutant is shown before any run, and after its likeliest killers have passed, as under a budget.
const PASSES: [usize; 5] = [0, 1, 3, 8, 20];
/// `predict`, and `budget=3`.
const JUDGED_PASSES: [usize; 2] = [0, 3];
const OF_MUTANT: [&str; 4] = ["MutationOperator", "Change", "StatementType", "Push"];
/// In choosing the threshold, a point of score error costs this much survivor F1.
const COST_OF_A_POINT: f64 = 0.02;

/// One subject, and the probabilities of its pairs.
pub(crate) struct Unseen<'a> {
    pub examples: &'a Examples,
    pub probabilities: Vec<f32>,
}

/// A mutant, once some of its likeliest killers have run.
enum State<'a> {
    Settled,
    Open(UndecidedMutant<'a>),
}

impl Unseen<'_> {
    /// Each mutant's state, and whether it is killed in truth.
    fn after(&self, runs: usize) -> Vec<(State<'_>, bool)> {
        let pairs = &self.examples.pairs;
        let states = self.examples.mutants.iter().map(|example| {
            let mut rows: Vec<usize> = example
                .rows
                .clone()
                .filter(|row| pairs[*row].may_kill())
                .collect();
            rows.sort_by(|a, b| self.probabilities[*b].total_cmp(&self.probabilities[*a]));
            let first_kill = rows.iter().position(|row| pairs[*row].outcome.kills());
            let trial = |(rank, row): (usize, &usize)| PossibleKiller {
                probability: self.probabilities[*row],
                passed: rank < runs,
                killed_in_training: None,
            };
            let state = if first_kill.map_or(rows.len() <= runs, |rank| rank < runs) {
                State::Settled
            } else {
                State::Open(UndecidedMutant {
                    features: &example.features,
                    possible_killers: rows.iter().enumerate().map(trial).collect(),
                })
            };
            (state, first_kill.is_some())
        });
        states.collect()
    }

    /// Each mutant's chance after that many runs, and the truth.
    pub(crate) fn chances(
        &self,
        calibration: &Calibration,
        runs: usize,
    ) -> Result<Vec<(f32, bool)>> {
        let (mut all, mut open) = (Vec::new(), Vec::new());
        for (state, killed) in self.after(runs) {
            match state {
                State::Settled => all.push((Some(killed.into()), killed)),
                State::Open(candidate) => {
                    all.push((None, killed));
                    open.push(candidate);
                }
            }
        }
        let mut chances = calibration
            .kill_probabilities(&open)
            .map_err(training_failed)?
            .into_iter();
        Ok(all
            .into_iter()
            .filter_map(|(known, killed)| Some((known.or_else(|| chances.next())?, killed)))
            .collect())
    }
}

pub(crate) fn fit(subjects: &[&Unseen]) -> Result<Model> {
    let mut set = TrainingSet::new(Table::new(Calibration::columns()));
    for (subject, unseen) in (0..).zip(subjects) {
        for (mutant, (state, killed)) in PASSES
            .iter()
            .flat_map(|runs| (0..).zip(unseen.after(*runs)))
        {
            if let State::Open(candidate) = state {
                candidate.append(&mut set.table.cells);
                set.killed.push(killed);
                // A mutant with many tests is rare in the samples, and common in whole suites.
                set.weights.push(
                    (candidate.possible_killers.len() as f32).powf(0.25)
                        / unseen.examples.mutants.len() as f32,
                );
                set.groups.push(subject << 24 | mutant);
            }
        }
    }
    let is_used = |name: &String| {
        OF_MUTANT.contains(&name.as_str())
            || !witness_predict::features::all()
                .iter()
                .any(|feature| feature.name == *name)
    };
    let names: Vec<String> = Calibration::columns()
        .into_iter()
        .map(|feature| feature.name)
        .filter(is_used)
        .collect();
    set.table = columns::select(&set.table, &names);
    let settings = TrainingSettings {
        forest_trees: 16,
        forest_depth: 9,
        forest_rows: 40_000,
        min_category_groups: 100,
        boosting_leaves: 12,
        boosting_rounds: 120,
        boosting_learning_rate: 0.1,
        ..TrainingSettings::default()
    };
    Ok(recipe::fit(&set, &settings)?.model)
}

/// What a calibration that has not seen a subject says of it, for each of [`JUDGED_PASSES`].
pub(crate) struct Judged(pub [Vec<(f32, bool)>; 2]);

impl Judged {
    pub(crate) fn new(unseen: &Unseen, calibration: &Calibration) -> Result<Self> {
        let [before, after] = JUDGED_PASSES.map(|runs| unseen.chances(calibration, runs));
        Ok(Self([before?, after?]))
    }

    /// The shift of the log-odds that would have made its score right, to a first order.
    fn shift(&self) -> f32 {
        let sum = |term: fn(f32, f32) -> f32| {
            self.0[0]
                .iter()
                .map(|(chance, killed)| term(*chance, f32::from(*killed)))
                .sum::<f32>()
        };
        sum(|chance, killed| killed - chance) / sum(|chance, _| chance * (1.0 - chance))
    }
}

pub(crate) fn tally(chances: &[(f32, bool)], threshold: f32) -> Accuracy {
    Accuracy::of_verdicts(
        chances
            .iter()
            .map(|(chance, killed)| (*chance >= threshold, *killed)),
    )
}

/// The chance from which a mutant counts as killed, and the drift.
pub(crate) fn threshold_and_drift(subjects: &[&Judged]) -> (f32, f32) {
    let merit = |threshold: &f32| -> f64 {
        let tallies = subjects
            .iter()
            .flat_map(|judged| &judged.0)
            .map(|chances| tally(chances, *threshold));
        tallies
            .map(|tally| tally.survivors.f1() - COST_OF_A_POINT * tally.score_error().abs())
            .sum()
    };
    let candidates = (15..=45).map(|step| step as f32 / 50.0);
    let squares: f32 = subjects.iter().map(|judged| judged.shift().powi(2)).sum();
    (
        candidates
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
            .unwrap_or(0.5),
        (squares / subjects.len() as f32).sqrt(),
    )
}
