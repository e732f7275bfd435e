//! Turns the prediction into proof, by running the pairs that decide each mutant.

mod budget;
pub mod execute;
mod reuse;
mod rounds;
mod run_once;
mod sample;
pub mod schedule;
mod session;

use crate::execute::Executor;
pub use budget::Budget;
use reuse::Reuse;
use rounds::{Deadline, Round};
pub use sample::Sample;
use session::Session;
use std::collections::BTreeMap;
use std::time::Instant;
use witness_base::error::Result;
use witness_base::logging::{bullets, count};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_probe::Analysis;
use witness_results::history::History;
use witness_results::matrix::Matrix;

#[derive(Clone, Copy)]
pub struct Settings {
    pub budget: Budget,
    /// Whether every pair runs, also after a mutant's first kill.
    pub full_matrix: bool,
    pub threads: usize,
}

#[derive(Default)]
pub struct Verified {
    /// The mutants whose runs broke, or whose tests were set aside.
    pub unknown: Vec<usize>,
    pub set_aside: BTreeMap<String, String>,
    pub reused_pairs: usize,
}

/// What a goal wants run.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// If given, it is run in place of the pairs that decide the mutants.
    pub sample: Option<&'a Sample>,
    /// The places, sorted, of mutants that are known to be killed and so need no run.
    pub settled: &'a [usize],
    /// Whether `since` narrowed the run, so that most tests have no part in it.
    pub is_one_change: bool,
    /// A hash of the class path and the settings of the test JVM.
    pub environment: u64,
    /// When the goal began.
    pub started: Instant,
}

impl Task<'_> {
    fn is_settled(&self, mutant: usize) -> bool {
        self.settled.binary_search(&mutant).is_ok()
    }
}

/// Fills outcomes into the predicted matrix.
pub fn run(
    task: Task,
    analysis: &Analysis,
    matrix: &mut Matrix,
    project: &Project,
    history: &History,
    settings: &Settings,
    host: &dyn Host,
) -> Result<Verified> {
    let reuse = Reuse::open(analysis, task.environment, history);
    let rows = std::mem::take(&mut matrix.rows);
    let session = Session::new(task, analysis, rows, settings, reuse);
    let deadline = Deadline {
        host,
        at: if let Budget::Time(time) = settings.budget {
            task.started.checked_add(time)
        } else {
            None
        },
    };
    let mut executor = Executor::new(analysis, project, &deadline, settings.threads, true);

    let outcome = settle(&session, &mut executor, settings);
    session.save(executor.bench());
    if outcome.is_err() && deadline.has_passed() && !host.cancelled() {
        log::info!("The time budget is used up.");
    } else {
        outcome?;
    }
    let verified = session.finish(matrix);
    if !verified.set_aside.is_empty() {
        let list = bullets(
            verified
                .set_aside
                .iter()
                .map(|(test, how)| format!("{test} {how}")),
        );
        log::warn!(
            "Set aside {} that failed with no mutant on, and so can kill none:{list}",
            count(verified.set_aside.len(), "test")
        );
    }
    Ok(verified)
}

fn settle<'a>(
    session: &Session<'a>,
    executor: &mut Executor<'a>,
    settings: &Settings,
) -> Result<()> {
    let open = session.open_mutants(Round::WHOLE).len();
    if open > 0 {
        log::info!("Running {}", count(open, "mutant"));
    }
    for round in settings.budget.rounds() {
        let mut tests = session.tests_in_use(round.long_tests);
        executor.suit(&tests);
        focus(executor, session, round)?;
        if settings.budget == Budget::Exact && !session.task.is_one_change {
            // In reverse, so that a test which leans on an earlier one is found out.
            tests.reverse();
            executor.each(&tests, |bench, test| bench.try_unmutated(*test))?;
        }
        // Setting a test aside voids its kills, which reopens those mutants.
        loop {
            session.save(executor.bench());
            let open = session.open_mutants(round);
            if open.is_empty() {
                break;
            }
            focus(executor, session, round)?;
            session.begin_round(open.len());
            executor.each(&open, |bench, mutant| {
                session.run_mutant(bench, *mutant, round)
            })?;
        }
    }
    Ok(())
}

/// A round with a limit takes the cheapest pairs, which would not repay new JVMs.
fn focus(executor: &mut Executor, session: &Session, round: Round) -> Result<()> {
    if round != Round::WHOLE {
        return Ok(());
    }
    let (sites, steps) = session.work_left();
    executor.focus(sites, steps)
}
