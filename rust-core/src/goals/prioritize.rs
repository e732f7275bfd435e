//! The goal `prioritize`, which finds a kill matrix, orders the tests, and says why the first ones lead.

use super::{Reply, analyse};
use crate::options::Options;
use witness_base::error::Result;
use witness_base::files;
use witness_base::logging::count;
use witness_base::source::SourceFile;
use witness_changes::git;
use witness_engine::{Scope, Session};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_order::{self as order, Inputs, Plan, agent};
use witness_report::Origin;
use witness_results::history::History;

const REASONS_SHOWN: usize = 5;

/// If `tests_follow`, the build is about to run its tests, and a missing matrix is not predicted.
pub(super) fn run(
    session: &mut Session,
    tests_follow: bool,
    compiled: bool,
    options: &Options,
    host: &dyn Host,
) -> Result<Reply> {
    let project = &session.project().clone();
    agent::clear(project)?;
    let current = session.sources(host)?;
    let sources_at = |revision| git::sources_at(revision, &current, &[project], host);
    let mut baseline = options.scope.since.as_deref().map(sources_at).transpose()?;
    let mut stored = session.stored_results();
    if stored.is_none() && !tests_follow {
        if !compiled {
            return Ok(Reply {
                needs_compiled_project: true,
                ..Reply::default()
            });
        }
        log::info!("There is no stored kill matrix, so it is predicted first.");
        let results = stored.insert(session.predict(&Scope::default(), host)?);
        analyse::publish(results, Origin::Run, session, options, host)?;
    }
    if stored.is_none() && !current.iter().any(|file| file.is_test) {
        log::info!("Skipping {}: it has no tests in Java.", project.name);
        return Ok(Reply::default());
    }
    if stored.is_none() && baseline.is_none() {
        baseline = recent_sources(&current, project, host);
    }

    let history = session.history();
    let failures = order::last_failures(project, history);
    let inputs = Inputs {
        current: &current,
        baseline: baseline.as_deref(),
        failures: &failures,
        strategy: options.order.strategy,
        seed: options.order.seed,
    };
    let plan = stored.as_ref().map_or_else(
        || order::plan_without_matrix(&inputs),
        |stored| order::plan(stored, &inputs),
    );
    let lines = || plan.tests.iter().map(|test| format!("{}\n", test.id));
    agent::write_order(project, &lines().collect::<String>())?;
    let listed: String = lines().filter(|line| !line.ends_with("#*\n")).collect();
    files::write(
        &project.reports_directory.join(order::ORDER_FILE),
        listed.as_bytes(),
    )?;
    explain(&plan, stored.is_some(), project, history);
    Ok(Reply::default())
}

/// Gives the sources as they were before the latest change, which is the uncommitted one or else the
/// last commit. Without git it gives `None`.
fn recent_sources(
    current: &[SourceFile],
    project: &Project,
    host: &dyn Host,
) -> Option<Vec<SourceFile>> {
    let differs = |old: &Vec<SourceFile>| !witness_changes::between(old, current).is_empty();
    ["HEAD", "HEAD~1"]
        .into_iter()
        .filter_map(|revision| git::sources_at(revision, current, &[project], host).ok())
        .find(differs)
}

fn explain(plan: &Plan, has_matrix: bool, project: &Project, history: &History) {
    let tests = count(plan.tests.len(), "test");
    let file = files::relative(
        &project.reports_directory.join(order::ORDER_FILE),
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
    for (rank, test) in (1..)
        .zip(&plan.tests)
        .take(REASONS_SHOWN)
        .filter(|(_, test)| !test.reason.is_empty())
    {
        log::info!("  {rank}. {} {}", test.id, test.reason);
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
