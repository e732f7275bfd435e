//! Formats the tables of the accuracy page in Markdown.

use super::experiments::{Experiments, Method, Run, Scenario};
use super::measures::{Resampled, Scored, Sums};
use super::paper;
use crate::dataset::Dataset;
use crate::markdown::table;
use crate::verdict_accuracy::VerdictAccuracy;
use std::collections::BTreeMap;
use witness_results::matrix::Outcome;

const ACCURACY: &str = "Pair precision | Pair recall | Pair F1 | Survivor precision | Survivor recall | Survivor F1 | Score error";

fn resample(runs: &[&Run], wanted: impl Fn(&Scored) -> bool) -> Resampled {
    Resampled::new(runs.iter().map(|run| &run.mutants[..]), wanted)
}

fn share(sums: &Resampled, measure: impl Fn(&Sums) -> f64) -> String {
    let (value, margin) = sums.figure(measure);
    format!("{value:.3} ±{margin:.3}")
}

fn score_error(sums: &Resampled) -> String {
    if sums.is_single() {
        let (value, margin) = sums.figure(|sums| sums.tally.score_error());
        format!("{value:+.1} ±{margin:.1}")
    } else {
        let (value, margin) = sums.figure(|sums| sums.tally.score_error().abs());
        format!("{value:.1} ±{margin:.1}")
    }
}

fn pair_f1(sums: &Resampled) -> String {
    share(sums, |sums| sums.tally.pairs.f1())
}

fn survivor_f1(sums: &Resampled) -> String {
    share(sums, |sums| sums.tally.survivors.f1())
}

fn accuracy_cells(sums: &Resampled) -> Vec<String> {
    vec![
        share(sums, |sums| sums.tally.pairs.precision()),
        share(sums, |sums| sums.tally.pairs.recall()),
        pair_f1(sums),
        share(sums, |sums| sums.tally.survivors.precision()),
        share(sums, |sums| sums.tally.survivors.recall()),
        survivor_f1(sums),
        score_error(sums),
    ]
}

fn row(first: &str, second: &str, cells: Vec<String>) -> Vec<String> {
    [first, second]
        .into_iter()
        .map(str::to_owned)
        .chain(cells)
        .collect()
}

fn quoted(figures: &[f64]) -> Vec<String> {
    figures.iter().map(|figure| format!("*{figure}*")).collect()
}

/// Makes a table with each method's mean over the subjects, followed by rows for each subject.
pub(super) fn scenario(experiments: &Experiments, scenario: Scenario) -> String {
    let methods = Method::COMPARED
        .into_iter()
        .chain((scenario != Scenario::OneToOne).then_some(Method::PaperRule));
    let means = methods.map(|method| {
        row(
            "Mean",
            method.name(),
            accuracy_cells(&resample(&experiments.of(scenario, method), |_| true)),
        )
    });
    let mut rows: Vec<_> = means.collect();
    rows.push(row("Mean", paper::NAME, quoted(&paper::accuracy(scenario))));
    for subject in experiments
        .of(scenario, Method::Covering)
        .iter()
        .map(|run| &run.subject)
    {
        for method in Method::COMPARED {
            let mut runs = experiments.of(scenario, method);
            runs.retain(|run| run.subject == *subject);
            rows.push(row(
                subject,
                method.name(),
                accuracy_cells(&resample(&runs, |_| true)),
            ));
        }
    }
    table(&format!("Subject | Method | {ACCURACY}"), rows)
}

pub(super) fn changed_code(experiments: &Experiments) -> String {
    let mut rows = Vec::new();
    for (label, is_changed) in [("Changed", true), ("Unchanged", false)] {
        for method in Method::COMPARED {
            let runs = experiments.of(Scenario::CrossVersion, method);
            let wanted = |mutant: &Scored| mutant.is_changed == is_changed;
            let mutants = runs
                .iter()
                .flat_map(|run| &run.mutants)
                .filter(|mutant| wanted(mutant))
                .count();
            rows.push(row(
                &format!("{label}, {mutants}"),
                method.name(),
                accuracy_cells(&resample(&runs, wanted)),
            ));
        }
    }
    table(&format!("Mutants | Method | {ACCURACY}"), rows)
}

/// Makes a table with a row for each scenario and method, and one for the paper's figures.
fn breakdown(
    experiments: &Experiments,
    header: &str,
    cells: impl Fn(&[&Run]) -> Option<Vec<String>>,
    reported: impl Fn(Scenario) -> Option<Vec<f64>>,
) -> String {
    let mut rows = Vec::new();
    for scenario in Scenario::REPORTED {
        for method in Method::COMPARED {
            rows.extend(
                cells(&experiments.of(scenario, method))
                    .map(|cells| row(scenario.name(), method.name(), cells)),
            );
        }
        rows.extend(
            reported(scenario).map(|figures| row(scenario.name(), paper::NAME, quoted(&figures))),
        );
    }
    table(&format!("Scenario | Method | {header}"), rows)
}

pub(super) fn by_place(experiments: &Experiments) -> String {
    let cells = |runs: &[&Run]| {
        let places =
            [true, false].map(|inside| resample(runs, |mutant| mutant.in_method == inside));
        Some(
            places
                .iter()
                .flat_map(|sums| [pair_f1(sums), survivor_f1(sums), score_error(sums)])
                .collect(),
        )
    };
    let header = "Inside: pair F1 | Survivor F1 | Score error | Outside: pair F1 | Survivor F1 | Score error";
    breakdown(experiments, header, cells, |scenario| {
        Some(paper::by_place(scenario).into())
    })
}

pub(super) fn by_reason(experiments: &Experiments) -> String {
    let cells = |runs: &[&Run]| {
        let sums = resample(runs, |_| true);
        let recall = |outcome: Outcome| {
            share(&sums, |sums| {
                sums.by_outcome[outcome as usize][1] / sums.by_outcome[outcome as usize][0].max(1.0)
            })
        };
        Some(
            [Outcome::Fail, Outcome::Exception, Outcome::Timeout]
                .map(recall)
                .into(),
        )
    };
    breakdown(
        experiments,
        "Failed assertion | Exception | Timeout",
        cells,
        |scenario| Some(paper::by_reason(scenario).into()),
    )
}

pub(super) fn fewer_covered(experiments: &Experiments) -> String {
    let cells = |runs: &[&Run]| {
        Some(vec![pair_f1(&resample(runs, |mutant| {
            mutant.is_fewer_covered
        }))])
    };
    breakdown(experiments, "Pair F1", cells, |scenario| {
        Some(paper::fewer_covered(scenario).into())
    })
}

pub(super) fn apfd(experiments: &Experiments) -> String {
    let cells = |runs: &[&Run]| {
        let sums = resample(runs, |_| true);
        Some(
            [0, 1]
                .map(|strategy| share(&sums, |sums| (sums.delay[strategy] / sums.killed()).abs()))
                .into(),
        )
    };
    breakdown(experiments, "Total | Additional", cells, |scenario| {
        Some(paper::apfd_gap(scenario).into())
    })
}

pub(super) fn by_ensemble(experiments: &Experiments) -> String {
    let cells = |runs: &[&Run]| {
        let fits: Vec<_> = runs
            .iter()
            .map(|run| run.fit.as_ref())
            .collect::<Option<_>>()?;
        let [forest, boosting] = [0, 1]
            .map(|part| Resampled::new(fits.iter().map(|fit| &fit.alone[part][..]), |_| true));
        let all = [forest, boosting, resample(runs, |_| true)];
        Some(
            all.iter()
                .map(pair_f1)
                .chain(all.iter().map(survivor_f1))
                .collect(),
        )
    };
    let header = "Pair F1: forest | LightGBM | Both | Survivor F1: forest | LightGBM | Both";
    breakdown(experiments, header, cells, |scenario| {
        paper::by_ensemble(scenario).map(Vec::from)
    })
}

pub(super) fn thresholds_and_times(experiments: &Experiments) -> String {
    let cells = |runs: &[&Run]| {
        let fits: Vec<_> = runs
            .iter()
            .map(|run| run.fit.as_ref())
            .collect::<Option<_>>()?;
        let mut thresholds: Vec<String> = fits
            .iter()
            .map(|fit| format!("{:.2}", fit.threshold))
            .collect();
        thresholds.sort();
        thresholds.dedup();
        let count = fits.len() as f64;
        Some(vec![
            thresholds.join(", "),
            format!(
                "{:.0}",
                fits.iter()
                    .filter_map(|fit| fit.training_seconds)
                    .sum::<f64>()
                    / count
            ),
            format!(
                "{:.0}",
                fits.iter()
                    .map(|fit| fit.pairs_a_second / 1000.0)
                    .sum::<f64>()
                    / count
            ),
        ])
    };
    breakdown(
        experiments,
        "Thresholds chosen | Training, seconds | Prediction, thousand pairs a second",
        cells,
        |_| None,
    )
}

/// The mean share of each feature, the largest first.
pub(super) fn importance(runs: &[&Run]) -> Vec<(String, f32)> {
    let mut shares: BTreeMap<&str, f32> = BTreeMap::new();
    for (name, share) in runs
        .iter()
        .filter_map(|run| run.fit.as_ref())
        .flat_map(|fit| &fit.importance)
    {
        *shares.entry(name).or_default() += share / runs.len() as f32;
    }
    let mut ranked: Vec<_> = shares
        .into_iter()
        .map(|(name, share)| (name.to_owned(), share))
        .collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked
}

pub(super) fn leading_features(experiments: &Experiments) -> String {
    let cells = |runs: &[&Run]| {
        let leading = importance(runs)
            .into_iter()
            .take(5)
            .map(|(name, share)| format!("`{name}` {:.0}%", 100.0 * share));
        Some(vec![leading.collect::<Vec<_>>().join(", ")]).filter(|cells| !cells[0].is_empty())
    };
    breakdown(experiments, "The five that matter most", cells, |_| None)
}

pub(super) fn subjects<'a>(datasets: impl Iterator<Item = &'a Dataset>) -> String {
    let row = |dataset: &Dataset| {
        let pairs = &dataset.examples.pairs;
        let count = |wanted: fn(bool, bool) -> bool| {
            pairs
                .iter()
                .filter(|pair| wanted(pair.may_kill(), pair.outcome.kills()))
                .count()
        };
        let counts = [
            dataset.tests,
            dataset.examples.mutants.len(),
            pairs.len(),
            count(|_, kills| kills),
            count(|may_kill, _| !may_kill),
            count(|may_kill, kills| !may_kill && kills),
        ];
        std::iter::once(dataset.name.clone())
            .chain(counts.map(|count| count.to_string()))
            .collect()
    };
    table(
        "Subject | Tests | Mutants run | Executed pairs | Kills | Never infected | Of those, kills",
        datasets.map(row),
    )
}
