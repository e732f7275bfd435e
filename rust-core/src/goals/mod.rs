//! The goals, as the plugins and the Java API ask for them.

mod analyse;
mod list;
mod prioritize;
#[cfg(test)]
mod tests;
mod train;
mod unchanged;

use crate::describe::host::Host;
use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::describe::upstream;
use crate::order::agent;
use crate::results::history::History;
use crate::support::error::{Error, Result};
use crate::support::files;
use crate::support::logging;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// Syntax trees are walked by recursion, and a chain of operators is as deep as it is long.
const STACK_BYTES: usize = 256 << 20;

#[derive(Serialize, Deserialize, Clone)]
pub struct Request {
    #[serde(flatten)]
    pub goal: Goal,
    pub project: Project,
    pub options: BTreeMap<String, String>,
}

/// Java's `Witness` documents these.
#[derive(Serialize, Deserialize, Clone)]
#[serde(
    tag = "goal",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub enum Goal {
    Predict,
    Verify,
    Train,
    Mutants,
    Describe,
    Report {
        folders: Vec<PathBuf>,
    },
    /// With `compiled` off and no matrix to use, the reply asks for a compiled project.
    Prioritize {
        tests_follow: bool,
        compiled: bool,
    },
    BeforeTests {
        class_order: bool,
        can_fail_fast: bool,
    },
    AfterTests {
        usual_command: String,
    },
    CheckOptions,
}

/// Takes a [`Request`] and gives the goal's reply, both as JSON.
pub fn run(json: &str, host: &dyn Host) -> Result<String> {
    let mut request: Request =
        serde_json::from_str(json).expect("the bindings send a well-formed request");
    let options = Options::parse(&request.options)?;
    if matches!(request.goal, Goal::CheckOptions) {
        return Ok(Value::Null.to_string());
    }
    if let Some(folder) = &options.reports_directory {
        request.project.reports_directory = request.project.base_directory.join(folder);
    }
    let _lock = files::lock(&request.project.work_directory, || host.check_cancelled())?;
    Ok(on_threads(options.threads, || dispatch(&request, &options, host))?.to_string())
}

fn dispatch(request: &Request, options: &Options, host: &dyn Host) -> Result<Value> {
    let project = &request.project;
    if matches!(request.goal, Goal::Predict | Goal::Verify | Goal::Describe) {
        upstream::describe(project, &request.options)?;
    }
    if matches!(request.goal, Goal::Predict | Goal::Verify) {
        // For the tools that benchmark and replay a project.
        let shown = Request {
            project: Project {
                environment: BTreeMap::new(),
                ..project.clone()
            },
            ..request.clone()
        };
        files::write_with(&project.work_directory.join("request.json"), |out| {
            Ok(serde_json::to_writer_pretty(out, &shown)?)
        })?;
    }
    match &request.goal {
        Goal::Predict | Goal::Verify | Goal::Train if options.dry_run => {
            list::dry_run(project, options, host)
        }
        Goal::Predict => analyse::goal(project, options, false, host),
        Goal::Verify => analyse::goal(project, options, true, host),
        Goal::Train => train::goal(project, options, host),
        Goal::Mutants => list::mutants(project, options, host),
        Goal::Describe => Ok(Value::Null),
        Goal::Report { folders } => analyse::report(project, options, folders, host),
        Goal::Prioritize {
            tests_follow,
            compiled,
        } => prioritize::goal(project, options, *tests_follow, *compiled, host),
        Goal::BeforeTests {
            class_order,
            can_fail_fast,
        } => {
            if options.fail_fast && !can_fail_fast {
                log::info!("failFast is off, because the build retries failed tests.");
            }
            Ok(json!(agent::prepare(
                project,
                options.fail_fast && *can_fail_fast,
                *class_order,
                host
            )?))
        }
        Goal::AfterTests { usual_command } => {
            agent::review(project, &History::of(project, options), usual_command)
                .map(|()| Value::Null)
        }
        Goal::CheckOptions => unreachable!("it is answered before the work directory is made"),
    }
}

/// Runs `work` on a pool of its own, whose threads log to this thread's build.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let sink = logging::current();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .start_handler(move |_| logging::route(sink.clone()));
    pool.build()
        .map_err(|cause| {
            Error(format!(
                "Cannot start {threads} threads: {cause}. Lower the threads option."
            ))
        })?
        .install(work)
}
