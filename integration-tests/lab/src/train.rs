//! `make model` fits the general model. A model is too sure of the subjects that it was fitted to,
//! so the thresholds and the calibration come from the predictions for each subject when it is left
//! out.

use crate::calibrate::{self, Calibrated, LeftOutSubject};
use crate::dataset::Dataset;
use crate::fitting::{Features, FitPlan};
use crate::subject::Subject;
use crate::verdict_accuracy::VerdictAccuracy;
use rayon::prelude::*;
use std::path::Path;
use witness_base::error::{FileContext, Result};
use witness_model::{Model, Table, ThresholdSweep};
use witness_predict::learn::Examples;
use witness_predict::learn::{Accuracy, Predictions};
use witness_predict::{Calibration, Predictor};

const SHIPPED: &str = "java-bindings/api/src/main/resources/dev/witness/bundled/witness.model";
const TYPICAL_ROWS_PER_SUBJECT: usize = 40;

pub(crate) fn shipped_model() -> Result<Predictor> {
    let path = Path::new(SHIPPED);
    Predictor::read(path).reading(path)
}

pub(crate) fn without<T>(all: &[T], left_out: usize) -> Vec<&T> {
    all[..left_out].iter().chain(&all[left_out + 1..]).collect()
}

/// Fits, for each subject, a model of pairs to all the other subjects.
pub(crate) fn pair_models(datasets: &[Dataset], features: Features) -> Result<Vec<Model>> {
    let fit = |left_out| {
        let others: Vec<&Examples> = without(datasets, left_out)
            .into_iter()
            .map(|other| &other.examples)
            .collect();
        Ok(FitPlan::quick(features).fit(&others)?.model)
    };
    (0..datasets.len())
        .into_par_iter()
        .with_max_len(1)
        .map(fit)
        .collect()
}

/// The whole training, repeated with each subject left out in turn.
pub(crate) struct LeftOut<'a> {
    /// For each subject, a predictor whose models, thresholds and shared error all come from the
    /// other subjects.
    pub predictors: Vec<Predictor>,
    judged: Vec<Calibrated>,
    unseen: Vec<LeftOutSubject<'a>>,
    trials: Vec<ThresholdSweep>,
}

impl<'a> LeftOut<'a> {
    pub(crate) fn new(datasets: &'a [Dataset]) -> Result<Self> {
        let (mut unseen, mut trials, mut predictors) = (Vec::new(), Vec::new(), Vec::new());
        for (Dataset { examples, .. }, model) in
            datasets.iter().zip(pair_models(datasets, Features::Full)?)
        {
            let predictor = Predictor::from_general(model);
            let probabilities = Predictions::of(&predictor, examples)?.probabilities;
            let (killed, weights): (Vec<bool>, Vec<f32>) = examples
                .pairs
                .iter()
                .map(|pair| (pair.outcome.kills(), pair.sampling_weight))
                .unzip();
            trials.push(ThresholdSweep::new(&probabilities, &killed, &weights));
            unseen.push(LeftOutSubject {
                examples,
                probabilities,
            });
            predictors.push(predictor);
        }
        let calibrate = |at: usize| {
            let calibration = Calibration {
                model: calibrate::fit(&without(&unseen, at))?,
                shared_error: 0.0,
            };
            Ok((
                Calibrated::new(&unseen[at], &calibration)?,
                calibration.model,
            ))
        };
        let (judged, models): (Vec<Calibrated>, Vec<Model>) = (0..datasets.len())
            .into_par_iter()
            .map(calibrate)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .unzip();
        let complete = |(at, (predictor, model)): (usize, (Predictor, Model))| {
            assemble(
                predictor.general,
                model,
                &without(&trials, at),
                &without(&judged, at),
            )
        };
        Ok(Self {
            predictors: predictors
                .into_iter()
                .zip(models)
                .enumerate()
                .map(complete)
                .collect(),
            judged,
            unseen,
            trials,
        })
    }

    /// The accuracy of the verdicts for the subject at that index, under `budget=3`.
    pub(crate) fn on_a_budget(&self, at: usize) -> Accuracy {
        let calibration = self.predictors[at].calibration.as_ref();
        let threshold = calibration.map_or(0.5, |it| it.model.threshold());
        calibrate::tally(&self.judged[at].0[1], threshold)
    }
}

fn assemble(
    pairs: Model,
    mutants: Model,
    trials: &[&ThresholdSweep],
    judged: &[&Calibrated],
) -> Predictor {
    let (cut, shared_error) = calibrate::threshold_and_shared_error(judged);
    Predictor {
        calibration: Some(Calibration {
            model: mutants.with_threshold(cut),
            shared_error,
        }),
        ..Predictor::from_general(pairs.with_threshold(ThresholdSweep::best(trials)))
    }
}

pub(crate) fn shipped(subjects: &[&Subject]) -> Result<()> {
    let datasets = Dataset::of_all(subjects)?;
    let all: Vec<&Examples> = datasets.iter().map(|dataset| &dataset.examples).collect();
    let left_out = LeftOut::new(&datasets)?;
    for (at, dataset) in datasets.iter().enumerate() {
        let tally = Accuracy::of(&left_out.predictors[at], &dataset.examples)?;
        let budgeted = left_out.on_a_budget(at);
        println!(
            "{} left out: pair F1 {:.3}, survivor F1 {:.3}, score error {:+.1}; after 3 tests {:.3}, {:+.1}",
            dataset.name,
            tally.pairs.f1(),
            tally.survivors.f1(),
            tally.score_error(),
            budgeted.survivors.f1(),
            budgeted.score_error()
        );
    }
    let predictor = Predictor {
        background: Some(typical(&all)),
        ..assemble(
            FitPlan::SHIPPED.fit(&all)?.model,
            calibrate::fit(&Vec::from_iter(&left_out.unseen))?,
            &Vec::from_iter(&left_out.trials),
            &Vec::from_iter(&left_out.judged),
        )
    };
    let (bytes, pairs) = (
        predictor.to_bytes(),
        all.iter().map(|examples| examples.pairs.len()),
    );
    println!(
        "Trained on {} subjects and {} executed pairs: {} bytes",
        all.len(),
        pairs.sum::<usize>(),
        bytes.len()
    );
    predictor.write(Path::new(SHIPPED))
}

/// Samples the typical rows that explanations compare with: pairs that may kill, evenly spaced in
/// each subject.
fn typical(subjects: &[&Examples]) -> Table {
    let mut table = Table::new(witness_predict::features::all());
    for examples in subjects {
        let rows = examples.rows_that_may_kill();
        let spaced = rows
            .iter()
            .step_by(rows.len().div_ceil(TYPICAL_ROWS_PER_SUBJECT).max(1));
        table
            .cells
            .extend(spaced.flat_map(|row| examples.table.row(*row)));
    }
    table
}
