//! Starts a test JVM with the probes on, gives it the `probe` command, and follows its replies.

use super::log::Log;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::files;
use witness_base::logging::Progress;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::secrets::Secrets;
use witness_jvm::test_jvm::{self, Launch, Reply, TestJvm};
use witness_mutate::Mutation;
use witness_mutate::site::{Skips, boolean};

/// The methods that the JIT must not inline: the probes' slow paths, and the hooks that fast paths
/// and unprobed blocks do without.
pub(crate) const RARELY_RUN: [&str; 17] = [
    "Recorder::record",
    "Recorder::count",
    "Recorder::touch",
    "Recorder::enterFirst",
    "WitnessFlow::*",
    "WitnessBlock::review",
    "WitnessArithmetic::rem",
    "WitnessArithmetic::mul",
    "WitnessArithmetic::add",
    "WitnessArithmetic::sub",
    "WitnessArithmetic::div",
    "WitnessBits::and",
    "WitnessShift::shl",
    "WitnessUnary::minus",
    "WitnessValue::literal",
    "WitnessValue::value",
    "WitnessValue::stored",
];

/// Probed methods are several times their usual size, and the JIT falls behind if it inlines them.
const LESS_INLINING: [&str; 2] = ["-XX:FreqInlineSize=120", "-XX:InlineSmallCode=1000"];

/// The system property that names the site table, and so turns the probes on.
pub(crate) const SITE_TABLE_PROPERTY: &str = "witness.siteTable";
pub(crate) const COMMAND: &str = "probe";

/// The replies of Java's `ProbeRun`.
pub(crate) mod reply {
    /// The next class starts.
    pub(crate) const CLASS: &str = "class";
    /// Something failed in the current class.
    pub(crate) const FAILED: &str = "failed";
    /// The probe log could not be written.
    pub(crate) const UNWRITTEN: &str = "unwritten";
    /// A class was loaded in a form that has no probes.
    pub(crate) const MISSED: &str = "missed";
    pub(crate) const DONE: &str = "done";
}

/// The set-up of one suite's probed JVM. Each run starts a new process from it.
pub(crate) struct ProbedJvm<'a> {
    pub launch: Launch<'a>,
    mutation: &'a Mutation,
    host: &'a dyn Host,
}

/// What one JVM's run gave.
#[derive(Default)]
pub(crate) struct Pass {
    pub log: Log,
    /// The classes in which something failed.
    pub failed: Vec<String>,
    /// The classes that some loader defined without their probes.
    pub missed: Vec<String>,
    pub slowest_class: Duration,
}

pub(crate) fn probe_log(project: &Project) -> PathBuf {
    project.work_directory.join("probes")
}

/// Puts in the work directory what probed JVMs need, and gives their arguments.
pub(crate) fn prepare(
    mutation: &Mutation,
    project: &Project,
    host: &dyn Host,
) -> Result<Vec<String>> {
    test_jvm::prepare(project, host)?;
    let table = project.work_directory.join("sites");
    files::write(&table, &site_table(mutation))?;
    let mut arguments = Vec::from(RARELY_RUN.map(test_jvm::out_of_line));
    arguments.extend(LESS_INLINING.map(String::from));
    arguments.push(format!("-D{SITE_TABLE_PROPERTY}={}", table.display()));
    Ok(arguments)
}

impl<'a> ProbedJvm<'a> {
    pub(crate) fn new(
        mutation: &'a Mutation,
        suite: &'a Project,
        arguments: Vec<String>,
        host: &'a dyn Host,
    ) -> Self {
        let launch = Launch {
            project: suite,
            jar: suite.probed_jar(),
            name: "probe".into(),
            arguments,
            allowances: Default::default(),
        };
        Self {
            launch,
            mutation,
            host,
        }
    }

    /// Runs the classes. Their scopes are numbered from `next_scope`, which then moves past them.
    pub(crate) fn run(&self, classes: &[String], next_scope: &mut u32) -> Result<Pass> {
        let project = self.launch.project;
        let path = probe_log(project);
        let mut worker = TestJvm::start(&self.launch)?;
        // Probes slow a test down, so its own time limit must not fail it.
        worker.send([
            "parameter",
            "junit.jupiter.execution.timeout.mode",
            "disabled",
        ]);
        let flow_log = project.flow_log();
        let command = [
            COMMAND,
            &path.to_string_lossy(),
            &flow_log.to_string_lossy(),
            &next_scope.to_string(),
        ];
        worker.send(
            command
                .into_iter()
                .chain(classes.iter().map(String::as_str)),
        );
        let pass = self.follow(&mut worker, classes)?;
        let log = Log::read(&std::fs::read(&path).reading(&path)?)
            .filter(|log| log.is_consistent(&self.mutation.table, self.mutation.sites))
            .ok_or("it is damaged")
            .reading(&path)?;
        worker.let_exit();
        *next_scope = log.next_scope();
        Ok(Pass { log, ..pass })
    }

    /// Reads replies until the run is done.
    fn follow(&self, worker: &mut TestJvm, classes: &[String]) -> Result<Pass> {
        let mut progress = Progress::new("test classes", classes.len());
        let (mut waiting, mut current) = (classes.iter(), None);
        let mut pass = Pass::default();
        loop {
            let asked = Instant::now();
            let fields = match worker.receive(None, self.host)? {
                Reply::Fields(fields) => fields,
                Reply::Exited(status) if test_jvm::was_killed(status) => {
                    return Err(Error::new(
                        ErrorKind::Setup,
                        format!(
                            "The test JVM was killed ({status}). If the system ran out of memory, free some. Then run again."
                        ),
                    ));
                }
                Reply::Exited(status) => {
                    return Err(self.stopped(current, &format!("{status}{}", worker.last_words())));
                }
                Reply::Silent => continue,
            };
            pass.slowest_class = pass.slowest_class.max(asked.elapsed());
            match &fields.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                [reply::CLASS, ..] => {
                    progress.reached(classes.len() - waiting.len());
                    current = waiting.next();
                }
                [reply::FAILED] => pass.failed.extend(current.cloned()),
                [reply::MISSED, class] => pass.missed.push(class.to_string()),
                [reply::UNWRITTEN, cause] => {
                    return Err(cause).writing(&probe_log(self.launch.project));
                }
                [reply::DONE] => return Ok(pass),
                other => return Err(self.stopped(current, &other.join(": "))),
            }
        }
    }

    fn stopped(&self, class: Option<&String>, cause: &str) -> Error {
        let log = self.launch.log().display().to_string();
        let cause = Secrets::of(self.launch.project).mask(cause);
        Error::new(
            ErrorKind::Setup,
            match class {
                Some(class) => format!(
                    "The test JVM stopped in {class} ({cause}). If that class calls System.exit or exhausts memory, leave it out with excludedTestClasses. See {log}."
                ),
                None => format!(
                    "The test JVM did not start ({cause}). Check the build's JVM arguments for tests. See {log}."
                ),
            },
        )
    }
}

/// The file from which Java's `Recorder` learns the numbers of methods and of sites, and for each
/// site a mask of the variants that it must compare.
pub(crate) fn site_table(mutation: &Mutation) -> Vec<u8> {
    let mut masks = vec![0u16; mutation.sites as usize];
    for mutant in &mutation.mutants {
        let mask = &mut masks[mutant.site as usize];
        *mask |= 1 << mutant.variant;
        // `Observation::infection` tells from the constant variants whether the right operand ran.
        if mutant.skips == Skips::RightEffects {
            *mask |= 1 << boolean::FALSE | 1 << boolean::TRUE;
        }
    }
    let counts = [mutation.table.methods.len() as u32, mutation.sites];
    let mut bytes = counts.map(u32::to_be_bytes).concat();
    bytes.extend(masks.into_iter().flat_map(u16::to_be_bytes));
    bytes
}
