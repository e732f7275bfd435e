//! A subject is a real project that the lab experiments on.
//! `integration-tests/subjects/subjects.tsv` lists them, and this module fetches and analyses them.

use crate::host::{self, LabHost};
use crate::{modules, process};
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

/// What a subject is used for.
#[derive(Deserialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    /// The general model is fitted to it.
    Train,
    /// Accuracy is reported on it, so no model is trained or tuned on it.
    Report,
    /// It is an earlier version of a reported subject. Only the cross-version experiment trains on
    /// it.
    Earlier,
}

#[derive(Deserialize, Clone)]
pub(crate) struct Subject {
    pub name: String,
    #[serde(rename = "use")]
    pub role: Role,
    /// The number of pairs to sample. Without one, the whole matrix is run.
    pub pairs: Option<usize>,
    /// WITNESS's options for the subject, as `name=value` separated by spaces.
    pub options: String,
    /// The folder of a project that is not in the list.
    #[serde(skip)]
    pub folder: Option<PathBuf>,
}

pub(crate) struct Analysed {
    pub project: Project,
    pub host: LabHost,
    pub analysis: Analysis,
}

impl Subject {
    /// Returns the listed subjects of these names, or all of them if there are no names.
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

    /// Treats any Maven project as a subject.
    pub(crate) fn in_folder(folder: &Path) -> Result<Self> {
        let folder = std::fs::canonicalize(folder).reading(folder)?;
        Ok(Self {
            name: folder.file_name().unwrap_or_default().display().to_string(),
            role: Role::Report,
            pairs: None,
            options: String::new(),
            folder: Some(folder),
        })
    }

    /// The path of the subject's label file.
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
        process::run(
            Command::new("integration-tests/subjects/prepare")
                .arg(&self.name)
                .arg(&folder),
        )?;
        Ok(folder)
    }

    /// Mutates and probes the project, in a work folder named after `variant`. The analysis is
    /// cached until WITNESS is rebuilt, or for good if `WITNESS_KEEP_ANALYSIS` is set.
    pub(crate) fn analyse(
        &self,
        variant: &str,
        extra_options: &[(&str, &str)],
    ) -> Result<Analysed> {
        let folder = &self.prepare()?;
        let mut project = Project {
            work_directory: folder.join("target/witness-lab").join(variant),
            ..modules::describe(folder)?
        };
        if self.role == Role::Train {
            project.jvm_arguments.push(GIVE_UP_ON_LONG_TESTS.to_owned());
        }
        let host = LabHost {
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
        // The lab runs mutants, and its benchmark of one mutant compiles a reduced copy.
        let for_runs = true;
        let analysis =
            session.analysis(&Scope::default(), for_runs, &host, &mut Timings::start())?;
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

fn is_current(cache: &Path) -> bool {
    let modified = |path: &Path| {
        std::fs::metadata(path)
            .and_then(|file| file.modified())
            .ok()
    };
    let inputs = [
        std::env::current_exe().unwrap_or_default(),
        host::BINDINGS.into(),
        LIST.into(),
    ];
    std::env::var_os("WITNESS_KEEP_ANALYSIS").is_some()
        || inputs.iter().all(|input| modified(input) < modified(cache))
}
