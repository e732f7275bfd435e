//! Decides a pair. A failure counts as a kill only if the same test passes without the mutant, and
//! a pass counts only if the mutated code had its chance to run.

use super::runner::{Loader, Run, Runner};
use crate::analysis::Analysis;
use crate::error::Result;
use crate::matrix::Outcome;
use crate::mutate::Mutant;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Beyond a mutant's first kill, only tests quicker than this are checked again without it.
const CHEAP_MICROS: u64 = 20_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
enum Isolation {
    /// Classes that earlier runs have used.
    #[default]
    Shared,
    /// Classes loaded for this mutant.
    Mutant,
    /// Classes loaded for this run.
    Run,
    Jvm,
}

/// What the workers have learnt about a test.
#[derive(Default, Clone)]
struct Habits {
    needs: Isolation,
    /// Whether it passes in a class loader of ours, once that is known.
    suits_loader: Option<bool>,
    /// Set once it has failed unmutated, in case running it without the Platform was the cause.
    needs_platform: bool,
    usual_steps: u64,
    set_aside: Option<String>,
}

/// Shared by the workers.
pub struct Knowledge(Vec<Mutex<Habits>>);

impl Knowledge {
    pub fn new(analysis: &Analysis) -> Self {
        let habits = analysis.probed.tests.iter().map(|test| Habits { usual_steps: test.steps + test.set_up_steps, ..Habits::default() });
        Self(habits.map(Mutex::new).collect())
    }

    /// The tests that fail on unmutated code, and how. What they did under any mutant is void.
    pub fn set_aside(&self) -> Vec<(u32, String)> {
        (0..self.0.len() as u32).filter_map(|test| Some((test, self.of(test).set_aside.clone()?))).collect()
    }

    fn of(&self, test: u32) -> MutexGuard<'_, Habits> {
        self.0[test as usize].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The runs of one mutant on one worker.
pub struct Judge<'a, 'r> {
    runner: &'a mut Runner<'r>,
    analysis: &'a Analysis,
    knowledge: &'a Knowledge,
    mutant: &'a Mutant,
    isolation: Isolation,
    confirmed_kill: bool,
}

impl<'a, 'r> Judge<'a, 'r> {
    pub fn new(runner: &'a mut Runner<'r>, analysis: &'a Analysis, knowledge: &'a Knowledge, mutant: &'a Mutant) -> Self {
        runner.new_loader();
        let isolation = if analysis.probed.coverage.runs_in_initialiser(mutant.site) { Isolation::Mutant } else { Isolation::Shared };
        Self { runner, analysis, knowledge, mutant, isolation, confirmed_kill: false }
    }

    /// `None` if the test is set aside, or its runs kept breaking.
    pub fn outcome(&mut self, test: u32) -> Result<Option<Outcome>> {
        let mut least = Isolation::Shared;
        for _attempt in 0..5 {
            let habits = self.knowledge.of(test).clone();
            if habits.set_aside.is_some() {
                break;
            }
            let isolation = match self.isolation.max(habits.needs).max(least) {
                Isolation::Mutant | Isolation::Run if habits.suits_loader == Some(false) => Isolation::Jvm,
                isolation => isolation,
            };
            let run = self.run(Some(self.mutant), test, isolation)?;
            let Some(outcome) = run.outcome else {
                log::debug!("{} broke under {}: {}", self.analysis.probed.tests[test as usize].id(), self.mutant.id, run.message);
                self.runner.new_jvm();
                continue;
            };
            if isolation == Isolation::Shared && !run.reached {
                // A cached value hides the mutant, or an earlier one has spoilt something.
                if outcome.kills() {
                    self.control(test, isolation)?;
                }
                least = Isolation::Run;
            } else if !outcome.kills() || self.is_kill(test, isolation, outcome, habits.usual_steps)? {
                return Ok(Some(outcome));
            } else {
                least = Isolation::Run;
            }
        }
        Ok(None)
    }

    fn is_kill(&mut self, test: u32, isolation: Isolation, outcome: Outcome, usual_steps: u64) -> Result<bool> {
        let is_dear = self.analysis.probed.tests[test as usize].micros > CHEAP_MICROS;
        let checked = isolation != Isolation::Shared && self.knowledge.of(test).suits_loader == Some(true);
        if !(self.confirmed_kill && (checked || is_dear && isolation == Isolation::Shared)) && !self.control(test, isolation)? {
            return Ok(false);
        }
        // The limit was too low if the test takes more steps alone than it did in the suite.
        let fair = outcome != Outcome::Timeout || self.knowledge.of(test).usual_steps <= 2 * usual_steps + 100_000;
        self.confirmed_kill |= fair;
        Ok(fair)
    }

    /// Whether the test passes unmutated. If not, finds out why and remembers it.
    fn control(&mut self, test: u32, isolation: Isolation) -> Result<bool> {
        if self.run(None, test, isolation)?.passed() {
            if matches!(isolation, Isolation::Mutant | Isolation::Run) {
                self.knowledge.of(test).suits_loader = Some(true);
            }
            return Ok(true);
        }
        self.knowledge.of(test).needs_platform = true;
        let alone = self.run(None, test, Isolation::Jvm)?;
        if !alone.passed() {
            self.knowledge.of(test).set_aside = Some(format!("fails when it runs alone: {}", alone.message));
            return Ok(false);
        }
        if isolation == Isolation::Jvm {
            self.knowledge.of(test).set_aside = Some("fails only sometimes".into());
        } else if !self.run(None, test, Isolation::Shared)?.passed() {
            self.knowledge.of(test).needs = Isolation::Run;
        }
        let suits_loader = self.run(None, test, Isolation::Run)?.passed();
        self.knowledge.of(test).suits_loader = Some(suits_loader);
        Ok(false)
    }

    fn run(&mut self, mutant: Option<&Mutant>, test: u32, isolation: Isolation) -> Result<Run> {
        let loader = match isolation {
            Isolation::Shared | Isolation::Jvm => Loader::System,
            Isolation::Mutant if mutant.is_none() => Loader::Control,
            Isolation::Mutant | Isolation::Run => Loader::Fresh,
        };
        let renew = |runner: &mut Runner| match isolation {
            Isolation::Run => runner.new_loader(),
            Isolation::Jvm => runner.new_jvm(),
            _ => {}
        };
        renew(self.runner);
        let Habits { usual_steps, needs_platform, .. } = self.knowledge.of(test).clone();
        let run = self.runner.run(mutant, &self.analysis.probed.tests[test as usize], loader, usual_steps, !needs_platform)?;
        log::trace!("{isolation:?} run of test {test} under {:?}: {run:?}", mutant.map(|mutant| &mutant.id));
        if mutant.is_none() && run.passed() && isolation == Isolation::Shared {
            self.knowledge.of(test).usual_steps = usual_steps.max(run.steps);
        }
        // Classes initialised under a mutant, or without one, must not serve the other case.
        if isolation == Isolation::Run || mutant.is_some() {
            renew(self.runner);
        }
        Ok(run)
    }
}
