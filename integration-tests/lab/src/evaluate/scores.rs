//! Measures how well the calibration holds: the score's interval, and the verdicts under a budget.

use super::experiments::{Experiments, Method, Scenario};
use super::measures::Scored;
use crate::dataset::Dataset;
use crate::markdown::table;
use crate::train::LeftOut;
use crate::verdict_accuracy::VerdictAccuracy;
use std::collections::BTreeMap;
use witness_predict::Predictor;
use witness_results::Estimate;

/// A class with this many covered mutants stands in for a small project.
const CLASS_MUTANTS: usize = 50;

fn shared_error(predictor: &Predictor) -> f32 {
    predictor
        .calibration
        .as_ref()
        .map_or(0.0, |it| it.shared_error)
}

/// The estimate, the true score, and whether the interval holds it.
fn judge(mutants: &[&Scored], shared_error: f32) -> (Estimate, f64, bool) {
    let estimate = Estimate::of(
        mutants.iter().map(|mutant| mutant.kill_probability),
        shared_error,
    );
    let score = 100.0 * mutants.iter().filter(|mutant| mutant.is_killed()).count() as f64
        / mutants.len() as f64;
    (
        estimate,
        score,
        (estimate.low..=estimate.high).contains(&score),
    )
}

pub(super) fn intervals(
    experiments: &Experiments,
    shipped: &Predictor,
    left_out: &LeftOut,
) -> String {
    let reported = experiments
        .of(Scenario::ManyToOne, Method::Full)
        .into_iter()
        .zip(std::iter::repeat(shipped));
    let others = experiments
        .of(Scenario::LeftOut, Method::Full)
        .into_iter()
        .zip(&left_out.predictors);
    let (mut rows, mut totals) = (Vec::new(), [0; 3]);
    for (run, predictor) in reported.chain(others) {
        let (Estimate { score, low, high }, truth, holds) =
            judge(&Vec::from_iter(&run.mutants), shared_error(predictor));
        let mut classes: BTreeMap<u64, Vec<&Scored>> = BTreeMap::new();
        run.mutants
            .iter()
            .for_each(|mutant| classes.entry(mutant.class).or_default().push(mutant));
        classes.retain(|_, mutants| mutants.len() >= CLASS_MUTANTS);
        let held = classes
            .values()
            .filter(|mutants| judge(mutants, shared_error(predictor)).2)
            .count();
        totals = [
            totals[0] + usize::from(holds),
            totals[1] + held,
            totals[2] + classes.len(),
        ];
        rows.push(vec![
            run.subject.clone(),
            format!("{score:.1}"),
            format!("{low:.1} to {high:.1}"),
            format!("{truth:.1}"),
            if holds { "yes" } else { "no" }.to_owned(),
            format!("{held} of {}", classes.len()),
        ]);
    }
    let held = [
        format!("{} of {}", totals[0], rows.len()),
        format!("{} of {}", totals[1], totals[2]),
    ];
    rows.push(
        ["All", "", "", ""]
            .map(str::to_owned)
            .into_iter()
            .chain(held)
            .collect(),
    );
    table(
        "Subject | Estimate | Interval | True score | Held | Held, class by class",
        rows,
    )
}

pub(super) fn budgets(datasets: &[Dataset], left_out: &LeftOut) -> String {
    let rows = datasets.iter().enumerate().map(|(at, dataset)| {
        let tally = left_out.on_a_budget(at);
        vec![
            dataset.name.clone(),
            format!("{:.3}", tally.survivors.f1()),
            format!("{:+.1}", tally.score_error()),
        ]
    });
    table("Left out | Survivor F1 | Score error", rows)
}
