//! Fits the calibration, which turns the kill probabilities of a mutant's pairs into that of the
//! mutant. It learns from what a model of pairs predicts for subjects that it has not seen.

use crate::verdict_accuracy::VerdictAccuracy;
use crate::{columns, fitting};
use witness_base::error::Result;
use witness_model::{Model, Table, TrainingSet, TrainingSettings};
use witness_predict::learn::Accuracy;
use witness_predict::learn::{Examples, training_failed};
use witness_predict::{Calibration, PossibleKiller, UndecidedMutant};

/// The calibration sees each mutant after this many of its likeliest killers have passed, as they
/// do under a budget.
const PASSES: [usize; 5] = [0, 1, 3, 8, 20];
/// The calibration is judged after this many passes, which stand for `predict` and `budget=3`.
const JUDGED_PASSES: [usize; 2] = [0, 3];
const OF_MUTANT: [&str; 4] = ["MutationOperator", "Change", "StatementType", "Push"];
/// In choosing the threshold, a point of score error costs this much survivor F1.
const COST_OF_A_POINT: f64 = 0.02;

/// One subject, with its pairs' kill probabilities from a model that has not seen it.
pub(crate) struct LeftOutSubject<'a> {
    pub examples: &'a Examples,
    pub probabilities: Vec<f32>,
}

/// The state of a mutant once some of its likeliest killers have run.
enum State<'a> {
    Decided,
    Pending(UndecidedMutant<'a>),
}

impl LeftOutSubject<'_> {
    /// Each mutant's state after that many runs, and whether it is really killed.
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
            let killer = |(rank, row): (usize, &usize)| PossibleKiller {
                probability: self.probabilities[*row],
                passed: rank < runs,
                killed_in_training: None,
            };
            let state = if first_kill.map_or(rows.len() <= runs, |rank| rank < runs) {
                State::Decided
            } else {
                State::Pending(UndecidedMutant {
                    features: &example.features,
                    possible_killers: rows.iter().enumerate().map(killer).collect(),
                })
            };
            (state, first_kill.is_some())
        });
        states.collect()
    }

    /// Each mutant's kill probability after that many runs, and whether it is really killed.
    pub(crate) fn kill_probabilities(
        &self,
        calibration: &Calibration,
        runs: usize,
    ) -> Result<Vec<(f32, bool)>> {
        let (mut all, mut pending) = (Vec::new(), Vec::new());
        for (state, killed) in self.after(runs) {
            match state {
                State::Decided => all.push((Some(killed.into()), killed)),
                State::Pending(undecided) => {
                    all.push((None, killed));
                    pending.push(undecided);
                }
            }
        }
        let mut kill_probabilities = calibration
            .kill_probabilities(&pending)
            .map_err(training_failed)?
            .into_iter();
        Ok(all
            .into_iter()
            .filter_map(|(known, killed)| {
                Some((known.or_else(|| kill_probabilities.next())?, killed))
            })
            .collect())
    }
}

pub(crate) fn fit(subjects: &[&LeftOutSubject]) -> Result<Model> {
    let mut set = TrainingSet::new(Table::new(Calibration::columns()));
    for (subject, left_out) in (0..).zip(subjects) {
        for (mutant, (state, killed)) in PASSES
            .iter()
            .flat_map(|runs| (0..).zip(left_out.after(*runs)))
        {
            if let State::Pending(undecided) = state {
                undecided.append(&mut set.table.cells);
                set.killed.push(killed);
                // A mutant with many tests is rare in the samples, and common in whole suites.
                set.weights.push(
                    (undecided.possible_killers.len() as f32).powf(0.25)
                        / left_out.examples.mutants.len() as f32,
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
    Ok(fitting::fit(&set, &settings)?.model)
}

/// The kill probabilities that a calibration gives a subject that it has not seen, each with the
/// truth. There is one list for each of [`JUDGED_PASSES`].
pub(crate) struct Calibrated(pub [Vec<(f32, bool)>; 2]);

impl Calibrated {
    pub(crate) fn new(left_out: &LeftOutSubject, calibration: &Calibration) -> Result<Self> {
        let [before, after] =
            JUDGED_PASSES.map(|runs| left_out.kill_probabilities(calibration, runs));
        Ok(Self([before?, after?]))
    }

    /// The shift of the log-odds that would have made the subject's score right, to first order.
    fn shift(&self) -> f32 {
        let sum = |term: fn(f32, f32) -> f32| {
            self.0[0]
                .iter()
                .map(|(kill_probability, killed)| term(*kill_probability, f32::from(*killed)))
                .sum::<f32>()
        };
        sum(|kill_probability, killed| killed - kill_probability)
            / sum(|kill_probability, _| kill_probability * (1.0 - kill_probability))
    }
}

pub(crate) fn tally(kill_probabilities: &[(f32, bool)], threshold: f32) -> Accuracy {
    Accuracy::of_verdicts(
        kill_probabilities
            .iter()
            .map(|(kill_probability, killed)| (*kill_probability >= threshold, *killed)),
    )
}

/// Chooses the kill probability from which a mutant counts as killed, and measures the error that
/// all mutants of a subject share.
pub(crate) fn threshold_and_shared_error(subjects: &[&Calibrated]) -> (f32, f32) {
    let merit = |threshold: &f32| -> f64 {
        let tallies = subjects
            .iter()
            .flat_map(|judged| &judged.0)
            .map(|kill_probabilities| tally(kill_probabilities, *threshold));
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
