//! What the core needs from whoever runs it: a Java compiler, and the files that ship beside it.

use crate::project::Project;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use witness_base::cancel::Cancel;
use witness_base::error::{Result, bail};

pub trait Host: Cancel {
    /// Runs a job on the JDK that it names, and gives the errors that javac found.
    fn javac(&self, job: &Job) -> Result<Vec<Problem>>;
    /// A jar for test JVMs, or the shipped model.
    fn resource(&self, name: &str) -> Result<Vec<u8>>;
}

/// What a [`Job`] does. Java's `Job.Step` documents each step.
#[derive(Serialize, Deserialize, Default, Clone, Copy, PartialEq, Eq, Debug)]
#[serde(rename_all = "UPPERCASE")]
pub enum Step {
    #[default]
    Decode,
    Type,
    Stage,
    Compile,
}

/// The twin of Java's `dev.witness.javac.Job`, which documents the fields.
#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct Job {
    pub step: Step,
    pub home: Option<PathBuf>,
    pub files: Vec<PathBuf>,
    pub originals: Vec<PathBuf>,
    pub encoding: String,
    pub own_classes: Vec<PathBuf>,
    pub classpath: Vec<PathBuf>,
    pub processor_path: Vec<PathBuf>,
    pub arguments: Vec<String>,
    pub output: PathBuf,
    pub staged: PathBuf,
    pub judge_jumps: bool,
    pub digests: bool,
    pub class_directories: Vec<PathBuf>,
    pub test_class_directories: Vec<PathBuf>,
    pub table: PathBuf,
    pub probed_jar: Option<PathBuf>,
    pub code: Option<PathBuf>,
}

impl Job {
    /// A step with the settings of the module's own compiler.
    pub fn of(step: Step, project: &Project) -> Self {
        Self {
            step,
            home: project.compiler_home.clone(),
            encoding: project.encoding.clone(),
            own_classes: project.class_directories.clone(),
            classpath: project.compile_classpath.clone(),
            processor_path: project.processor_path.clone(),
            arguments: project.compiler_arguments.clone(),
            ..Self::default()
        }
    }
}

#[derive(Deserialize)]
pub struct Reply {
    pub errors: Vec<Problem>,
}

#[derive(Deserialize, Debug)]
pub struct Problem {
    /// Empty if the error belongs to no file.
    pub file: PathBuf,
    pub line: u32,
    pub offset: usize,
    pub code: String,
    pub message: String,
}

impl Problem {
    pub fn first_line(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }
}

/// A host for the tests of stages that need no compiler. Each resource holds its own name.
pub struct NoJava;

impl Host for NoJava {
    fn javac(&self, job: &Job) -> Result<Vec<Problem>> {
        bail!(Setup, "The step {:?} needs Java.", job.step);
    }

    fn resource(&self, name: &str) -> Result<Vec<u8>> {
        Ok(name.into())
    }
}

impl Cancel for NoJava {
    fn cancelled(&self) -> bool {
        false
    }
}
