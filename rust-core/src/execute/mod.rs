//! Runs chosen mutant-test pairs for real.

mod judge;
mod runner;

use crate::analysis::Analysis;
use crate::error::Result;
use crate::host::Host;
use crate::logging::{self, Progress};
use crate::matrix::Outcome;
use crate::project::Project;
use judge::{Judge, Knowledge};
use runner::Runner;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A mutant, by index, and the tests to run under it.
pub type Task = (usize, Vec<u32>);

/// Tests that fail on unmutated code, and how.
pub type SetAside = Vec<(u32, String)>;

pub struct Executor<'a> {
    pub analysis: &'a Analysis,
    pub project: &'a Project,
    pub host: &'a dyn Host,
    pub threads: usize,
}

impl Executor<'_> {
    /// Runs every pair, and hands each mutant's outcomes to `record` when it is done. Gives the
    /// tests that were set aside, whose outcomes the caller must drop.
    pub fn run_all(&self, tasks: &[Task], record: impl FnMut(usize, Vec<(u32, Outcome)>, &dyn Fn() -> SetAside) -> Result<()> + Send) -> Result<SetAside> {
        let knowledge = Knowledge::new(self.analysis);
        let shared = Mutex::new((record, Progress::new("mutants run", tasks.len())));
        self.share(tasks.len(), |runner, index| {
            let (mutant, tests) = &tasks[index];
            let mut judge = Judge::new(runner, self.analysis, &knowledge, &self.analysis.mutation.mutants[*mutant]);
            let mut outcomes = Vec::new();
            for &test in tests {
                outcomes.extend(judge.outcome(test)?.map(|outcome| (test, outcome)));
            }
            let (record, progress) = &mut *shared.lock().expect("no worker panicked");
            progress.reached(index);
            record(*mutant, outcomes, &|| knowledge.set_aside())
        })?;
        Ok(knowledge.set_aside())
    }

    /// Deals the numbers below `count` to the workers, in order. The first error stops them all.
    fn share(&self, count: usize, work: impl Fn(&mut Runner, usize) -> Result<()> + Sync) -> Result<()> {
        let next = AtomicUsize::new(0);
        let sink = logging::current();
        let serve = |number: usize| {
            logging::route(sink.clone());
            let mut runner = Runner::new(number, self.analysis, self.project, self.host);
            let mut indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|index| *index < count);
            indices.try_for_each(|index| work(&mut runner, index)).inspect_err(|_| next.store(count, Ordering::Relaxed))
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (1..=self.threads).map(|number| scope.spawn(move || serve(number))).collect();
            workers.into_iter().try_for_each(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }
}
