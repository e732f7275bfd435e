//! A real project of `integration-tests/subjects/subjects.tsv`, and its analysis.

use crate::jdk::{self, Jdk};
use crate::modules::{self, REQUEST};
use serde::Deserialize;
use std::path::{Path, PathBuf};
use std::process::Command;
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::store;
use witness_base::timing::Timings;
use witness_core::Options;
use witness_engine::{Scope, Session};
use witness_jvm::project::Project;
use witness_probe::Analysis;

const LIST: &str = "integration-tests/subjects/subjects.tsv";
const GIVE_UP_ON_LONG_TESTS: &str = "-Dwitness.probeSteps=20000000";
pub(crate) const PLUGIN: &str = concat!(
    "dev.witness:witness-maven-plugin:",
    env!("CARGO_PKG_VERSION")
);

#[derive(Deserialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Use {
    Train,
    /// Never trained or tuned on.
    Report,
    /// An earlier version of a reported subject. Only the cross-version experiment trains on it.
    Earlier,
}

#[derive(Deserialize, Clone)]
pub(crate) struct Subject {
    pub name: String,
    #[serde(rename = "use")]
    pub purpose: Use,
    /// How many pairs to sample. None means the whole matrix.
    pub pairs: Option<usize>,
    /// `name=value`, separated by spaces.
    pub options: String,
    /// Where it is, if it is not one of the list.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

pub(crate) struct Analysed {
    pub project: Project,
    pub host: Jdk,
    pub analysis: Analysis,
}

impl Subject {
    /// No names means all.
    pub(crate) fn named(names: &[String]) -> Result<Vec<Self>> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(b'\t')
            .from_path(LIST)
            .reading(Path::new(LIST))?;
        let all: Vec<Self> = reader
            .deserialize()
            .collect::<csv::Result<_>>()
            .reading(Path::new(LIST))?;
        let find = |name: &String| {
            all.iter()
                .find(|subject| subject.name == *name)
                .cloned()
                .ok_or(Error::new(
                    ErrorKind::Setup,
                    format!("{LIST} has no subject {name}."),
                ))
        };
        if names.is_empty() {
            Ok(all)
        } else {
            names.iter().map(find).collect()
        }
    }

    /// Any Maven project.
    pub(crate) fn in_folder(folder: &Path) -> Result<Self> {
        let folder = std::fs::canonicalize(folder).reading(folder)?;
        Ok(Self {
            name: folder.file_name().unwrap_or_default().display().to_string(),
            purpose: Use::Report,
            pairs: None,
            options: String::new(),
            folder: Some(folder),
        })
    }

    pub(crate) fn labels(&self, suffix: &str) -> PathBuf {
        format!("integration-tests/labels/{}{suffix}.labels.gz", self.name).into()
    }

    /// The subject's options, as Maven takes them.
    pub(crate) fn properties(&self) -> Vec<String> {
        let options = self.options.split_whitespace();
        options
            .map(|option| format!("-Dwitness.{option}"))
            .collect()
    }

    /// Fetches the project if need be, and gives its folder.
    pub(crate) fn prepare(&self) -> Result<PathBuf> {
        if let Some(folder) = &self.folder {
            return Ok(folder.clone());
        }
        let folder = Path::new("target/subjects").join(&self.name);
        let folder = std::path::absolute(&folder).reading(&folder)?;
        jdk::run(
            Command::new("integration-tests/subjects/prepare")
                .arg(&self.name)
                .arg(&folder),
        )?;
        Ok(folder)
    }

    /// Mutates and probes the project. The result is kept until WITNESS is rebuilt, or for good if
    /// `WITNESS_KEEP_ANALYSIS` is set.
    pub(crate) fn analyse(
        &self,
        variant: &str,
        extra_options: &[(&str, &str)],
    ) -> Result<Analysed> {
        let folder = &self.prepare()?;
        let mut project = Project {
            work_directory: folder.join("target/witness-lab").join(variant),
            ..describe(folder)?
        };
        if self.purpose == Use::Train {
            project.jvm_arguments.push(GIVE_UP_ON_LONG_TESTS.to_owned());
        }
        let host = Jdk {
            scratch: project.work_directory.clone(),
        };
        let cache = project.work_directory.join("analysis.bin");
        let kept = is_current(&cache).then(|| store::read(&cache).ok().flatten());
        if let Some(analysis) = kept.flatten() {
            return Ok(Analysed {
                project,
                host,
                analysis,
            });
        }

        log::info!("Analysing {}", self.name);
        let options = self
            .options
            .split_whitespace()
            .filter_map(|option| option.split_once('='))
            .chain(extra_options.iter().copied());
        let options = Options::parse(
            &options
                .map(|(name, value)| (name.to_owned(), value.to_owned()))
                .collect(),
        )?;
        let mut session = Session::open(project.clone(), options.session, &host)?;
        let analysis = session.analysis(&Scope::default(), false, &host, &mut Timings::start())?;
        drop(session);
        let analysis = std::sync::Arc::into_inner(analysis).expect("the session is closed");
        let withdrawn = analysis
            .mutation
            .mutants
            .iter()
            .filter(|mutant| mutant.withdrawn)
            .count();
        log::info!(
            "{}: {} tests, {withdrawn} mutants withdrawn",
            self.name,
            analysis.probed.tests.len()
        );
        store::write(&cache, &analysis)?;
        Ok(Analysed {
            project,
            host,
            analysis,
        })
    }
}

/// Maven in batch mode on the project in `folder`: its own, if it brings one.
pub(crate) fn maven(folder: &Path) -> Command {
    let own = Some(folder.join(".mvn/maven/bin/mvn")).filter(|maven| maven.exists());
    let mut command = Command::new(own.unwrap_or("mvn".into()));
    command.arg("-B").current_dir(folder);
    command
}

/// Has the Maven plugin compile and describe the project, once.
pub(crate) fn describe(folder: &Path) -> Result<Project> {
    let path = folder.join("target/witness-work").join(REQUEST);
    if !path.exists() {
        let goal = format!("{PLUGIN}:predict");
        let nothing = ["-Dwitness.dryRun", "-Dwitness.targetClasses=none"];
        jdk::run(maven(folder).args(["-q", &goal]).args(nothing))?;
    }
    modules::read(&path)
}

fn is_current(cache: &Path) -> bool {
    let modified = |path: &Path| {
        std::fs::metadata(path)
            .and_then(|file| file.modified())
            .ok()
    };
    let inputs = [
        std::env::current_exe().unwrap_or_default(),
        jdk::BINDINGS.into(),
        LIST.into(),
    ];
    std::env::var_os("WITNESS_KEEP_ANALYSIS").is_some()
        || inputs.iter().all(|input| modified(input) < modified(cache))
}
