//! `train`: run a sample of the project's pairs, fit a model, and keep it if it beats the shipped one.

use super::analyse::skipped;
use crate::analysis::Analysis;
use crate::describe::host::Host;
use crate::describe::options::{ModelChoice, Options};
use crate::describe::project::Project;
use crate::learn::accuracy::{Said, Tally};
use crate::learn::major;
use crate::learn::{self, Example, Examples, Label};
use crate::mutate::Wanted;
use crate::predict;
use crate::predict::predictor::Predictor;
use crate::support::error::{Result, bail};
use crate::support::logging::count;
use crate::support::timing::Timings;
use crate::verify;
use crate::verify::Sample;
use serde_json::{Value, json};

const LEAST_PAIRS: usize = 200;
const LEAST_MUTANTS: usize = 40;
/// Of kills, and of passes.
const LEAST_OF_EACH: usize = 20;
/// One mutant in this many is held out.
const HELD_OUT: u64 = 5;

pub fn goal(project: &Project, options: &Options, host: &dyn Host) -> Result<Value> {
    if options.since.is_some() || options.shard.is_some() {
        bail!("train learns from the whole module. Leave out since and shard.");
    }
    let mut timings = Timings::start();
    let mut predictor = predict::load_model(&ModelChoice::Shipped, project, host)?;
    let wanted = Wanted {
        digests: true,
        ..Wanted::default()
    };
    let analysis = match Analysis::run(project, options, wanted, host, &mut timings)? {
        Ok(analysis) => analysis,
        Err(empty) => return Ok(skipped(project, &empty)),
    };
    let examples = gather(&analysis, &predictor, project, options, host, &timings)?;
    let pairs = check_enough(&examples)?;

    log::info!("Fitting a model to {}", count(pairs, "executed pair"));
    let is_held_out = |example: &Example| (example.key >> 8).is_multiple_of(HELD_OUT);
    let held_out = examples.select(is_held_out);
    let measure = |predictor: &Predictor| {
        Ok(Said::by(predictor, &held_out)?
            .tallies(&held_out)
            .into_iter()
            .sum())
    };
    let shipped: Result<Tally> = measure(&predictor);
    predictor.own = Some(learn::own::fit(
        &predictor,
        &examples.select(|example| !is_held_out(example)),
    )?);
    let (shipped, trained) = (shipped?, measure(&predictor)?);
    show(held_out.mutants.len(), &shipped, &trained);

    let path = project.base_directory.join(predict::TRAINED_MODEL);
    let is_better = trained.brier() < shipped.brier() && trained.pairs.f1() >= shipped.pairs.f1();
    if is_better {
        host.check_cancelled()?;
        predictor.own = Some(learn::own::fit(&predictor, &examples)?);
        predictor.write(&path)?;
        log::info!(
            "Wrote {}, fitted to all the pairs. Later runs use it; commit it to share it.",
            predict::TRAINED_MODEL
        );
    } else {
        let kept = if path.exists() {
            predict::TRAINED_MODEL
        } else {
            "the shipped model"
        };
        log::info!(
            "The trained model is no better, so {kept} stays in use. A larger budget may help."
        );
    }
    Ok(
        json!({ "tests": analysis.probed.tests.len(), "executedPairs": pairs, "modelWritten": is_better }),
    )
}

/// The sample's outcomes, those that earlier runs observed, and Major's.
fn gather(
    analysis: &Analysis,
    shipped: &Predictor,
    project: &Project,
    options: &Options,
    host: &dyn Host,
    timings: &Timings,
) -> Result<Examples> {
    let mut imported = Vec::new();
    for folder in &options.major_results {
        let result = major::import(&project.base_directory.join(folder), analysis)?;
        log::info!("{result}");
        imported.push(result.labels);
    }
    let mut matrix = predict::matrix(analysis, shipped, None, host)?;
    let sampling = Options {
        budget: options.training_budget,
        full_matrix: false,
        ..options.clone()
    };
    let sample = Sample::new(analysis, sampling.budget);
    let task = verify::Task {
        sample: Some(&sample),
        settled: &[],
        environment: verify::inputs::environment(project)?,
        started: timings.started,
    };
    let verified = verify::run(task, analysis, &mut matrix, project, &sampling, host)?;
    log::info!(
        "{} came from earlier runs",
        count(verified.reused_pairs, "outcome")
    );

    let (mutants, tests) = (&analysis.mutation.mutants, &analysis.probed.tests);
    let names: Vec<String> = tests.iter().map(|test| test.id()).collect();
    let mut labels: Vec<Vec<(u32, Label)>> = Vec::new();
    for (mutant, row) in mutants.iter().zip(&matrix.rows) {
        let order = sample.order(mutant, row);
        let drawn = &order[..order
            .iter()
            .take_while(|at| row[**at].outcome.is_some())
            .count()];
        let mut is_fair = vec![false; row.len()];
        drawn.iter().for_each(|at| is_fair[*at] = true);
        let observed = row.iter().zip(is_fair);
        let mut own: Vec<_> = observed
            .filter_map(|(pair, is_fair)| {
                Some((
                    pair.test,
                    Label {
                        outcome: pair.outcome?,
                        is_fair,
                    },
                ))
            })
            .collect();
        own.sort_by_key(|(test, _)| *test);
        labels.push(own);
    }
    Ok(Examples::new(analysis, |mutant, test| {
        let name = &names[test as usize];
        let own = labels[mutant]
            .binary_search_by_key(&test, |(test, _)| *test)
            .ok()
            .map(|at| labels[mutant][at].1);
        let majors = imported
            .iter()
            .find_map(|labels| labels.get(&mutants[mutant].id, name));
        let majors = majors
            .filter(|_| !verified.set_aside.contains_key(name))
            .map(|outcome| Label {
                outcome: own.map_or(outcome, |own| own.outcome),
                is_fair: true,
            });
        majors.or(own)
    }))
}

/// Gives the number of pairs that a model can learn from.
fn check_enough(examples: &Examples) -> Result<usize> {
    let usable = || examples.pairs.iter().filter(|pair| pair.may_kill());
    let (pairs, kills) = (
        usable().count(),
        usable().filter(|pair| pair.outcome.kills()).count(),
    );
    let mutants = examples.mutants.len();
    if pairs < LEAST_PAIRS || mutants < LEAST_MUTANTS {
        bail!(
            "There are too few labels to train on: {} of {}, where {LEAST_PAIRS} of {LEAST_MUTANTS} are needed. Raise the budget, or widen targetClasses and targetTests. The model in use stays.",
            count(pairs, "executed pair"),
            count(mutants, "mutant")
        );
    }
    if kills.min(pairs - kills) < LEAST_OF_EACH {
        bail!(
            "The labels are nearly all of one class: {kills} of {pairs} executed pairs are kills, and {LEAST_OF_EACH} kills and {LEAST_OF_EACH} passes are needed. Raise the budget, or widen targetClasses and targetTests. The model in use stays."
        );
    }
    Ok(pairs)
}

fn show(mutants: usize, shipped: &Tally, trained: &Tally) {
    log::info!(
        "\nOn the executed pairs of {} held out:",
        count(mutants, "mutant")
    );
    log::info!("                 Pair F1  Survivor F1  Squared error");
    for (name, tally) in [("Shipped model", shipped), ("Trained model", trained)] {
        log::info!(
            "  {name}  {:7.3}  {:11.3}  {:13.3}",
            tally.pairs.f1(),
            tally.survivors.f1(),
            tally.brier()
        );
    }
}
