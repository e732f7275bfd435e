//! Finds the description of each module of a project, and the results of its last goal.
//!
//! The `module.json` in a work folder lacks the test JVM's arguments and system properties, because
//! they may be secret. The lab needs them, so it has the goals write whole descriptions into a
//! folder of its own, which it deletes when it ends.

use crate::host::LabHost;
use crate::process;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use witness_base::error::{FileContext, Result, bail};
use witness_base::files;
use witness_base::timing::Timings;
use witness_core::{Options, PROJECTS_DIRECTORY};
use witness_engine::{Scope, Session};
use witness_jvm::project::Project;
use witness_results::Results;

/// The folder in which the goals that this process runs describe their modules.
pub(crate) fn descriptions() -> PathBuf {
    let folder = format!("target/lab-projects/{}", std::process::id());
    std::env::current_dir().unwrap_or_default().join(folder)
}

/// Has Maven compile the project and describe its modules, without running a test or a mutant.
/// Unlike the other goals, `train` leaves the `module.json` of the user's last run as it is.
pub(crate) fn dry_run_arguments() -> [String; 3] {
    [
        &process::goal("train"),
        "-Dwitness.dryRun",
        "-Dwitness.targetClasses=none",
    ]
    .map(str::to_owned)
}

/// The modules in or below `folder`. A Maven project gets a dry run unless a goal has already
/// described it, either for this process or into the folder that the user's own variable names.
pub(crate) fn all_in(folder: &Path) -> Result<Vec<Project>> {
    let of_user = std::env::var_os(PROJECTS_DIRECTORY).map(PathBuf::from);
    for place in [descriptions()].into_iter().chain(of_user) {
        let modules = described_in(&place, folder)?;
        if !modules.is_empty() {
            return Ok(modules);
        }
    }
    if !folder.join("pom.xml").is_file() {
        bail!(
            Setup,
            "{} has no pom.xml, so the lab cannot have it described. Export {PROJECTS_DIRECTORY} as the absolute path of an empty private folder, run verify again (under Gradle, with --no-daemon witnessVerify --rerun), and then repeat this command.",
            folder.display()
        );
    }
    process::run(process::maven(folder).arg("-q").args(dry_run_arguments()))?;
    described_in(&descriptions(), folder)
}

/// The module of the Maven project in `folder` itself.
pub(crate) fn describe(folder: &Path) -> Result<Project> {
    let is_top = |module: &Project| real(&module.base_directory) == real(folder);
    match all_in(folder)?.into_iter().find(is_top) {
        Some(module) => Ok(module),
        None => bail!(
            Setup,
            "WITNESS skips the top module of {}. Name the folder of a module with Java sources.",
            folder.display()
        ),
    }
}

fn described_in(descriptions: &Path, folder: &Path) -> Result<Vec<Project>> {
    let mut modules: Vec<Project> = Vec::new();
    for path in files::find(descriptions, "json")? {
        let bytes = std::fs::read(&path).reading(&path)?;
        modules.push(serde_json::from_slice(&bytes).reading(&path)?);
    }
    modules.retain(|module| real(&module.base_directory).starts_with(real(folder)));
    modules.sort_by(|a, b| a.work_directory.cmp(&b.work_directory));
    Ok(modules)
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// The stored results of the whole run, or else of its first shard. There are none if the module
/// had nothing to analyse.
pub(crate) fn results(project: &Project) -> Result<Option<Results>> {
    let stored = files::find(&project.reports_directory, "witness-results")?;
    let Some(path) = stored.first() else {
        return Ok(None);
    };
    Results::load(path).or_else(|why| {
        bail!(
            File,
            "The result {} {why}. Run make install, and the goal again.",
            path.display()
        )
    })
}

/// Stored results lack the ids by which a plain JVM selects their tests, so this probes the module again.
pub(crate) fn restore_unique_ids(project: &Project, results: &mut Results) -> Result<()> {
    let scratch = project.build_directory.join("witness-lab/ids");
    let project = Project {
        work_directory: scratch.clone(),
        ..project.clone()
    };
    let host = LabHost { scratch };
    let options = Options::parse(&[("skipFailingTests".into(), "true".into())].into())?;
    let mut session = Session::open(project, options.session, &host)?;
    let analysis = session.analysis(&Scope::default(), false, &host, &mut Timings::start())?;
    let probed = analysis.probed.tests.iter();
    let ids: HashMap<_, _> = probed.map(|test| (test.id(), &test.unique_ids)).collect();
    for test in &mut results.tests {
        let Some(found) = ids.get(&test.id()) else {
            bail!(
                Setup,
                "The test {} does not pass in a second run. Fix it or leave it out, and run the goal again.",
                test.id()
            );
        };
        test.unique_ids.clone_from(found);
    }
    Ok(())
}
