//! `predict`, `verify` and `report`.

use super::unchanged;
use crate::analysis::{Analysis, Empty};
use crate::describe::host::Host;
use crate::describe::options::{Options, Rule};
use crate::describe::project::Project;
use crate::mutate::Wanted;
use crate::predict;
use crate::predict::verdicts;
use crate::report::{self, Origin, Summary, join};
use crate::results::Results;
use crate::results::history::History;
use crate::results::matrix::{Pair, Status, Verdict};
use crate::support::error::Result;
use crate::support::files;
use crate::support::timing::Timings;
use crate::verify;
use crate::verify::Verified;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use std::path::PathBuf;

/// The name of the last whole run's results in the history.
pub const MATRIX: &str = "matrix";

pub fn goal(project: &Project, options: &Options, verify: bool, host: &dyn Host) -> Result<Value> {
    let summary = match run(project, options, verify, host)? {
        Ok((_, summary)) => summary,
        Err(empty) => return Ok(skipped(project, &empty)),
    };
    if options.shard.is_none() {
        options.gates.check(&summary)?;
    } else if options.gates.any() {
        log::info!("The thresholds are checked when the report goal joins the shards.");
    }
    Ok(json!(summary))
}

pub fn run(
    project: &Project,
    options: &Options,
    verify: bool,
    host: &dyn Host,
) -> Result<std::result::Result<(Results, Summary), Empty>> {
    let mut timings = Timings::start();
    files::check_writable(&project.reports_directory)?;
    let environment = verify
        .then(|| verify::inputs::environment(project))
        .transpose()?;
    let inputs = match environment {
        Some(environment) => unchanged::key(environment, project, options)?,
        None => None,
    };
    if let Some(results) = inputs.and_then(|key| unchanged::recall(key, project, options)) {
        return publish(results, project, options, host).map(Ok);
    }
    let model = predict::load_model(&options.model, project, host)?;
    let mut analysis = match Analysis::run(
        project,
        options,
        Wanted {
            digests: verify,
            upstream: options.cross_module,
            ..Wanted::default()
        },
        host,
        &mut timings,
    )? {
        Ok(analysis) => analysis,
        Err(empty) => return Ok(Err(empty)),
    };
    let mut matrix = predict::matrix(&analysis, &model, options.threshold, host)?;
    timings.finish("predict");

    let mut verified = Verified::default();
    if let Some(environment) = environment.filter(|_| !analysis.mutation.mutants.is_empty()) {
        let task = verify::Task {
            sample: None,
            settled: &killed_upstream(&analysis, options),
            environment,
            started: timings.started,
        };
        verified = verify::run(task, &analysis, &mut matrix, project, options, host)?;
        timings.finish("execute");
    }
    let mut verdicts = verdicts::decide(&analysis, &mut matrix, &model, options.rule)?;
    for at in verified.unknown {
        verdicts[at] = Verdict::without_evidence(Status::Unknown);
    }
    let reasons = verdicts::explain(&analysis, &matrix, &verdicts, &model)?;
    timings.finish("explain");
    let guests = std::mem::take(&mut analysis.guests);
    let mut results = Results {
        verified: verify,
        inputs,
        shard: options.shard,
        since: options.since.clone(),
        seconds: timings.seconds,
        set_aside: verified.set_aside,
        reused_pairs: verified.reused_pairs,
        reasons,
        drift: model
            .calibration
            .filter(|_| options.rule == Rule::Calibrated)
            .map(|step| step.drift),
        ..Results::new(analysis, matrix, verdicts, project)
    };
    results.set_apart(guests, project);
    if results.shard.is_none() && results.since.is_none() && !results.mutants.is_empty() {
        let upstream = std::mem::take(&mut results.upstream);
        History::of(project, options).save(MATRIX, &results);
        results.upstream = upstream;
    }
    publish(results, project, options, host).map(Ok)
}

fn publish(
    results: Results,
    project: &Project,
    options: &Options,
    host: &dyn Host,
) -> Result<(Results, Summary)> {
    join::keep(&results, project)?;
    let summary = report::publish(&results, Origin::Run, project, options, host)?;
    Ok((results, summary))
}

/// The mutants of upstream modules that their own tests were seen to kill, and that need no run.
fn killed_upstream(analysis: &Analysis, options: &Options) -> Vec<usize> {
    let mut killed = Vec::new();
    for guest in analysis.guests.iter().filter(|_| !options.full_matrix) {
        let Ok(Some(own)) = Results::load(&join::path_of(options.shard, &guest.project)) else {
            continue;
        };
        let (then, now) = (own.sources.iter(), &analysis.sources[guest.sources.clone()]);
        let then = then.filter(|source| !source.is_test);
        if !then
            .map(|source| &source.text)
            .eq(now.iter().map(|source| &source.text))
        {
            continue;
        }
        let rows = own.mutants.iter().zip(&own.matrix.rows);
        let ids: FxHashSet<&String> = rows
            .filter(|(_, row)| row.iter().any(Pair::is_observed_kill))
            .map(|(mutant, _)| &mutant.id)
            .collect();
        let places = guest.mutants.clone();
        killed.extend(places.filter(|at| ids.contains(&analysis.mutation.mutants[*at].id)));
    }
    killed
}

pub fn skipped(project: &Project, Empty(reason): &Empty) -> Value {
    log::info!(
        "Skipping {}: {}.",
        project.name,
        reason.split(". ").next().unwrap_or(reason)
    );
    json!({ "nothingToAnalyse": reason })
}

/// `folders` are searched unless the user names others.
pub fn report(
    project: &Project,
    options: &Options,
    folders: &[PathBuf],
    host: &dyn Host,
) -> Result<Value> {
    let named: Vec<PathBuf> = options
        .inputs
        .iter()
        .map(|input| project.base_directory.join(input))
        .collect();
    if let Some(input) = named.iter().find(|input| !input.exists()) {
        crate::support::error::bail!(
            "The inputs option names {}, which does not exist. Correct the path.",
            input.display()
        );
    }
    let usual = [folders, std::slice::from_ref(&project.reports_directory)].concat();
    let inputs = if named.is_empty() { &usual } else { &named };
    let summary = report::publish(
        &join::run(inputs, folders, project, host)?,
        Origin::Join,
        project,
        options,
        host,
    )?;
    options.gates.check(&summary)?;
    Ok(json!(summary))
}
