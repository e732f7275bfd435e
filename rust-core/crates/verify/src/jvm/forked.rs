//! Runs tests in a forked JVM that stays warm, and starts another when that one is spent.

use super::protocol::{self, METHODS_PROPERTY, QUIT, SITES_PROPERTY};
use super::{Command, Jvm, JvmSetup, Run};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use witness_base::cancel::Cancel;
use witness_base::error::{Result, bail};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::test_jvm::{Launch, Reply, TestJvm, was_killed};
use witness_mutate::ReducedCopy;
use witness_probe::Analysis;
use witness_results::matrix::Outcome;

const QUICK_COMPILER_ONLY: &str = "-XX:TieredStopAtLevel=1";
/// Runs that take longer than this are named in the debug log.
const NOTEWORTHY: Duration = Duration::from_millis(50);

pub(crate) struct ForkedJvm<'a> {
    number: usize,
    analysis: &'a Analysis,
    project: &'a Project,
    host: &'a dyn Host,
    cancel: &'a dyn Cancel,
    setup: JvmSetup,
    process: Option<TestJvm>,
    loader_number: u64,
}

impl<'a> ForkedJvm<'a> {
    pub(crate) fn several(
        count: usize,
        analysis: &'a Analysis,
        project: &'a Project,
        host: &'a dyn Host,
        cancel: &'a dyn Cancel,
    ) -> Vec<Box<dyn Jvm + 'a>> {
        let jvm = |number| -> Box<dyn Jvm> {
            Box::new(Self {
                number,
                analysis,
                project,
                host,
                cancel,
                setup: JvmSetup::default(),
                process: None,
                loader_number: 1,
            })
        };
        (1..=count).map(jvm).collect()
    }

    fn jar(&self) -> PathBuf {
        let reduced = self.setup.reduced.as_ref();
        reduced.map_or_else(|| self.project.instrumented_jar(), |copy| copy.jar.clone())
    }

    fn start(&self) -> Result<TestJvm> {
        let reduced = self.setup.reduced.as_ref();
        let all_methods = self.analysis.mutation.table.methods.len();
        let methods = reduced.map_or(all_methods, |copy| copy.methods.len());
        let mut arguments = vec![format!("-D{METHODS_PROPERTY}={methods}")];
        let last_site = reduced.and_then(|copy| copy.checked.keys().max());
        arguments.extend(last_site.map(|last| format!("-D{SITES_PROPERTY}={}", last + 1)));
        // The heap is twice what the probed run used, so that a mutant which fills it fails soon.
        let megabytes = (self.analysis.probed.heap_bytes >> 19).max(512);
        arguments.extend((megabytes <= 2048).then(|| format!("-Xmx{megabytes}m")));
        arguments.extend((!self.setup.optimised).then(|| QUICK_COMPILER_ONLY.to_owned()));
        TestJvm::start(&Launch {
            project: self.project,
            jar: self.jar(),
            name: format!("worker-{}", self.number),
            arguments,
            allowances: Default::default(),
        })
    }

    /// The steps and the milliseconds after which the JVM stops the test. Under a mutant, a short
    /// test may take 16 times its usual steps, and a long one 3 times.
    fn limits(&self, command: &Command) -> (u64, u64) {
        let (usual, millis) = (command.usual_steps, command.test.micros / 100);
        if command.mutant.is_none() {
            return (i64::MAX as u64, 30_000 + millis);
        }
        let spare = 1_000_000 + 4 * self.analysis.probed.coverage.initialiser_steps;
        (
            spare + 3 * usual + (13 * usual).min(30_000_000),
            3000 + millis,
        )
    }

    /// Lets the tests' shutdown hooks run.
    fn quit(&mut self) {
        if let Some(mut process) = self.process.take() {
            process.send([QUIT]);
            process.let_exit();
        }
    }
}

impl Jvm for ForkedJvm<'_> {
    fn run(&mut self, command: &Command) -> Result<Run> {
        let (mutant, test, reduced) = (command.mutant, command.test, self.setup.reduced.as_deref());
        assert!((mutant.zip(reduced)).is_none_or(|(it, copy)| copy.sites.contains(&it.site)));
        let (steps, millis) = self.limits(command);
        let fields = protocol::run_command(command, self.loader_number, steps, millis);
        let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
        process.send(fields.iter().chain(&test.unique_ids).map(String::as_str));
        let sent = Instant::now();
        let patience = Duration::from_millis(60_000 + 20 * millis);
        let (run, is_spent) = interpret(process.receive(Some(patience), self.cancel)?, reduced);
        if is_spent || sent.elapsed() > NOTEWORTHY {
            log::debug!(
                "{:.2?} for {} under {} in loader {}: {:?}, {} steps, JVM spent: {is_spent}",
                sent.elapsed(),
                test.id(),
                mutant.map_or("none", |mutant| &mutant.id),
                fields[3],
                run.outcome,
                run.steps
            );
        }
        self.process = (!is_spent).then_some(process);
        if !run.passed() && !self.jar().exists() {
            bail!(
                Setup,
                "{} was deleted during the run. Run again, without a clean beside it.",
                self.jar().display()
            );
        }
        Ok(run)
    }

    fn new_loader(&mut self) {
        self.loader_number += 1;
    }

    fn new_jvm(&mut self) {
        self.process = None;
    }

    fn change_setup(&mut self, setup: JvmSetup) {
        self.quit();
        self.setup = setup;
    }

    fn compile_reduced_copy(&self, sites: BTreeSet<u32>) -> Result<Option<ReducedCopy>> {
        let table = &self.analysis.mutation.table;
        ReducedCopy::compile(sites, table, self.project, self.host)
    }
}

impl Drop for ForkedJvm<'_> {
    fn drop(&mut self) {
        self.quit();
    }
}

/// Gives the run that the reply stands for, and whether the JVM must be replaced.
fn interpret(reply: Reply, reduced: Option<&ReducedCopy>) -> (Run, bool) {
    let run = match reply {
        Reply::Fields(fields) => match protocol::parse_reply(&fields, reduced) {
            Some(parsed) => return parsed,
            None => Run::broken(fields.join(": ")),
        },
        Reply::Silent => Run::broken("the JVM stopped answering".into()),
        Reply::Exited(status) if was_killed(status) => Run::broken(status.to_string()),
        Reply::Exited(status) => Run {
            outcome: Some(Outcome::Exception),
            reached: true,
            message: format!("the JVM ended, {status}"),
            ..Run::default()
        },
    };
    (run, true)
}
