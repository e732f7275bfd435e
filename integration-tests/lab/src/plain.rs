//! Compiles a module's sources with plain javac and runs its tests on the plain JUnit Platform,
//! with nothing of WITNESS in either. Replays and benchmarks take this as the truth.

use crate::process;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::source::SourceFile;
use witness_base::{files, names};
use witness_crosscheck::mutated;
use witness_jvm::project::Project;
use witness_mutate::Mutant;
use witness_probe::Test;

const RUNNER: &str = include_str!("../../src/test/java/dev/witness/it/PlainRun.java");
/// These arguments suit a JVM that lives only a few seconds.
pub(crate) const SHORT_LIVED: [&str; 3] = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx2g"];

pub(crate) struct PlainBuild<'a> {
    project: &'a Project,
    /// A folder that is emptied at the start. Each compilation and each run has a folder of its own
    /// in it.
    pub scratch: PathBuf,
}

pub(crate) struct Run<'a> {
    pub tests: &'a [&'a Test],
    /// The folder for the run's list of tests, its result and the JVM's output.
    pub folder: PathBuf,
    /// A folder of classes that replace the module's own.
    pub patch: Option<&'a Path>,
    /// These arguments go before the project's own, which can override them.
    pub jvm_arguments: &'a [&'a str],
    /// If this is set, the tests are timed that many times, and a failure does not stop them.
    pub rounds: Option<usize>,
    pub limit: Duration,
}

#[derive(Clone)]
pub(crate) enum Ending {
    /// The tests passed. For each timed round, this holds the seconds of each test.
    Passed(Vec<Vec<f64>>),
    Failed {
        test: String,
        cause: String,
    },
    TimedOut,
}

impl std::fmt::Display for Ending {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Passed(_) => write!(out, "passed"),
            Self::Failed { test, cause } => write!(out, "failed: {test} {cause}"),
            Self::TimedOut => write!(out, "ran out of time"),
        }
    }
}

impl<'a> PlainBuild<'a> {
    pub(crate) fn new(project: &'a Project) -> Result<Self> {
        let scratch = project.build_directory.join("witness-plain");
        let _ = std::fs::remove_dir_all(&scratch);
        let plain = Self { project, scratch };
        let mut javac = plain.jdk_tool("javac");
        javac
            .args(["-J-XX:TieredStopAtLevel=1", "-proc:none", "-nowarn"])
            .args(["-Xlint:-options", "-source", "8", "-target", "8", "-cp"])
            .arg(joined(plain.test_classpath())?)
            .arg("-d")
            .arg(plain.tools());
        let runner = plain.tools().join("PlainRun.java");
        files::write(&runner, RUNNER.as_bytes())?;
        javac.arg(runner);
        process::run(&mut javac).map(|()| plain)
    }

    fn tools(&self) -> PathBuf {
        self.scratch.join("tools")
    }

    fn test_classpath(&self) -> impl Iterator<Item = &PathBuf> {
        let project = self.project;
        (project.engine_classpath.iter()).chain(&project.test_classpath)
    }

    /// A program, such as `javac`, from the JDK that compiles the module.
    pub(crate) fn jdk_tool(&self, name: &str) -> Command {
        let home = self.project.compiler_home.clone();
        let home = home.or_else(|| std::env::var_os("JAVA_HOME").map(PathBuf::from));
        Command::new(home.map_or(name.into(), |home| home.join("bin").join(name)))
    }

    /// The arguments that javac needs besides the sources. Lombok is the only annotation processor
    /// that runs, because only it changes a class's own code. What the others generate is on the
    /// class path.
    pub(crate) fn javac_arguments(&self, output: &Path) -> Result<Vec<OsString>> {
        let project = self.project;
        let classpath = (project.class_directories.iter())
            .chain(&project.compile_classpath)
            .chain(&project.test_classpath);
        let is_lombok = |jar: &&PathBuf| {
            let name = jar.file_name().unwrap_or_default().to_string_lossy();
            let rest = name.strip_prefix("lombok").unwrap_or_default();
            rest == ".jar" || rest.starts_with("-1.")
        };
        let mut processors = project.processor_path.iter().chain(classpath.clone());
        let mut arguments: Vec<OsString> = match processors.find(is_lombok) {
            Some(lombok) => vec!["-processorpath".into(), lombok.into()],
            None => vec!["-proc:none".into()],
        };
        arguments.extend(project.compiler_arguments.iter().map(Into::into));
        let fixed = ["-nowarn", "-implicit:none", "-encoding", &project.encoding];
        arguments.extend(fixed.map(Into::into));
        arguments.extend(["-cp".into(), joined(classpath)?, "-d".into(), output.into()]);
        Ok(arguments)
    }

    /// Writes the mutant into a copy of its file and compiles that. Returns the folder of the
    /// classes, or javac's first error.
    pub(crate) fn compile(
        &self,
        mutant: &Mutant,
        source: &SourceFile,
    ) -> Result<std::result::Result<PathBuf, String>> {
        let project = self.project;
        let (path, folder) = (project.resolve(&source.path), self.scratch.join(&mutant.id));
        let bytes = std::fs::read(&path).reading(&path)?;
        let Some(bytes) = mutated(&bytes, &source.text, &project.encoding, mutant) else {
            return Ok(Err("its source is not the one that was verified".into()));
        };
        let (copy, classes) = (
            folder.join(names::file_name(&source.path)),
            folder.join("classes"),
        );
        files::write(&copy, &bytes)?;
        std::fs::create_dir_all(&classes).writing(&classes)?;
        let mut java = self.jdk_tool("javac");
        java.args(SHORT_LIVED.map(|flag| format!("-J{flag}")))
            .arg("-J-Duser.language=en")
            .args(self.javac_arguments(&classes)?)
            .arg(copy);
        let output = java.output().reading(java.get_program().as_ref())?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        match stderr.lines().find_map(|line| line.split_once(": error: ")) {
            _ if output.status.success() => Ok(Ok(classes)),
            Some((_, error)) => Ok(Err(error.to_owned())),
            None => Err(Error::new(
                ErrorKind::Setup,
                format!("{java:?} failed: {stderr}"),
            )),
        }
    }

    /// Times the tests in a JVM that is started as the build would start it. Returns the seconds of
    /// each test in each round, and how long the JVM lived.
    pub(crate) fn time(&self, tests: &[&Test], rounds: usize) -> Result<(Vec<Vec<f64>>, Duration)> {
        let run = Run {
            tests,
            folder: self.scratch.join("timed"),
            patch: None,
            jvm_arguments: &[],
            rounds: Some(rounds),
            limit: Duration::MAX,
        };
        match self.run(&run)? {
            (Ending::Passed(seconds), took) => Ok((seconds, took)),
            (ending, _) => Err(Error::new(
                ErrorKind::Setup,
                format!(
                    "The plain tests {ending}. See {}.",
                    run.folder.join("log").display()
                ),
            )),
        }
    }

    /// Returns how the tests ended, and how long the JVM lived.
    pub(crate) fn run(&self, run: &Run) -> Result<(Ending, Duration)> {
        let [plan, result, log] = ["plan", "result", "log"].map(|name| run.folder.join(name));
        files::write(&plan, self.plan(run.tests).as_bytes())?;
        let _ = std::fs::remove_file(&result);
        let output = File::create(&log).writing(&log)?;
        let mut java = self.java(run)?;
        java.args([&plan, &result])
            .args(run.rounds.map(|rounds| rounds.to_string()))
            .stdin(Stdio::null())
            .stderr(output.try_clone().writing(&log)?)
            .stdout(output);
        let started = Instant::now();
        let mut child = java.spawn().reading(java.get_program().as_ref())?;
        let status = loop {
            match child.try_wait().reading(&log)? {
                None if started.elapsed() > run.limit => {
                    let _ = child.kill().and_then(|()| child.wait());
                    break None;
                }
                None => std::thread::sleep(Duration::from_millis(10)),
                ended => break ended,
            }
        };
        let failed = |test: &str, cause: &str| Ending::Failed {
            test: test.to_owned(),
            cause: cause.to_owned(),
        };
        let text = std::fs::read_to_string(&result).unwrap_or_default();
        let ending = match (&Vec::from_iter(text.lines())[..], status) {
            (["passed", rounds @ ..], _) => {
                let seconds = |round: &&str| round.split(' ').flat_map(str::parse).collect();
                Ending::Passed(rounds.iter().map(seconds).collect())
            }
            (["failed", test, cause], _) => failed(test, cause),
            (["empty"], _) => failed("", "no test was found"),
            (_, Some(status)) => failed("", &format!("the JVM ended, {status}")),
            (_, None) => Ending::TimedOut,
        };
        Ok((ending, started.elapsed()))
    }

    fn plan(&self, tests: &[&Test]) -> String {
        let project = self.project;
        let line = |kind: &str, name: &str, values: &[String]| {
            let fields = std::iter::once(name).chain(values.iter().map(String::as_str));
            let encoded = fields.map(|field| utf8_percent_encode(field, NON_ALPHANUMERIC));
            encoded.fold(kind.to_owned(), |line, field| format!("{line} {field}")) + "\n"
        };
        let settings = [
            ("property", &project.system_properties),
            ("parameter", &project.platform_parameters),
        ];
        let settings = settings.into_iter().flat_map(|(kind, pairs)| {
            (pairs.iter()).map(move |(name, value)| line(kind, name, std::slice::from_ref(value)))
        });
        let tests = (tests.iter()).map(|test| line("test", &test.id(), &test.unique_ids));
        settings.chain(tests).collect()
    }

    fn java(&self, run: &Run) -> Result<Command> {
        let (project, module_path) = (self.project, &self.project.module_path);
        let theirs = &project.jvm_arguments;
        let is_collector = |flag: &str| flag.starts_with("-XX:+Use") && flag.ends_with("GC");
        let has_collector = theirs.iter().any(|flag| is_collector(flag));
        let ours = run.jvm_arguments.iter();
        let mut java = Command::new(&project.test_java);
        java.args(ours.filter(|flag| !(has_collector && is_collector(flag))))
            .args(jvm_arguments(theirs, run.patch));
        if !module_path.is_empty() && !theirs.iter().any(|flag| flag.starts_with("--module-path")) {
            java.arg("--module-path").arg(joined(module_path)?);
        }
        let first = Vec::from_iter(
            run.patch
                .map(PathBuf::from)
                .into_iter()
                .chain([self.tools()]),
        );
        let rest = (self.test_classpath()).filter(|entry| !module_path.contains(entry));
        let directory = &project.working_directory;
        std::fs::create_dir_all(directory).writing(directory)?;
        java.arg("-cp")
            .arg(joined(first.iter().chain(rest))?)
            .arg("dev.witness.it.PlainRun")
            .current_dir(directory)
            .envs(&project.environment);
        Ok(java)
    }
}

/// The build's arguments without JaCoCo, and with `patch` first in a patched module.
fn jvm_arguments(theirs: &[String], patch: Option<&Path>) -> Vec<String> {
    const PATCH: &str = "--patch-module";
    let separator = if cfg!(windows) { ';' } else { ':' };
    let mut kept: Vec<String> = Vec::new();
    for argument in witness_jvm::test_jvm::without_jacoco(theirs) {
        let whole = match kept.pop_if(|last| last == PATCH) {
            Some(flag) => format!("{flag}={argument}"),
            None => argument.to_owned(),
        };
        kept.push(match (&Vec::from_iter(whole.splitn(3, '='))[..], patch) {
            ([PATCH, module, entries], Some(patch)) => {
                format!("{PATCH}={module}={}{separator}{entries}", patch.display())
            }
            _ => whole,
        });
    }
    kept
}

fn joined<'a>(entries: impl IntoIterator<Item = &'a PathBuf>) -> Result<OsString> {
    std::env::join_paths(entries).map_err(|cause| {
        Error::new(ErrorKind::Setup, format!(
            "The class path cannot be passed to Java ({cause}). Move the project to a plainer path."
        ))
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn jacoco_goes_and_the_mutant_leads_the_patch() {
        let theirs = [
            "-javaagent:/r/org.jacoco.agent.jar=destfile=x",
            "-javaagent:/jacoco/mockito.jar",
            "--patch-module",
            "m=/tests",
        ];
        assert_eq!(
            jvm_arguments(&theirs.map(String::from), Some("/mutant".as_ref())),
            [theirs[1], "--patch-module=m=/mutant:/tests"]
        );
    }
}
