//! Runs each suite's tests in a forked JVM that stays warm, and starts another when that one is spent.

use super::protocol::{self, METHODS_PROPERTY, QUIT, SITES_PROPERTY};
use super::{Command, Jvm, JvmSetup, Run};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::{Duration, Instant};
use witness_base::cancel::Cancel;
use witness_base::error::{Result, bail};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::secrets::Secrets;
use witness_jvm::test_jvm::{Launch, Reply, TestJvm, was_killed};
use witness_mutate::ReducedCopy;
use witness_probe::Analysis;
use witness_results::matrix::Outcome;

const QUICK_COMPILER_ONLY: &str = "-XX:TieredStopAtLevel=1";
/// Runs that take longer than this are named in the debug log.
const NOTEWORTHY: Duration = Duration::from_millis(50);

pub(crate) struct ForkedJvm<'a> {
    number: usize,
    count: usize,
    analysis: &'a Analysis,
    project: &'a Project,
    host: &'a dyn Host,
    cancel: &'a dyn Cancel,
    setup: JvmSetup,
    /// The running JVMs, by the number of their suite.
    processes: BTreeMap<usize, TestJvm>,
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
                count,
                analysis,
                project,
                host,
                cancel,
                setup: JvmSetup::default(),
                processes: BTreeMap::new(),
                loader_number: 1,
            })
        };
        (1..=count).map(jvm).collect()
    }

    fn jar(&self) -> PathBuf {
        let reduced = self.setup.reduced.as_ref();
        reduced.map_or_else(|| self.project.instrumented_jar(), |copy| copy.jar.clone())
    }

    fn suite(&self, number: usize) -> &Project {
        self.project.suites().nth(number).unwrap_or(self.project)
    }

    fn start(&self, suite: usize) -> Result<TestJvm> {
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
        let probed = self.analysis.probed.allowances.get(suite);
        let mut allowances = probed.copied().unwrap_or_default();
        // Without probes, frames are not much larger than the build's.
        allowances.stack_doublings /= 2;
        TestJvm::start(&Launch {
            project: self.suite(suite),
            jar: self.jar(),
            name: format!("worker-{}", self.number + suite * self.count),
            arguments,
            allowances,
        })
    }

    /// Lets the tests' shutdown hooks run.
    fn quit(&mut self) {
        for mut process in std::mem::take(&mut self.processes).into_values() {
            process.send([QUIT]);
            process.let_exit();
        }
    }
}

impl Jvm for ForkedJvm<'_> {
    fn run(&mut self, command: &Command) -> Result<Run> {
        let (mutant, test, reduced) = (command.mutant, command.test, self.setup.reduced.as_deref());
        assert!((mutant.zip(reduced)).is_none_or(|(it, copy)| copy.sites.contains(&it.site)));
        let (fields, suite) = (
            protocol::run_command(command, self.loader_number),
            test.place.suite,
        );
        let running = self.processes.remove(&suite);
        let mut process = running.map_or_else(|| self.start(suite), Ok)?;
        process.send(fields.iter().chain(command.selected).map(String::as_str));
        let sent = Instant::now();
        let patience = Duration::from_millis(60_000 + 20 * command.limits.millis);
        let (mut run, is_spent) = interpret(process.receive(Some(patience), self.cancel)?, reduced);
        if mutant.is_none() && !run.passed() || run.outcome.is_none() {
            run.message = Secrets::of(self.suite(suite)).mask(&run.message);
        }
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
        self.processes
            .extend((!is_spent).then_some((suite, process)));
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
        self.processes.clear();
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
