//! Runs mutant-test pairs for real, on a pool of warm JVMs.

mod bench;
mod fit;
mod judge;
mod runner;

pub use bench::{Bench, FLAKY};
use bench::{Habits, Knowledge};
use fit::Fit;
pub use judge::Judge;
use runner::Runner;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use witness_base::error::Result;
use witness_base::logging;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_mutate::ReducedCopy;
use witness_probe::Analysis;
use witness_probe::Test;

const LONG_TEST_STEPS: u64 = 5_000_000;

/// Whether the optimising compiler saves more time on the test than it takes.
pub fn is_long(test: &Test) -> bool {
    test.steps > LONG_TEST_STEPS
}

pub struct Executor<'a> {
    benches: Vec<Bench<'a>>,
    project: &'a Project,
    host: &'a dyn Host,
    fit: Fit,
}

impl<'a> Executor<'a> {
    /// A worker's JVM starts when it first has something to run. `careful` is for verdicts that a
    /// build may fail on: see [`Bench::careful`].
    pub fn new(
        analysis: &'a Analysis,
        project: &'a Project,
        host: &'a dyn Host,
        threads: usize,
        careful: bool,
    ) -> Self {
        let tests = analysis.probed.tests.iter().map(Habits::of).collect();
        let shared = Arc::new(Mutex::new(Knowledge {
            tests,
            run_once_methods: Default::default(),
        }));
        let bench = |number| Bench {
            runner: Runner::new(number, analysis, project, host),
            analysis,
            careful,
            shared: shared.clone(),
        };
        Self {
            benches: (1..=threads).map(bench).collect(),
            project,
            host,
            fit: Fit::default(),
        }
    }

    /// Has the workers use the optimising compiler from now on, if one of these tests is long.
    pub fn suit(&mut self, tests: &[u32]) {
        if !self.fit.optimised && tests.iter().any(|test| is_long(self.bench().test(*test))) {
            self.fit.optimised = true;
            self.refit();
        }
    }

    /// Readies the workers for mutants of these sites alone, whose tests take that many steps in
    /// all. A narrow copy is compiled if that pays, and the last one is dropped if it lacks a site.
    pub fn focus(&mut self, sites: BTreeSet<u32>, steps: u64) -> Result<()> {
        let analysis = self.bench().analysis;
        match &self.fit.narrow {
            Some(copy) if copy.sites.is_superset(&sites) => return Ok(()),
            Some(_) => {
                self.fit.narrow = None;
                self.refit();
            }
            None => {}
        }
        if self.fit.gains_by_narrowing(analysis, sites.len(), steps) {
            log::debug!("Compiling a copy with {} sites", sites.len());
            let table = &analysis.mutation.table;
            self.fit.narrow =
                ReducedCopy::compile(sites, table, self.project, self.host)?.map(Arc::new);
            self.refit();
        }
        Ok(())
    }

    fn refit(&mut self) {
        (self.benches.iter_mut()).for_each(|bench| bench.runner.refit(self.fit.clone()));
    }

    /// Deals the items to the workers, in order. The first error stops them all.
    pub fn each<T: Sync>(
        &mut self,
        items: &[T],
        work: impl Fn(&mut Bench<'a>, &T) -> Result<()> + Sync,
    ) -> Result<()> {
        let next = AtomicUsize::new(0);
        let sink = logging::current();
        let serve = |bench: &mut Bench<'a>| {
            logging::route(sink.clone());
            let mut taken = std::iter::from_fn(|| items.get(next.fetch_add(1, Ordering::Relaxed)));
            taken
                .try_for_each(|item| work(bench, item))
                .inspect_err(|_| {
                    next.store(items.len(), Ordering::Relaxed);
                    bench.runner.new_jvm();
                })
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = self
                .benches
                .iter_mut()
                .map(|bench| scope.spawn(|| serve(bench)))
                .collect();
            workers.into_iter().try_for_each(|worker| {
                worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }

    /// Any worker, for what they all know.
    pub fn bench(&self) -> &Bench<'a> {
        &self.benches[0]
    }
}
