//! Decides a pair. A failure counts as a kill only if the same test passes without the mutant, and
//! a pass counts only if the mutated code had its chance to run.

use super::bench::{Bench, Isolation};
use std::collections::BTreeSet;
use witness_base::error::Result;
use witness_mutate::Mutant;
use witness_results::matrix::Outcome;

/// Beyond a mutant's first kill, only tests quicker than this are checked again without it.
const CHEAP_MICROS: u64 = 20_000;
const ATTEMPTS: usize = 5;

/// The runs of one mutant on one worker.
pub struct Judge<'a, 'r> {
    bench: &'a mut Bench<'r>,
    mutant: &'a Mutant,
    isolation: Isolation,
    /// In the mutant's own class loader.
    runs: usize,
    confirmed_kill: bool,
    /// The quickest test that passed on shared classes.
    quickest_pass: Option<u32>,
    /// Whether a value that is computed once has been seen to hide the mutant.
    runs_once: bool,
    /// Whether [`Self::turns_out_to_run_once`] has nothing new to tell.
    told: bool,
    reached: bool,
    /// A test that passed without reaching the mutant, even in a new class loader.
    missed_by: Option<u32>,
    /// Methods that its runs entered, and their tests had not entered without it.
    pub extra_methods: BTreeSet<u32>,
}

impl<'a, 'r> Judge<'a, 'r> {
    /// `runs_once` is what an earlier judge found out.
    pub fn new(bench: &'a mut Bench<'r>, mutant: &'a Mutant, runs_once: bool) -> Self {
        bench.runner.new_loader();
        let isolation = if runs_once
            || bench
                .analysis
                .probed
                .coverage
                .runs_in_initialiser(mutant.site)
        {
            Isolation::Mutant
        } else {
            Isolation::Shared
        };
        Self {
            bench,
            mutant,
            isolation,
            runs: 0,
            confirmed_kill: false,
            quickest_pass: None,
            runs_once,
            told: runs_once,
            reached: false,
            missed_by: None,
            extra_methods: BTreeSet::new(),
        }
    }

    /// `None` if the test is set aside, or its runs kept breaking.
    pub fn outcome(&mut self, test: u32) -> Result<Option<Outcome>> {
        self.bench.try_unmutated(test)?;
        let (mut least, mut was_hidden) = (Isolation::Shared, false);
        for _ in 0..ATTEMPTS {
            let habits = self.bench.habits(test);
            if habits.set_aside.is_some() {
                break;
            }
            let isolation = habits.isolation(self.isolation.max(least));
            let mutant = (self.mutant.site, self.mutant.variant);
            if isolation == Isolation::Shared && habits.shared_with.contains(&mutant) {
                self.reached = true;
                return Ok(Some(Outcome::Pass));
            }
            let Some((outcome, reached)) = self.run(test, isolation)? else {
                continue;
            };
            if was_hidden && reached {
                self.runs_once = true;
                self.isolation = self.isolation.max(Isolation::Mutant);
            }
            if isolation == Isolation::Shared && !reached {
                // A cached value hides the mutant, or an earlier mutant has spoilt something.
                was_hidden = !outcome.kills();
                if outcome.kills() {
                    self.bench.control(test, isolation)?;
                } else {
                    least = Isolation::Mutant;
                    continue;
                }
            } else if !outcome.kills() {
                if !reached && isolation != Isolation::Jvm {
                    self.missed_by.get_or_insert(test);
                }
                let micros = |test: &u32| self.bench.test(*test).micros;
                self.quickest_pass = self
                    .quickest_pass
                    .into_iter()
                    .chain((isolation == Isolation::Shared).then_some(test))
                    .min_by_key(micros);
                return Ok(Some(outcome));
            } else if self.is_kill(test, isolation, outcome, habits.usual_steps)? {
                return Ok(Some(outcome));
            }
            least = Isolation::Run;
        }
        Ok(None)
    }

    /// Whether the mutant is in code that runs once and leaves its result for later tests. If so,
    /// its further runs share a class loader of their own, as they would in the build. A mutant that
    /// `is_resumed` has been asked before, so only a cheap test is run again for it.
    pub fn turns_out_to_run_once(&mut self, is_resumed: bool) -> Result<bool> {
        let worth = CHEAP_MICROS * if is_resumed { 1 } else { 50 };
        if let Some(test) = self
            .quickest_pass
            .filter(|test| !self.runs_once && self.bench.test(*test).micros <= worth)
        {
            self.runs_once = self
                .run(test, Isolation::Shared)?
                .is_some_and(|(_, reached)| !reached);
            if self.runs_once {
                // The mutant's value is in the shared classes' cache.
                self.bench.runner.new_jvm();
            }
        }
        // The JDK and libraries keep some objects whatever the loader, such as service providers.
        if let Some(test) = self.missed_by.take().filter(|_| !self.reached)
            && let Some((_, true)) = self.run(test, Isolation::Jvm)?
        {
            (self.isolation, self.runs_once, self.told) = (Isolation::Jvm, true, false);
        }
        let newly = self.runs_once && !std::mem::replace(&mut self.told, true);
        if newly {
            self.isolation = self.isolation.max(Isolation::Mutant);
        }
        Ok(newly)
    }

    /// Whether only a new JVM runs the mutant, so that the passes so far are void.
    pub fn needs_own_jvm(&self) -> bool {
        self.isolation == Isolation::Jvm
    }

    fn is_kill(
        &mut self,
        test: u32,
        isolation: Isolation,
        outcome: Outcome,
        usual_steps: u64,
    ) -> Result<bool> {
        let trusted = match isolation {
            Isolation::Shared => self.bench.test(test).micros > CHEAP_MICROS,
            _ => self.bench.habits(test).suits_loader == Some(true),
        };
        if self.confirmed_kill && trusted {
            return Ok(true);
        }
        let was_first_run = self.runs == 1;
        // The limit was too low if the test takes more steps alone than it did in the suite.
        if !self.bench.control(test, isolation)?
            || outcome == Outcome::Timeout
                && self.bench.habits(test).usual_steps > 2 * usual_steps + 100_000
        {
            return Ok(false);
        }
        if self.bench.careful && !self.confirmed_kill && outcome != Outcome::Timeout {
            // Earlier tests in the mutant's loader may have been the cause, and chance may have been.
            let again = if isolation == Isolation::Mutant && !was_first_run {
                Isolation::Run
            } else {
                isolation
            };
            if !self
                .run(test, again)?
                .is_some_and(|(outcome, _)| outcome.kills())
            {
                self.bench.diagnose(test)?;
                return Ok(false);
            }
        }
        self.confirmed_kill = true;
        Ok(true)
    }

    /// The outcome and whether the mutant was reached, unless the run broke.
    fn run(&mut self, test: u32, isolation: Isolation) -> Result<Option<(Outcome, bool)>> {
        let run = self.bench.run(Some(self.mutant), test, isolation)?;
        let usual = &self.bench.test(test).methods;
        self.extra_methods.extend(
            run.methods
                .iter()
                .filter(|method| usual.binary_search(method).is_err()),
        );
        self.runs += usize::from(isolation == Isolation::Mutant);
        self.reached |= run.reached;
        if run.outcome.is_none() {
            log::debug!(
                "{} broke under {}: {}",
                self.bench.test(test).id(),
                self.mutant.id,
                run.message
            );
            self.bench.runner.new_jvm();
        }
        Ok(run.outcome.map(|outcome| (outcome, run.reached)))
    }
}
