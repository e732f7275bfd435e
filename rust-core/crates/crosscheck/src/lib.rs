//! The cross-check holds verdicts against the user's own build. It writes one mutant at a time into
//! a copy of the project, and runs the build there.
//!
//! - [`run`] does all of it, for the mutants of a [`Choice`].
//! - [`in_turns`] orders the verdicts for a sample, and [`mutated`] writes a mutant into its source.

mod build;
mod choice;
mod copy;
mod judge;
mod output;
mod process;
mod source;
#[cfg(all(test, unix))]
mod tests;

use build::Build;
pub use choice::{Choice, in_turns};
use copy::ProjectCopy;
use judge::{Baseline, Ruling};
use output::Checked;
pub use source::mutated;
use std::path::Path;
use std::time::Duration;
use witness_base::cancel::Cancel;
use witness_base::error::{FileContext, Result, bail};
use witness_base::logging::count;
use witness_jvm::project::Project;
use witness_jvm::secrets::Secrets;
use witness_results::Results;

/// The builds of a cross-check have this variable set, so that one which runs WITNESS skips that.
pub const INSIDE: &str = "WITNESS_IN_CROSS_CHECK";

/// A mutant's build may take this many times as long as the unmutated one, and the grace besides.
const SLOWDOWN: u32 = 3;
const GRACE: Duration = Duration::from_secs(if cfg!(test) { 2 } else { 30 });

pub struct Settings {
    pub choice: Choice,
    pub seed: u64,
}

/// Fails if the project cannot be cross-checked. A goal asks this before its long stages.
pub fn check_possible(project: &Project) -> Result<()> {
    if project.build_command.is_empty() {
        bail!(
            Setup,
            "crossCheck knows no command by which the build of {} runs the chosen test suites. Choose suites that the build runs itself, or on the command line give --buildCommand.",
            project.name
        );
    }
    let folders = &project.test_report_directories;
    let is_copied = |folder: &std::path::PathBuf| folder.starts_with(&project.root_directory);
    if folders.is_empty() || !folders.iter().all(is_copied) {
        bail!(
            Setup,
            "crossCheck reads the build's JUnit XML reports, so they must go to a folder below {}. Have the build write them there. On the command line, name it with --testReports.",
            project.root_directory.display()
        );
    }
    Ok(())
}

/// Prints each disagreement and writes `cross-check.csv`. The copy leaves out the `history` folder.
pub fn run(
    results: &Results,
    project: &Project,
    history: &Path,
    settings: &Settings,
    cancel: &dyn Cancel,
) -> Result<()> {
    output::clear(project);
    let chosen = settings.choice.among(results, settings.seed, &project.name);
    let secrets = &Secrets::of(project);
    if chosen.is_empty() {
        return output::finish(&[], results, project);
    }
    log::info!(
        "\nCross-checking {} against the build, which first runs unmutated.",
        count(chosen.len(), "verdict")
    );
    let copy = &ProjectCopy::of(project, history, cancel)?;
    let build = |limit| Build::run(copy, project, secrets, limit, cancel);
    // The sources are read before any build runs, because a build may reformat them.
    let edits = Vec::from_iter(
        chosen
            .iter()
            .map(|at| Edit::of(*at, results, project, copy)),
    );
    let unmutated = build(Duration::MAX)?;
    let log = output::keep_log("unmutated", &unmutated, project)?;
    let baseline = Baseline::of(&unmutated, results, project, &log)?;
    let limit = SLOWDOWN * unmutated.took + GRACE;
    let mut checked = Vec::new();
    for (at, edit) in chosen.iter().zip(edits) {
        let mut one = Checked {
            mutant: *at,
            ruling: Ruling::Survived,
            took: Duration::ZERO,
            log: None,
        };
        match edit {
            Ok(edit) => {
                std::fs::write(&edit.file, &edit.mutated).writing(&edit.file)?;
                let built = build(limit)?;
                std::fs::write(&edit.file, &edit.original).writing(&edit.file)?;
                one.ruling = baseline.judge(&built, project.build_tool);
                one.took = built.took;
                if one.agrees(results) != Some(true) {
                    one.log = Some(output::keep_log(&results.mutants[*at].id, &built, project)?);
                }
            }
            Err(why) => one.ruling = Ruling::NotJudged(why.to_owned()),
        }
        one.show(checked.len() + 1, chosen.len(), results, project, secrets);
        checked.push(one);
    }
    output::finish(&checked, results, project)
}

/// A source file of the copy, without and with a mutant.
struct Edit {
    file: std::path::PathBuf,
    original: Vec<u8>,
    mutated: Vec<u8>,
}

impl Edit {
    fn of(
        at: usize,
        results: &Results,
        project: &Project,
        copy: &ProjectCopy,
    ) -> std::result::Result<Self, &'static str> {
        let mutant = &results.mutants[at];
        let source = &results.sources[mutant.file as usize];
        let file = (copy.existing(&project.resolve(&source.path)))
            .ok_or("its source is generated, or lies outside the root directory")?;
        let original = std::fs::read(&file).map_err(|_| "its source cannot be read")?;
        let mutated = mutated(&original, &source.text, &project.encoding, mutant)
            .ok_or("its source has changed, or is in an encoding that does not extend ASCII")?;
        Ok(Self {
            file,
            original,
            mutated,
        })
    }
}
