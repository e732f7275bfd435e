//! Runs the pairs that the caller chooses, with no schedule, budget or history.

use crate::judge::Judge;
use crate::jvm::ForkedJvm;
use crate::pool::{Pool, lock};
use crate::program::Program;
use std::collections::BTreeSet;
use witness_base::error::Result;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_probe::Analysis;

/// A kill needs a passing control run here too, but no run is repeated to detect flaky tests.
pub struct PairRunner<'a>(Pool<'a>);

impl<'a> PairRunner<'a> {
    /// The JVMs are set up for `tests`, which are all those that will run.
    pub fn new(
        analysis: &'a Analysis,
        project: &'a Project,
        host: &'a dyn Host,
        threads: usize,
        tests: &[u32],
    ) -> Self {
        let jvms = ForkedJvm::several(threads, analysis, project, host, host);
        let mut pool = Pool::new(Program::of(analysis), jvms, false);
        pool.optimise_for(tests);
        Self(pool)
    }

    /// Goes on with a reduced copy of these sites, if the tests are long and the sites are few.
    pub fn reduce_to(&mut self, sites: BTreeSet<u32>) -> Result<()> {
        self.0.reduce_to(sites, u64::MAX)
    }

    /// Deals the items to the threads. Each begins with the index of the mutant that it judges.
    pub fn each<T: Sync>(
        &mut self,
        items: &[(usize, T)],
        work: impl Fn(&mut Judge, &(usize, T)) -> Result<()> + Sync,
    ) -> Result<()> {
        (self.0).each(items, |worker, item| {
            work(&mut Judge::new(worker, item.0, false), item)
        })
    }

    /// The tests that fail on unmutated code, each with how it fails.
    pub fn set_aside(&self) -> Vec<(u32, String)> {
        lock(&self.0.profiles).set_aside()
    }
}
