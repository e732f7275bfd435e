//! Runs one test under one mutant in a warm JVM, and starts another JVM when that one is spent.

use crate::analysis::Analysis;
use crate::describe::host::Host;
use crate::describe::project::Project;
use crate::mutate::Mutant;
use crate::probe::Test;
use crate::results::matrix::Outcome;
use crate::support::error::{Result, bail};
use crate::worker::{Launch, Reply, Worker, was_killed};
use std::time::{Duration, Instant};

/// Slower runs are named in the debug log.
const NOTEWORTHY: Duration = Duration::from_millis(50);

const QUICK_COMPILER_ONLY: &str = "-XX:TieredStopAtLevel=1";

/// Which copy of the project's classes a test runs on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loader {
    /// The JVM's own, shared by all mutants.
    System,
    /// One that only ever runs unmutated code.
    Control,
    /// The one last made by [`Runner::new_loader`].
    Mutant,
    /// One made for this run.
    Single,
}

pub struct Order<'a> {
    /// With none, steps are not limited.
    pub mutant: Option<&'a Mutant>,
    pub test: &'a Test,
    pub loader: Loader,
    /// The most that the test has taken unmutated.
    pub usual_steps: u64,
    /// Lets a plain test run without the JUnit Platform.
    pub shortcut: bool,
}

#[derive(Clone, Debug)]
pub struct Run {
    /// `None` if the run broke for a reason that is not the mutant's.
    pub outcome: Option<Outcome>,
    /// Whether the mutated code ran.
    pub reached: bool,
    pub steps: u64,
    pub message: String,
    pub methods: Vec<u32>,
}

impl Run {
    pub fn passed(&self) -> bool {
        self.outcome == Some(Outcome::Pass)
    }
}

pub struct Runner<'a> {
    launch: Launch<'a>,
    host: &'a dyn Host,
    initialiser_steps: u64,
    worker: Option<Worker>,
    fresh_loader: u64,
}

impl<'a> Runner<'a> {
    pub fn new(
        number: usize,
        analysis: &Analysis,
        project: &'a Project,
        host: &'a dyn Host,
    ) -> Self {
        // A mutant that fills the heap should not take minutes over it.
        let heap = Some((analysis.probed.heap_bytes >> 19).max(512))
            .filter(|megabytes| *megabytes <= 2048);
        let arguments = std::iter::once(format!(
            "-Dwitness.methods={}",
            analysis.mutation.table.methods.len()
        ))
        .chain(heap.map(|megabytes| format!("-Xmx{megabytes}m")))
        .chain([QUICK_COMPILER_ONLY.to_owned()])
        .collect();
        let launch = Launch {
            project,
            jar: project.instrumented_jar(),
            name: format!("worker-{number}"),
            arguments,
        };
        let initialiser_steps = analysis.probed.coverage.initialiser_steps;
        Self {
            launch,
            host,
            initialiser_steps,
            worker: None,
            fresh_loader: 1,
        }
    }

    /// Goes on in JVMs that have the optimising compiler.
    pub fn optimise(&mut self) {
        let arguments = &mut self.launch.arguments;
        if arguments
            .pop_if(|last| last == QUICK_COMPILER_ONLY)
            .is_some()
        {
            self.quit();
        }
    }

    /// Lets the tests' shutdown hooks run.
    fn quit(&mut self) {
        if let Some(mut worker) = self.worker.take() {
            worker.send(["quit"]);
            worker.let_exit();
        }
    }

    /// Drops all state that earlier runs left.
    pub fn new_jvm(&mut self) {
        self.worker = None;
    }

    pub fn new_loader(&mut self) {
        self.fresh_loader += 1;
    }

    pub fn run(&mut self, order: &Order) -> Result<Run> {
        let Order {
            mutant,
            test,
            loader,
            usual_steps,
            shortcut,
        } = *order;
        let worker = match &mut self.worker {
            Some(worker) => worker,
            spent => spent.insert(Worker::start(&self.launch)?),
        };
        let steps = mutant.map_or(i64::MAX as u64, |_| {
            step_limit(usual_steps) + 4 * self.initialiser_steps
        });
        let millis = if mutant.is_some() { 3000 } else { 30_000 } + test.micros / 100;
        let loader = match loader {
            Loader::System => "system".to_owned(),
            Loader::Control => "control".to_owned(),
            Loader::Single => "single".to_owned(),
            Loader::Mutant => self.fresh_loader.to_string(),
        };
        let (site, variant) =
            mutant.map_or((-1, 0), |mutant| (i64::from(mutant.site), mutant.variant));
        let numbers = [
            site.to_string(),
            variant.to_string(),
            loader,
            steps.to_string(),
            millis.to_string(),
            shortcut.to_string(),
        ];
        worker.send(
            ["run"]
                .into_iter()
                .chain(numbers.iter().chain(&test.unique_ids).map(String::as_str)),
        );

        let sent = Instant::now();
        let broken = |message: String| Run {
            outcome: None,
            reached: false,
            steps: 0,
            message,
            methods: Vec::new(),
        };
        let (run, spent) =
            match worker.receive(Some(Duration::from_millis(60_000 + 20 * millis)), self.host)? {
                Reply::Fields(fields) => match &fields[..] {
                    [tag, outcome, reached, steps, retire, message, methods] if tag == "ran" => {
                        let (outcome, reached, steps) = (
                            Outcome::named(outcome),
                            reached == "true",
                            steps.parse().unwrap_or(0),
                        );
                        let methods = methods
                            .split(' ')
                            .filter_map(|method| method.parse().ok())
                            .collect();
                        (
                            Run {
                                outcome,
                                reached,
                                steps,
                                message: message.clone(),
                                methods,
                            },
                            retire == "true",
                        )
                    }
                    _ => (broken(fields.join(": ")), true),
                },
                Reply::Exited(status) if was_killed(status) => (broken(status.to_string()), true),
                Reply::Exited(status) => (
                    Run {
                        outcome: Some(Outcome::Exception),
                        reached: true,
                        ..broken(format!("the JVM ended, {status}"))
                    },
                    true,
                ),
                Reply::Silent => (broken("the JVM stopped answering".into()), true),
            };
        if spent || sent.elapsed() > NOTEWORTHY {
            let mutant = mutant.map_or("none", |mutant| &mutant.id);
            log::debug!(
                "{:.2?} for {} under {mutant} in loader {}: {:?}, {} steps, JVM spent: {spent}",
                sent.elapsed(),
                test.id(),
                numbers[2],
                run.outcome,
                run.steps
            );
        }
        if spent {
            self.worker = None;
        }
        if !run.passed() && !self.launch.project.instrumented_jar().exists() {
            bail!(
                "{} was deleted during the run. Run again, without a clean beside it.",
                self.launch.project.instrumented_jar().display()
            );
        }
        Ok(run)
    }
}

impl Drop for Runner<'_> {
    fn drop(&mut self) {
        self.quit();
    }
}

/// A short test may take 16 times its usual steps, and a long one 3 times.
fn step_limit(usual: u64) -> u64 {
    1_000_000 + 3 * usual + (13 * usual).min(30_000_000)
}
