//! What the core needs from whoever runs it: a Java compiler, and the files that ship beside it.

use crate::project::Project;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use witness_base::cancel::Cancel;
use witness_base::error::{Result, bail};

/// The program that called the core. Tests that need no compiler use [`NoJava`].
pub trait Host: Cancel {
    /// Runs a job on the JDK that it names, and gives the errors that javac found.
    fn javac(&self, job: &Job) -> Result<Vec<Problem>>;
    /// Reads a file that ships with the core, such as a jar for test JVMs or the general model.
    fn resource(&self, name: &str) -> Result<Vec<u8>>;
}

/// What a [`Job`] does. Java's `Job.Step` documents each step.
#[derive(Serialize, Default, Clone, Copy, PartialEq, Eq, Debug)]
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
    /// Starts a job with the settings of the module's own compiler.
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

/// Java's answer to a [`Job`].
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reply {
    pub errors: Vec<Problem>,
}

/// One error from javac.
#[derive(Deserialize, Debug)]
#[serde(deny_unknown_fields)]
pub struct Problem {
    /// The source file, which is empty if the error belongs to none.
    pub file: PathBuf,
    pub line: u32,
    /// The error's position in the file, in UTF-8 bytes.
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

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;
    use serde_json::json;

    #[test]
    fn a_job_has_javas_fields_and_steps() {
        let java = JavaSource::of("javac.Job");
        let mut fields = java.captures(r"(?m)^  [\w<>]+ (\w+);");
        fields.sort();
        let job = json!(Job::default());
        let mut own = Vec::from_iter(job.as_object().unwrap().keys().cloned());
        own.sort();
        assert_eq!(own, fields);
        let steps = [Step::Decode, Step::Type, Step::Stage, Step::Compile];
        assert_eq!(json!(steps), json!(java.enum_constants("Step")));
    }
}
