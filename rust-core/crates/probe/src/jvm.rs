//! One JVM of the probed run.

use super::log::Log;
use super::observation;
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::files;
use witness_base::logging::{self, Progress};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::test_jvm::{self, Launch, Reply, TestJvm};
use witness_mutate::Mutation;

/// The probes' slow paths, and the hooks that quiet bodies and bare blocks do without.
const RARELY_RUN: [&str; 17] = [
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

pub(crate) struct ProbedJvm<'a> {
    launch: Launch<'a>,
    mutation: &'a Mutation,
    host: &'a dyn Host,
}

impl<'a> ProbedJvm<'a> {
    pub(crate) fn new(
        mutation: &'a Mutation,
        project: &'a Project,
        host: &'a dyn Host,
    ) -> Result<Self> {
        test_jvm::prepare(project, host)?;
        let table = project.work_directory.join("sites");
        let mut bytes = [mutation.table.methods.len() as u32, mutation.sites]
            .map(u32::to_be_bytes)
            .concat();
        let variants = observation::tracked_variants(&mutation.mutants, mutation.sites);
        bytes.extend(variants.into_iter().flat_map(u16::to_be_bytes));
        files::write(&table, &bytes)?;
        let mut arguments = Vec::from(RARELY_RUN.map(test_jvm::out_of_line));
        arguments.extend(LESS_INLINING.map(String::from));
        arguments.push(format!("-Dwitness.siteTable={}", table.display()));
        let launch = Launch {
            project,
            jar: project.probed_jar(),
            name: "probe".into(),
            arguments,
        };
        Ok(Self {
            launch,
            mutation,
            host,
        })
    }

    /// Gives what the classes did, and those of them in which something failed.
    pub(crate) fn run<'c>(
        &self,
        classes: &'c [String],
        first_scope: u32,
    ) -> Result<(Log, Vec<&'c String>)> {
        let project = self.launch.project;
        let path = project.work_directory.join("probes");
        let mut worker = TestJvm::start(&self.launch)?;
        // Probes slow a test down, which is no failure of its own.
        worker.send([
            "parameter",
            "junit.jupiter.execution.timeout.mode",
            "disabled",
        ]);
        let flow_log = project.flow_log();
        let order = [
            "probe",
            &path.to_string_lossy(),
            &flow_log.to_string_lossy(),
            &first_scope.to_string(),
        ];
        worker.send(order.into_iter().chain(classes.iter().map(String::as_str)));
        let failed = self.follow(&mut worker, classes)?;
        let log = Log::read(&std::fs::read(&path).reading(&path)?)
            .filter(|log| log.fits(&self.mutation.table, self.mutation.sites))
            .ok_or("it is damaged")
            .reading(&path)?;
        worker.let_exit();
        Ok((log, failed))
    }

    fn follow<'c>(&self, worker: &mut TestJvm, classes: &'c [String]) -> Result<Vec<&'c String>> {
        let mut progress = Progress::new("test classes", classes.len());
        let (mut waiting, mut current) = (classes.iter(), None);
        let (mut failed, mut missed) = (Vec::new(), Vec::new());
        loop {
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
            match &fields.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                ["class", ..] => {
                    progress.reached(classes.len() - waiting.len());
                    current = waiting.next();
                }
                ["failed"] => failed.extend(current),
                ["missed", class] => missed.push(class.to_string()),
                ["unwritten", cause] => {
                    return Err(cause).writing(&self.launch.project.work_directory.join("probes"));
                }
                ["done"] => break,
                other => return Err(self.stopped(current, &other.join(": "))),
            }
        }
        if !missed.is_empty() {
            log::warn!(
                "A class loader or a library has its own form of {}. What tests do with that form is not seen, so its mutants may look unreached:{}",
                logging::count(missed.len(), "class"),
                logging::bullets(missed)
            );
        }
        Ok(failed)
    }

    fn stopped(&self, class: Option<&String>, cause: &str) -> Error {
        let log = self.launch.log().display().to_string();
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
