//! Decides a pair. A failure counts as a kill only if the same test passes without the mutant, and
//! a pass counts only if no cached value kept the mutated code from running.

use crate::confirm::{self, Confirmation};
use crate::doubts::Doubts;
use crate::jvm::Run;
use crate::limits::Limits;
use crate::pool::lock;
use crate::profile::Isolation;
use crate::worker::Worker;
use std::collections::BTreeSet;
use witness_base::error::Result;
use witness_mutate::Mutant;
use witness_results::matrix::Outcome;

/// After a mutant's first kill, only tests this quick get a control run on shared classes.
const CHEAP_MICROS: u64 = 20_000;
/// A pair has no outcome if this many attempts do not decide it.
const ATTEMPTS: usize = 5;

/// Judges the pairs of one mutant on one worker.
pub struct Judge<'a> {
    worker: Worker<'a>,
    mutant: &'a Mutant,
    /// The least isolation that every run of the mutant gets.
    isolation: Isolation,
    runs_in_own_loader: usize,
    has_confirmed_kill: bool,
    /// The quickest test that reached the mutant on shared classes and passed.
    quickest_pass: Option<u32>,
    is_in_cached_code: bool,
    /// Whether the JDK or a library seems to hold a result of the mutated code.
    is_cached_in_jvm: bool,
    reach: Reach,
    pub(crate) doubts: Doubts,
    /// The methods that tests entered under the mutant, and had not entered without it.
    pub(crate) extra_methods: BTreeSet<u32>,
}

/// Whether any of the mutant's runs has reached the mutated code.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    NotYet,
    /// This test passed without reaching the mutant, even in a new class loader.
    MissedBy(u32),
    Reached,
}

/// What one attempt at a pair has shown.
enum Attempt {
    Decided(Outcome),
    NoOutcome,
    Broken,
    /// The test passed on shared classes and missed the mutant, which a cached value may hide.
    Hidden,
    /// The test failed, but something other than the mutant may be the cause.
    Doubtful,
}

/// What holds the result of the cached code that a mutant is in.
pub(crate) enum Cache {
    /// The project's classes hold it, so a class loader of the mutant's own runs the code again.
    Classes,
    /// The JDK or a library holds it, as with service providers, so only a new JVM runs it again.
    Jvm,
}

impl<'a> Judge<'a> {
    /// `is_in_cached_code` is what an earlier judge of the mutant found out.
    pub(crate) fn new(worker: Worker<'a>, mutant: usize, is_in_cached_code: bool) -> Self {
        let mutant = &worker.program.mutants[mutant];
        worker.jvm.new_loader();
        let in_initialiser = worker.program.initialiser_sites.contains(&mutant.site);
        Self {
            worker,
            mutant,
            isolation: if is_in_cached_code || in_initialiser {
                Isolation::Mutant
            } else {
                Isolation::Shared
            },
            runs_in_own_loader: 0,
            has_confirmed_kill: false,
            quickest_pass: None,
            is_in_cached_code,
            is_cached_in_jvm: false,
            reach: Reach::NotYet,
            doubts: Doubts::default(),
            extra_methods: BTreeSet::new(),
        }
    }

    /// Runs the test under the mutant. There is no outcome if the test is set aside, or if its runs
    /// keep breaking.
    pub fn outcome(&mut self, test: u32) -> Result<Option<Outcome>> {
        self.worker.try_unmutated(test)?;
        let (mut least, mut was_hidden) = (Isolation::Shared, false);
        for _ in 0..ATTEMPTS {
            match self.attempt(test, least, was_hidden)? {
                Attempt::NoOutcome => break,
                Attempt::Decided(outcome) => return Ok(Some(outcome)),
                Attempt::Broken => {}
                Attempt::Hidden => (least, was_hidden) = (Isolation::Mutant, true),
                Attempt::Doubtful => least = Isolation::Run,
            }
        }
        Ok(None)
    }

    /// Whether some test has reached the mutant and passed with no need for fresh classes.
    pub fn passed_on_shared_classes(&self) -> bool {
        self.quickest_pass.is_some()
    }

    /// The tests that any worker has set aside so far, each with how it fails.
    pub fn set_aside(&self) -> Vec<(u32, String)> {
        lock(self.worker.profiles).set_aside()
    }

    fn attempt(&mut self, test: u32, least: Isolation, was_hidden: bool) -> Result<Attempt> {
        let profile = self.worker.profile(test, |profile| profile.clone());
        if profile.set_aside.is_some() {
            return Ok(Attempt::NoOutcome);
        }
        let isolation = profile.isolation(self.isolation.max(least));
        let (is_shared, limits) = (isolation == Isolation::Shared, self.worker.limits(&[test]));
        let program = self.worker.program;
        if is_shared && (profile.shared_with).contains(&(self.mutant.site, self.mutant.variant)) {
            self.reach = Reach::Reached;
            return Ok(Attempt::Decided(Outcome::Pass));
        }
        let run = self.run(test, isolation)?;
        let (Some(outcome), reached) = (run.outcome, run.reached) else {
            return Ok(Attempt::Broken);
        };
        if was_hidden && reached {
            self.note_cached_code(Isolation::Mutant);
        }
        Ok(match outcome {
            Outcome::Pass if is_shared && !reached => Attempt::Hidden,
            Outcome::Pass => {
                self.note_pass(test, isolation);
                self.doubts.note(test, &run, is_shared, &profile, program);
                let is_fresh = isolation == Isolation::Run
                    || isolation == Isolation::Mutant && self.runs_in_own_loader == 1;
                self.is_cached_in_jvm |= is_fresh && !reached && program.reaches(test, self.mutant);
                if self.is_cached_in_jvm && isolation != Isolation::Jvm {
                    self.doubts.tests.insert(test);
                    self.doubts.needs_jvm = true;
                }
                Attempt::Decided(outcome)
            }
            // A test of its company failed first, and confirming will credit that one.
            _ if !profile.company.is_empty()
                && !["", &program.test(test).id()].contains(&&*run.failed_test) =>
            {
                self.doubts.tests.insert(test);
                Attempt::NoOutcome
            }
            // The mutated code did not run, so an earlier mutant must have spoilt the shared state.
            _ if is_shared && !reached => {
                self.worker.control(test, isolation)?;
                Attempt::Doubtful
            }
            _ if self.is_kill(test, isolation, &run, limits)? => Attempt::Decided(outcome),
            _ => Attempt::Doubtful,
        })
    }

    /// Runs the tests in doubt as the build would.
    pub(crate) fn confirm(&mut self, doubts: &Doubts) -> Result<Confirmation> {
        let mut doubts = doubts.clone();
        doubts.needs_classes |= self.is_in_cached_code;
        doubts.needs_jvm |= self.isolation == Isolation::Jvm;
        let confirmation = confirm::confirm(&mut self.worker, self.mutant, &doubts)?;
        if let Confirmation::Survived(methods) = &confirmation {
            self.extra_methods.extend(methods);
        }
        Ok(confirmation)
    }

    /// Remembers the tests with which [`Self::find_cache`] can look for cached code.
    fn note_pass(&mut self, test: u32, isolation: Isolation) {
        if isolation == Isolation::Shared {
            let passes = self.quickest_pass.into_iter().chain([test]);
            self.quickest_pass = passes.min_by_key(|test| self.micros(*test));
        } else if isolation != Isolation::Jvm && self.reach == Reach::NotYet {
            self.reach = Reach::MissedBy(test);
        }
    }

    fn note_cached_code(&mut self, needs: Isolation) {
        self.is_in_cached_code = true;
        self.isolation = self.isolation.max(needs);
    }

    /// Finds out whether a mutant that has survived so far is in cached code. If so, its further
    /// runs share classes of their own, as they would in the build. A mutant that `is_resumed` was
    /// examined in an earlier round, so only a cheap test is run again for it.
    pub(crate) fn find_cache(&mut self, is_resumed: bool) -> Result<Option<Cache>> {
        let affordable = CHEAP_MICROS * if is_resumed { 1 } else { 50 };
        if let Some(test) = self.quickest_pass
            && !self.is_in_cached_code
            && self.micros(test) <= affordable
            && let again = self.run(test, Isolation::Shared)?
            && again.outcome.is_some()
            && !again.reached
        {
            self.is_cached_in_jvm |= again.fields.is_empty();
            // The test reached the mutant only once, so the shared classes hold the mutant's value.
            self.worker.jvm.new_jvm();
            self.note_cached_code(Isolation::Mutant);
        }
        if let Reach::MissedBy(test) = self.reach
            && self.run(test, Isolation::Jvm)?.reached
        {
            self.note_cached_code(Isolation::Jvm);
            return Ok(Some(Cache::Jvm));
        }
        Ok(self.is_in_cached_code.then_some(Cache::Classes))
    }

    /// Whether the mutant is the cause of the failure of that run, which had these limits.
    fn is_kill(
        &mut self,
        test: u32,
        isolation: Isolation,
        run: &Run,
        limits: Limits,
    ) -> Result<bool> {
        let may_skip_control = match isolation {
            Isolation::Shared => self.micros(test) > CHEAP_MICROS,
            _ => self.worker.profile(test, |it| it.passes_in_loader) == Some(true),
        };
        if self.has_confirmed_kill && may_skip_control {
            return Ok(true);
        }
        let is_kill = if !self.worker.control(test, isolation)? {
            false
        } else if run.outcome == Some(Outcome::Timeout) {
            // The limits were too low if the test takes far longer alone than in the suite.
            !self.worker.limits(&[test]).outgrow(limits)
        } else {
            self.has_confirmed_kill
                || !self.worker.detects_flaky_tests
                || self.fails_again(test, isolation, run)?
        };
        self.has_confirmed_kill |= is_kill;
        Ok(is_kill)
    }

    /// Repeats a failing run, on fresh classes if what earlier runs left may have been the cause.
    /// Otherwise a test that does not fail again is diagnosed.
    fn fails_again(&mut self, test: u32, isolation: Isolation, first: &Run) -> Result<bool> {
        let is_stale = first.is_stale;
        let isolation = match isolation {
            Isolation::Shared if is_stale && self.suits_loader(test, first)? => Isolation::Run,
            Isolation::Mutant if self.runs_in_own_loader > 1 => Isolation::Run,
            same => same,
        };
        let fails = (self.run(test, isolation)?.outcome).is_some_and(Outcome::kills);
        if !fails && !is_stale {
            self.worker.diagnose(test)?;
        }
        Ok(fails)
    }

    /// Whether fresh classes suit the test. They do not if a container would start again for them.
    fn suits_loader(&mut self, test: u32, run: &Run) -> Result<bool> {
        let program = self.worker.program;
        if program.is_managed(test) && program.uses_kept_objects(&run.methods) {
            return Ok(false);
        }
        if let Some(known) = self.worker.profile(test, |it| it.passes_in_loader) {
            return Ok(known);
        }
        let passes = self.worker.run(None, test, Isolation::Mutant)?.passed();
        self.worker
            .profile(test, |it| it.passes_in_loader = passes.then_some(true));
        Ok(passes)
    }

    fn run(&mut self, test: u32, isolation: Isolation) -> Result<Run> {
        let run = self.worker.run(Some(self.mutant), test, isolation)?;
        let test = self.worker.program.test(test);
        let is_extra = |method: &&u32| test.methods.binary_search(method).is_err();
        (self.extra_methods).extend(run.methods.iter().filter(is_extra));
        self.runs_in_own_loader += usize::from(isolation == Isolation::Mutant);
        if run.reached {
            self.reach = Reach::Reached;
        }
        if run.outcome.is_none() {
            let (test, mutant) = (test.id(), &self.mutant.id);
            log::debug!("{test} broke under {mutant}: {}", run.message);
            self.worker.jvm.new_jvm();
        }
        Ok(run)
    }

    fn micros(&self, test: u32) -> u64 {
        self.worker.program.test(test).micros
    }
}
