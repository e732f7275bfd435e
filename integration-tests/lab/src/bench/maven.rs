//! Runs and times Maven commands on one compiled subject.

use super::settings::Settings;
use super::watch::{Measurement, watch};
use crate::subject::Subject;
use crate::{modules, process};
use std::cell::OnceCell;
use std::path::PathBuf;
use std::process::Command;
use witness_base::error::{Error, ErrorKind, Result};
use witness_jvm::project::Project;
use witness_results::Results;

const HISTORY: &str = "target/bench-history";

pub(super) struct Build<'a> {
    pub subject: Subject,
    pub folder: PathBuf,
    pub settings: &'a Settings,
    compiled: OnceCell<()>,
}

impl<'a> Build<'a> {
    pub(super) fn new(subject: Subject, settings: &'a Settings) -> Result<Self> {
        Ok(Self {
            folder: subject.prepare()?,
            subject,
            settings,
            compiled: OnceCell::new(),
        })
    }

    pub(super) fn name(&self) -> &str {
        &self.subject.name
    }

    pub(super) fn time(&self, label: &str, command: &mut Command) -> Result<Measurement> {
        let name = label.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let log = self.folder.join(format!("target/bench-logs/{name}.log"));
        let measured = watch(command, &log)?;
        log::info!("  {}: {label}, {:.1} s", self.name(), measured.seconds);
        Ok(measured)
    }

    /// Fetching and compiling come before the first command, and are not timed.
    pub(super) fn maven(&self, label: &str, arguments: &[&str]) -> Result<Measurement> {
        if self.compiled.set(()).is_ok() {
            self.maven(
                "set-up",
                &modules::dry_run_arguments().each_ref().map(String::as_str),
            )?;
        }
        // System properties are kept, since they may say where the repository is. Anything else in
        // `MAVEN_OPTS` would tune the JVM.
        let options = std::env::var("MAVEN_OPTS").unwrap_or_default();
        let properties =
            Vec::from_iter(options.split(' ').filter(|option| option.starts_with("-D")));
        let mut maven = process::maven(&self.folder);
        self.time(
            label,
            maven
                .args(arguments)
                .env("MAVEN_OPTS", properties.join(" ")),
        )
    }

    pub(super) fn tests(&self) -> Result<Measurement> {
        self.maven("mvn test", &["test", "-Dmaven.test.failure.ignore"])
    }

    /// Runs a goal with nothing left of an earlier run. It gets the subject's options, which `more`
    /// can override.
    pub(super) fn fresh(&self, label: &str, goal: &str, more: &[&str]) -> Result<Measurement> {
        for folder in [HISTORY, "target/witness", "target/witness-work"] {
            let _ = std::fs::remove_dir_all(self.folder.join(folder));
        }
        self.again(label, goal, more)
    }

    /// Runs a goal as [`Self::fresh`] does, but with what the last goal left.
    pub(super) fn again(&self, label: &str, goal: &str, more: &[&str]) -> Result<Measurement> {
        let mut arguments = vec![
            process::goal(goal),
            format!("-Dwitness.threads={}", crate::threads()),
            format!("-Dwitness.historyDirectory={HISTORY}"),
        ];
        let name = |argument: &str| argument.split('=').next().map(str::to_owned);
        let is_kept = |usual: &String| more.iter().all(|other| name(other) != name(usual));
        arguments.extend(self.subject.properties().into_iter().filter(is_kept));
        let arguments = arguments
            .iter()
            .map(String::as_str)
            .chain(more.iter().copied());
        self.maven(label, &Vec::from_iter(arguments))
    }

    /// The module's description, and the results of the last goal.
    pub(super) fn results(&self) -> Result<(Project, Results)> {
        let module = modules::describe(&self.folder)?;
        let nothing = || {
            Error::new(
                ErrorKind::Setup,
                format!("{} had nothing to analyse. Widen its options.", self.name()),
            )
        };
        let results = modules::results(&module)?.ok_or_else(nothing)?;
        Ok((module, results))
    }
}
