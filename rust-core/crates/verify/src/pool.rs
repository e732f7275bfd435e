//! Deals work to the workers, and sets their JVMs up for the tests at hand.

use crate::jvm::{Jvm, JvmSetup};
use crate::profile::Profiles;
use crate::program::Program;
use crate::worker::Worker;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use witness_base::error::Result;
use witness_base::logging;

pub(crate) struct Pool<'a> {
    pub profiles: Mutex<Profiles>,
    pub program: Program<'a>,
    jvms: Vec<Box<dyn Jvm + 'a>>,
    setup: JvmSetup,
    detects_flaky_tests: bool,
    reduced_copy_failed: bool,
}

impl<'a> Pool<'a> {
    /// Each JVM gets a thread. Verdicts that a build may fail on need `detects_flaky_tests`.
    pub(crate) fn new(
        program: Program<'a>,
        jvms: Vec<Box<dyn Jvm + 'a>>,
        detects_flaky_tests: bool,
    ) -> Self {
        Self {
            profiles: Mutex::new(Profiles::new(program.tests)),
            program,
            jvms,
            setup: JvmSetup::default(),
            detects_flaky_tests,
            reduced_copy_failed: false,
        }
    }

    /// Gives the JVMs the optimising compiler from now on, if one of these tests is long.
    pub(crate) fn optimise_for(&mut self, tests: &[u32]) {
        if !self.setup.optimised && tests.iter().any(|test| self.program.is_long(*test)) {
            self.change_setup(|setup| setup.optimised = true);
        }
    }

    /// Prepares for mutants of these sites alone, whose tests take that many steps in all. A
    /// reduced copy that lacks one of the sites is dropped, and a new one is compiled if that pays.
    pub(crate) fn reduce_to(&mut self, sites: BTreeSet<u32>, steps: u64) -> Result<()> {
        match &self.setup.reduced {
            Some(copy) if copy.sites.is_superset(&sites) => return Ok(()),
            Some(_) => self.change_setup(|setup| setup.reduced = None),
            None => {}
        }
        // The steps must repay the compilation, which grows with the program, and the new JVMs.
        let all_sites = u64::from(self.program.sites);
        let pays =
            2 * sites.len() as u64 <= all_sites && steps > 1_000_000_000 + 500_000 * all_sites;
        if pays && self.setup.optimised && !self.reduced_copy_failed {
            log::debug!("Compiling a copy with {} sites", sites.len());
            match self.jvms[0].compile_reduced_copy(sites)? {
                Some(copy) => self.change_setup(|setup| setup.reduced = Some(Arc::new(copy))),
                None => self.reduced_copy_failed = true,
            }
        }
        Ok(())
    }

    fn change_setup(&mut self, change: impl FnOnce(&mut JvmSetup)) {
        change(&mut self.setup);
        for jvm in &mut self.jvms {
            jvm.change_setup(self.setup.clone());
        }
    }

    /// Deals the items to the workers, in order. The first error stops them all.
    pub(crate) fn each<T: Sync>(
        &mut self,
        items: &[T],
        work: impl Fn(Worker, &T) -> Result<()> + Sync,
    ) -> Result<()> {
        let (next, sink) = (AtomicUsize::new(0), logging::current());
        let serve = |jvm: &mut dyn Jvm| {
            logging::route(sink.clone());
            while let Some(item) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
                let worker = Worker {
                    jvm,
                    program: &self.program,
                    profiles: &self.profiles,
                    detects_flaky_tests: self.detects_flaky_tests,
                };
                work(worker, item).inspect_err(|_| {
                    next.store(items.len(), Ordering::Relaxed);
                    jvm.new_jvm();
                })?;
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let jvms = self.jvms.iter_mut();
            let threads = Vec::from_iter(jvms.map(|jvm| scope.spawn(|| serve(jvm.as_mut()))));
            threads.into_iter().try_for_each(|thread| {
                (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }
}

/// Ignores poisoning, because [`Pool::each`] passes on the panic that caused it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
