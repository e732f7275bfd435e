//! `prioritize`: finds a matrix, makes the order, and says why the first tests are first.

use super::analyse::{self, MATRIX};
use crate::change::{self, git};
use crate::describe::host::Host;
use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::describe::source::SourceFile;
use crate::mutate::{Module, Sources};
use crate::order::{self, Plan, Situation, agent};
use crate::report::join;
use crate::results::history::History;
use crate::results::{Checked, Results};
use crate::support::error::Result;
use crate::support::files;
use crate::support::logging::count;
use serde_json::{Value, json};

const REASONS_SHOWN: usize = 5;

pub fn goal(
    project: &Project,
    options: &Options,
    tests_follow: bool,
    compiled: bool,
    host: &dyn Host,
) -> Result<Value> {
    agent::clear(project)?;
    let current =
        Module::read(&Sources::find(project)?, project, options, project, host)?.source_files();
    let mut baseline = options
        .since
        .as_ref()
        .map(|revision| git::sources_at(revision, &current, &[project], host))
        .transpose()?;
    let history = History::of(project, options);
    let mut stored = stored_matrix(project, &history);
    if stored.is_none() && !tests_follow {
        if !compiled {
            return Ok(json!({ "needsCompiledProject": true }));
        }
        log::info!("There is no stored kill matrix, so it is predicted first.");
        match analyse::run(
            project,
            &Options {
                since: None,
                shard: None,
                cross_module: false,
                ..options.clone()
            },
            false,
            host,
        )? {
            Ok((results, _)) => stored = Some(results),
            Err(empty) => return Ok(analyse::skipped(project, &empty)),
        }
    }
    if stored.is_none() && !current.iter().any(|file| file.is_test) {
        log::info!("Skipping {}: it has no tests in Java.", project.name);
        return Ok(json!({}));
    }
    if stored.is_none() && baseline.is_none() {
        baseline = recent_sources(&current, project, host);
    }

    let failures = order::last_failures(project, &history);
    let situation = Situation {
        current: &current,
        baseline: baseline.as_deref(),
        failures: &failures,
        strategy: options.strategy,
        seed: options.seed,
    };
    let plan = stored.as_ref().map_or_else(
        || order::plan_without_matrix(&situation),
        |stored| order::plan(stored, &situation),
    );
    let lines = || plan.steps.iter().map(|step| format!("{}\n", step.test));
    agent::write_order(project, &lines().collect::<String>())?;
    let listed: String = lines().filter(|line| !line.ends_with("#*\n")).collect();
    files::write(
        &project.reports_directory.join(order::FILE),
        listed.as_bytes(),
    )?;
    explain(&plan, stored.is_some(), project, &history);
    Ok(json!({}))
}

/// A build cache restores the reports but not the history, so the reports' copy serves too.
fn stored_matrix(project: &Project, history: &History) -> Option<Results> {
    let beside_reports = || {
        Results::load(&join::path_of(None, project))
            .ok()
            .flatten()
            .filter(|results| results.since.is_none() && !results.mutants.is_empty())
    };
    history
        .load(MATRIX)
        .map(|Checked(results)| results)
        .or_else(|| beside_reports().inspect(|results| history.save(MATRIX, results)))
}

/// What is not committed yet; failing that, the last commit. `None` without git.
fn recent_sources(
    current: &[SourceFile],
    project: &Project,
    host: &dyn Host,
) -> Option<Vec<SourceFile>> {
    let differs = |old: &Vec<SourceFile>| !change::between(old, current).is_empty();
    ["HEAD", "HEAD~1"]
        .into_iter()
        .filter_map(|revision| git::sources_at(revision, current, &[project], host).ok())
        .find(differs)
}

fn explain(plan: &Plan, has_matrix: bool, project: &Project, history: &History) {
    let tests = count(plan.steps.len(), "test");
    let file = files::relative(
        &project.reports_directory.join(order::FILE),
        &project.base_directory,
    );
    log::info!(
        "Ordered {tests} by {} in {file}",
        if has_matrix {
            "the stored kill matrix"
        } else {
            "the git diff and their names"
        }
    );
    for (rank, step) in (1..)
        .zip(&plan.steps)
        .take(REASONS_SHOWN)
        .filter(|(_, step)| !step.reason.is_empty())
    {
        log::info!("  {rank}. {} {}", step.test, step.reason);
    }
    if !has_matrix {
        let folder = files::relative(&history.path(""), &project.base_directory);
        log::info!(
            "There is no kill matrix yet, and it gives a better order. Run the predict goal once to make one, and in CI cache the folder {folder}."
        );
    } else if plan.is_stale() {
        log::warn!(
            "The kill matrix is stale: {} of {} source files have changed since it was made. Run the predict goal to renew it.",
            plan.changed_files,
            plan.files
        );
    }
}
