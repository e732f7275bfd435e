//! Decides mutants by running their tests.
//!
//! [`run`] fills observed outcomes into a predicted kill matrix. From the top down:
//!
//! - `scheduler` takes the mutants through the rounds of the `budget`.
//! - `agenda` knows which pairs are pending. It takes their order from `ranking` or from a
//!   `sample`, and the outcomes of earlier runs from `reuse`.
//! - `pool` deals the mutants to threads, and chooses how their JVMs are set up.
//! - `judge` turns the runs of one pair into an outcome, within `limits`, and notes its `doubts`.
//! - `confirm` settles a survivor's doubts, by running its tests as the build would.
//! - `worker` runs tests without a mutant, and keeps what that shows in each test's `profile`.
//! - `jvm` is the only way out to Java. The unit tests put a simulation in its place.
//!
//! [`PairRunner`] runs chosen pairs without the scheduler, for training and benchmarks.

mod agenda;
mod budget;
mod cached_code;
mod confirm;
mod doubts;
mod judge;
mod jvm;
mod limits;
mod pair_runner;
mod pool;
mod profile;
mod program;
mod ranking;
mod reuse;
mod sample;
mod scheduler;
#[cfg(test)]
mod tests;
mod worker;

pub use budget::Budget;
pub use judge::Judge;
use jvm::ForkedJvm;
pub use pair_runner::PairRunner;
use pool::Pool;
use program::Program;
pub use reuse::Inputs;
pub use sample::Sample;
use std::collections::BTreeMap;
use std::time::Instant;
use witness_base::error::Result;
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

/// What a goal wants run.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// A sample is run in place of the pairs that decide the mutants.
    pub sample: Option<&'a Sample>,
    /// The sorted indices of the mutants that an upstream module's tests killed. They need no run.
    pub killed_upstream: &'a [usize],
    /// Whether `since` limited the run to a change, so that most tests have no part in it.
    pub is_one_change: bool,
    pub inputs: &'a Inputs,
    /// When the goal began. A time budget counts from then.
    pub started: Instant,
}

/// What [`run`] found besides the outcomes in the matrix.
#[derive(Default)]
pub struct Verified {
    /// The indices of the mutants whose runs broke, or whose tests were set aside.
    pub unknown: Vec<usize>,
    /// The ids of the tests that fail without a mutant, each with how it fails.
    pub set_aside: BTreeMap<String, String>,
    pub reused_pairs: usize,
}

/// Fills outcomes into the predicted matrix, and stores them in the history.
pub fn run(
    task: Task,
    analysis: &Analysis,
    matrix: &mut Matrix,
    project: &Project,
    history: &History,
    settings: &Settings,
    host: &dyn Host,
) -> Result<Verified> {
    let is_late = || settings.budget.is_used_up(task.started.elapsed());
    // The end of a time budget stops a test in mid-run, as the user's cancelling does.
    let cancel = || is_late() || host.cancelled();
    let jvms = ForkedJvm::several(settings.threads, analysis, project, host, &cancel);
    let mut pool = Pool::new(Program::of(analysis), jvms, true);
    let time_is_up = || is_late() && !host.cancelled();
    scheduler::run(task, matrix, settings, history, &mut pool, time_is_up)
}
