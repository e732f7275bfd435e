//! `train`: run a sample of the project's pairs, fit a model, and keep it if it beats the shipped one.

use super::analyse::skipped;
use crate::analysis::Analysis;
use crate::describe::host::Host;
use crate::describe::options::{ModelChoice, Options};
use crate::describe::project::Project;
use crate::learn::major;
use crate::learn::trial::{self, Trial};
use crate::learn::{self, Examples, Label};
use crate::mutate::Wanted;
use crate::predict;
use crate::predict::predictor::Predictor;
use crate::probe::Test;
use crate::support::error::{Result, bail};
use crate::support::logging::count;
use crate::support::timing::Timings;
use crate::verify;
use crate::verify::Sample;
use serde_json::{Value, json};
use std::collections::BTreeMap;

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
    let pairs = trial::check_enough(&examples)?;

    log::info!("Fitting a model to {}", count(pairs, "executed pair"));
    let trial = Trial::run(&mut predictor, &examples)?;
    show(&trial);

    let path = project.base_directory.join(predict::TRAINED_MODEL);
    let is_better = trial.is_better();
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

    let mutants = &analysis.mutation.mutants;
    let names: Vec<String> = analysis.probed.tests.iter().map(Test::id).collect();
    let observed = (mutants.iter().zip(&matrix.rows))
        .map(|(mutant, row)| Label::of_row(row, &sample.order(mutant, row)));
    let observed: Vec<BTreeMap<u32, Label>> = observed.collect();
    Ok(Examples::new(analysis, |mutant, test| {
        let name = &names[test as usize];
        let own = observed[mutant].get(&test).copied();
        // Major runs every pair, so its pairs are fair ones. Our own outcome still wins.
        let majors = imported
            .iter()
            .find_map(|labels| labels.get(&mutants[mutant].id, name))
            .filter(|_| !verified.set_aside.contains_key(name))
            .map(|outcome| Label {
                outcome: own.map_or(outcome, |own| own.outcome),
                is_fair: true,
            });
        majors.or(own)
    }))
}

fn show(trial: &Trial) {
    log::info!(
        "\nOn the executed pairs of {} held out:",
        count(trial.mutants, "mutant")
    );
    log::info!("                 Pair F1  Survivor F1  Squared error");
    for (name, tally) in [
        ("Shipped model", trial.shipped),
        ("Trained model", trial.trained),
    ] {
        log::info!(
            "  {name}  {:7.3}  {:11.3}  {:13.3}",
            tally.pairs.f1(),
            tally.survivors.f1(),
            tally.brier()
        );
    }
}
