//! Runs one test under one mutant in a warm JVM, and starts another JVM when that one is spent.

use super::fit::Fit;
use std::time::{Duration, Instant};
use witness_base::error::{Result, bail};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::test_jvm::{Reply, TestJvm, was_killed};
use witness_mutate::Mutant;
use witness_probe::Analysis;
use witness_probe::Test;
use witness_results::matrix::Outcome;

/// Slower runs are named in the debug log.
const NOTEWORTHY: Duration = Duration::from_millis(50);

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
    /// The mutants, as site and variant, that would have made this same run.
    pub agreed: Vec<(u32, u8)>,
}

impl Run {
    pub fn passed(&self) -> bool {
        self.outcome == Some(Outcome::Pass)
    }
}

pub struct Runner<'a> {
    name: String,
    analysis: &'a Analysis,
    project: &'a Project,
    host: &'a dyn Host,
    fit: Fit,
    worker: Option<TestJvm>,
    fresh_loader: u64,
}

impl<'a> Runner<'a> {
    pub fn new(
        number: usize,
        analysis: &'a Analysis,
        project: &'a Project,
        host: &'a dyn Host,
    ) -> Self {
        Self {
            name: format!("worker-{number}"),
            analysis,
            project,
            host,
            fit: Fit::default(),
            worker: None,
            fresh_loader: 1,
        }
    }

    /// Goes on in other JVMs.
    pub fn refit(&mut self, fit: Fit) {
        self.quit();
        self.fit = fit;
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
        assert!(mutant.is_none_or(|mutant| self.fit.has_site(mutant.site)));
        let worker = match &mut self.worker {
            Some(worker) => worker,
            spent => {
                let launch = self.fit.launch(&self.name, self.analysis, self.project);
                spent.insert(TestJvm::start(&launch)?)
            }
        };
        let steps = mutant.map_or(i64::MAX as u64, |_| {
            step_limit(usual_steps) + 4 * self.analysis.probed.coverage.initialiser_steps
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
            agreed: Vec::new(),
        };
        let (run, spent) =
            match worker.receive(Some(Duration::from_millis(60_000 + 20 * millis)), self.host)? {
                Reply::Fields(fields) => match &fields[..] {
                    [
                        tag,
                        outcome,
                        reached,
                        steps,
                        retire,
                        message,
                        methods,
                        agreed,
                    ] if tag == "ran" => {
                        let (outcome, reached, steps) = (
                            Outcome::named(outcome),
                            reached == "true",
                            steps.parse().unwrap_or(0),
                        );
                        (
                            Run {
                                outcome,
                                reached,
                                steps,
                                message: message.clone(),
                                methods: self.fit.methods(methods),
                                agreed: self.fit.checked(agreed),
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
        if !run.passed() && !self.fit.jar(self.project).exists() {
            bail!(
                Setup,
                "{} was deleted during the run. Run again, without a clean beside it.",
                self.fit.jar(self.project).display()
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
