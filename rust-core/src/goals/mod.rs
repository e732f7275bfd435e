//! The goals, as the plugins and the Java API ask for them. Each call opens a session on its module,
//! runs one goal, and closes the session.

mod analyse;
mod list;
mod prioritize;
mod reply;
#[cfg(test)]
mod tests;

use crate::options::Options;
use crate::upstream::{self, Upstream};
use reply::{Headline, Reply};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use witness_base::error::{Error, ErrorKind, Result};
use witness_base::{files, threads};
use witness_engine::Session;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_order::agent;

/// If this variable names a folder, `predict`, `verify` and `train` write each module's whole
/// [`Project`] there for the lab. That includes the test JVM's settings, which may be secret.
pub const PROJECTS_DIRECTORY: &str = "WITNESS_PROJECTS_DIRECTORY";

/// What Java's `Core.run` sends.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    goal: Goal,
    project: Project,
    options: BTreeMap<String, String>,
}

/// Java's `Witness` and `TestOrder` send these goals, and document them.
#[derive(Serialize, Deserialize)]
#[serde(
    deny_unknown_fields,
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
enum Goal {
    Predict,
    Verify,
    Train,
    Mutants,
    Describe,
    Report {
        folders: Vec<PathBuf>,
    },
    /// If a kill matrix must be predicted and `compiled` is off, the reply asks for a compiled project.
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

/// Takes a [`Request`] and gives a [`Reply`], both as JSON.
pub(crate) fn run(json: &str, host: &dyn Host) -> Result<String> {
    let request = serde_json::from_str(json).expect("Java sends a well-formed request");
    serde_json::to_string(&answer(request, host)?).map_err(Error::internal)
}

fn answer(mut request: Request, host: &dyn Host) -> Result<Reply> {
    let options = Options::parse(&request.options)?;
    // The build that a cross-check runs may call for WITNESS too, which would never end.
    // A Gradle daemon that once had the variable keeps it, with an empty value.
    let is_nested = std::env::var_os(witness_crosscheck::INSIDE).is_some_and(|it| !it.is_empty());
    match request.goal {
        Goal::CheckOptions => return Ok(Reply::default()),
        Goal::Predict | Goal::Verify | Goal::Train | Goal::Report { .. } if is_nested => {
            return Ok(Reply::default());
        }
        _ => {}
    }
    request
        .project
        .complete_programs(std::env::consts::EXE_SUFFIX);
    if let Some(folder) = &options.reports_directory {
        request.project.reports_directory = request.project.base_directory.join(folder);
    }
    let mut session = Session::open(request.project.clone(), options.session.clone(), host)?;
    let work = || dispatch(&request, &mut session, &options, host);
    match threads::run_on(options.session.verify.threads, work) {
        // An empty module is no failure in a build of several, so the caller decides.
        Err(error) if error.kind == ErrorKind::NothingToAnalyse => {
            let cause = error.message.split(". ").next().unwrap_or_default();
            log::info!("Skipping {}: {cause}.", request.project.name);
            Ok(Reply::from(Headline {
                nothing_to_analyse: Some(error.message),
                ..Headline::default()
            }))
        }
        reply => reply,
    }
}

fn dispatch(
    request: &Request,
    session: &mut Session,
    options: &Options,
    host: &dyn Host,
) -> Result<Reply> {
    let project = &request.project;
    if matches!(request.goal, Goal::Predict | Goal::Verify | Goal::Describe) {
        upstream::describe(project, &request.options)?;
    }
    if let (Goal::Predict | Goal::Verify | Goal::Train, Some(folder)) =
        (&request.goal, std::env::var_os(PROJECTS_DIRECTORY))
    {
        let name = BuildHasherDefault::<DefaultHasher>::new().hash_one(&project.work_directory);
        let path = Path::new(&folder).join(format!("{name:x}.json"));
        files::write_with(&path, |out| Ok(serde_json::to_writer(out, project)?))?;
    }
    match &request.goal {
        Goal::Predict | Goal::Verify | Goal::Train if options.dry_run => {
            list::dry_run(session, host)
        }
        goal @ (Goal::Predict | Goal::Verify) => {
            if options.scope.upstream {
                for module in Upstream::of(project) {
                    session.add_upstream(module.project, module.settings);
                }
            }
            analyse::run(session, matches!(goal, Goal::Verify), options, host)
        }
        Goal::Train => analyse::train(session, options, host),
        Goal::Mutants => list::mutants(session, host),
        Goal::Describe | Goal::CheckOptions => Ok(Reply::default()),
        Goal::Report { folders } => analyse::report(session, folders, options, host),
        Goal::Prioritize {
            tests_follow,
            compiled,
        } => prioritize::run(session, *tests_follow, *compiled, options, host),
        Goal::BeforeTests {
            class_order,
            can_fail_fast,
        } => {
            if options.fail_fast && !can_fail_fast {
                log::info!("failFast is off, because the build retries failed tests.");
            }
            let fail_fast = options.fail_fast && *can_fail_fast;
            Ok(Reply {
                agent_argument: agent::prepare(project, fail_fast, *class_order, host)?,
                ..Reply::default()
            })
        }
        Goal::AfterTests { usual_command } => {
            agent::review(project, session.history(), usual_command)?;
            Ok(Reply::default())
        }
    }
}
