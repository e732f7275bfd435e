//! Reads the build's verdict on a mutant from how the build ended.

use crate::build::Build;
use std::collections::BTreeSet;
use std::path::Path;
use witness_base::error::{Result, bail};
use witness_jvm::project::{BuildTool, Project};
use witness_results::Results;

/// Surefire and Gradle report with these words that a test JVM did not live to its end.
const DEATHS: [&str; 7] = [
    "The forked VM terminated without properly saying goodbye",
    "There was an error in the forked process",
    "There was a timeout in the fork",
    "Process 'Gradle Test Executor",
    "Could not complete execution for Gradle Test Executor",
    "Test process encountered an unexpected problem",
    "Timeout has been exceeded",
];

pub(crate) enum Ruling {
    Killed(String),
    Survived,
    NotJudged(String),
}

/// What the build does with no mutant.
pub(crate) struct Baseline {
    ran: usize,
    /// These cases fail anyway, so they kill nothing.
    failed: BTreeSet<String>,
    passes: bool,
}

impl Baseline {
    /// The build must run its tests to the end. It may fail only if `verify` too left out failing tests.
    pub(crate) fn of(
        build: &Build,
        results: &Results,
        project: &Project,
        log: &Path,
    ) -> Result<Self> {
        let (log, passes) = (log.display(), passes(build));
        let is_excused = !build.failed.is_empty() && !results.failing_tests.is_empty();
        if !passes && !is_excused || death(build).is_some() {
            let failure = build.failed.first().map(|test| failure(build, test));
            bail!(
                Setup,
                "crossCheck needs a build that passes in a copy of {}, but with no mutant {}. Check that `{}` passes there after a clean, and needs no file from outside. See {log}.",
                project.root_directory.display(),
                failure.unwrap_or_else(|| format!("it stops: {}", cause(build))),
                build.secrets.mask_whole(&project.build_command.join(" ")),
            );
        }
        if build.ran == 0 {
            bail!(
                Setup,
                "The build that crossCheck ran left no JUnit XML report of a test in its copy of {}. Have it run the tests and write their reports there. See {log}.",
                project.test_report_directories[0].display()
            );
        }
        Ok(Self {
            ran: build.ran,
            failed: build.failed.clone(),
            passes,
        })
    }

    pub(crate) fn judge(&self, build: &Build, tool: BuildTool) -> Ruling {
        if let Some(test) = build.failed.difference(&self.failed).next() {
            return Ruling::Killed(failure(build, test));
        }
        let Some(status) = build.status else {
            return Ruling::Killed(format!("it had not ended after {} s", build.took.as_secs()));
        };
        if status.code().is_none() {
            return Ruling::NotJudged(format!("the build was killed ({status})"));
        }
        if let Some(line) = death(build) {
            return Ruling::Killed(format!("its test JVM died: {}", build.secrets.mask(line)));
        }
        let is_cut_short = !passes(build) && build.ran < self.ran;
        match build.ran {
            // An unknown tool has no known words for a JVM's death, but its tests then end early.
            1.. if is_cut_short && matches!(tool, BuildTool::Other) => {
                Ruling::Killed("its tests did not run to their end".into())
            }
            0 if passes(build) => Ruling::NotJudged("the build ran no test".into()),
            _ if passes(build) || !self.passes && !is_cut_short => Ruling::Survived,
            _ => Ruling::NotJudged(format!(
                "no test failed, but the build did: {}",
                cause(build)
            )),
        }
    }
}

fn passes(build: &Build) -> bool {
    build.status.is_some_and(|status| status.success())
}

fn failure(build: &Build, test: &str) -> String {
    format!("{} fails", build.secrets.mask(test))
}

/// The line in which the build tool says that a test JVM died.
fn death<'a>(build: &'a Build) -> Option<&'a str> {
    // A test may print the same words, so they count only where the tool's own errors start.
    let is_tools = |line: &&str| line.starts_with("[ERROR]") || line.starts_with("> ");
    let mut lines = build.output.lines().map(str::trim).filter(is_tools);
    lines.find(|line| DEATHS.iter().any(|words| line.contains(words)))
}

/// The line of a failed build's output that best says why it failed.
fn cause(build: &Build) -> String {
    let lines = build.output.lines().map(str::trim);
    let lines = Vec::from_iter(lines.filter(|line| !line.is_empty()));
    let find = |is_it: fn(&str) -> bool| lines.iter().position(|line| is_it(line));
    let compiler =
        find(|it| it.contains(": error: ") || it.starts_with("[ERROR]") && it.contains(".java:"));
    let maven = || find(|it| it.starts_with("[ERROR] Failed to execute goal"));
    let gradle = || Some(find(|it| it == "* What went wrong:")? + 1);
    let any = || find(|it| it.starts_with("[ERROR]"));
    let found = compiler.or_else(maven).or_else(gradle).or_else(any);
    let line = found.and_then(|at| lines.get(at)).or(lines.last());
    build.secrets.mask(line.unwrap_or(&"it printed nothing"))
}
