//! One worker's runs, and what all workers have learnt about how each test behaves unmutated.

use super::runner::{Loader, Order, Run, Runner};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use witness_base::error::Result;
use witness_mutate::Mutant;
use witness_probe::Analysis;
use witness_probe::Test;

/// Why a test is set aside, if no run can be relied on to show it again.
pub const FLAKY: &str = "fails only sometimes";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
pub enum Isolation {
    /// Classes that earlier runs have used.
    #[default]
    Shared,
    /// Classes loaded for this mutant.
    Mutant,
    /// Classes loaded for this run.
    Run,
    Jvm,
}

#[derive(Default, Clone)]
pub struct Habits {
    tried: bool,
    needs: Isolation,
    /// Whether it passes in a class loader of ours, once that is known.
    pub suits_loader: Option<bool>,
    /// Set once it has failed unmutated, in case running it without the Platform was the cause.
    needs_platform: bool,
    pub usual_steps: u64,
    /// How it fails on unmutated code. What it did under any mutant is then void.
    pub set_aside: Option<String>,
    /// The mutants, as site and variant, that shared both its unmutated runs.
    pub shared_with: Vec<(u32, u8)>,
}

impl Habits {
    pub fn of(test: &Test) -> Self {
        Self {
            usual_steps: test.steps + test.set_up_steps,
            ..Self::default()
        }
    }

    pub fn isolation(&self, least: Isolation) -> Isolation {
        match least.max(self.needs) {
            Isolation::Mutant | Isolation::Run if self.suits_loader == Some(false) => {
                Isolation::Jvm
            }
            isolation => isolation,
        }
    }
}

/// Shared by the workers.
pub struct Knowledge {
    pub tests: Vec<Habits>,
    /// Methods that a test entered at first and not when it ran again: their results are cached.
    pub run_once_methods: BTreeSet<u32>,
}

pub struct Bench<'a> {
    pub runner: Runner<'a>,
    pub analysis: &'a Analysis,
    /// Whether tests are tried unmutated before they are used, and kills must repeat.
    pub careful: bool,
    pub shared: Arc<Mutex<Knowledge>>,
}

impl<'a> Bench<'a> {
    pub fn test(&self, test: u32) -> &'a Test {
        &self.analysis.probed.tests[test as usize]
    }

    pub fn knowledge(&self) -> MutexGuard<'_, Knowledge> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn habits(&self, test: u32) -> Habits {
        self.knowledge().tests[test as usize].clone()
    }

    /// The tests that fail on unmutated code, and how.
    pub fn set_aside(&self) -> Vec<(u32, String)> {
        (0..)
            .zip(&self.knowledge().tests)
            .filter_map(|(test, habits)| Some((test, habits.set_aside.clone()?)))
            .collect()
    }

    fn learn(&self, test: u32, change: impl FnOnce(&mut Habits)) {
        change(&mut self.knowledge().tests[test as usize]);
    }

    /// Runs the test twice without a mutant, if no worker has yet.
    pub fn try_unmutated(&mut self, test: u32) -> Result<()> {
        if !self.careful
            || std::mem::replace(&mut self.knowledge().tests[test as usize].tried, true)
        {
            return Ok(());
        }
        let first = self.run(None, test, Isolation::Shared)?;
        let second = if first.passed() {
            self.run(None, test, Isolation::Shared)?
        } else {
            first.clone()
        };
        if !second.passed() {
            return self.diagnose(test);
        }
        let both = (first.agreed.iter()).filter(|mutant| second.agreed.contains(mutant));
        self.learn(test, |habits| habits.shared_with = both.copied().collect());
        let table = &self.analysis.mutation.table;
        let earlier = first
            .methods
            .iter()
            .chain(&self.test(test).methods)
            .filter(|method| !table.is_test(**method));
        let once = earlier.filter(|method| {
            !second.methods.contains(method)
                && !self
                    .analysis
                    .probed
                    .coverage
                    .dependencies
                    .is_initialising(**method)
        });
        self.knowledge().run_once_methods.extend(once);
        Ok(())
    }

    /// Whether the test passes unmutated. If not, finds out why.
    pub fn control(&mut self, test: u32, isolation: Isolation) -> Result<bool> {
        let passed = self.run(None, test, isolation)?.passed();
        if !passed {
            self.diagnose(test)?;
        } else if matches!(isolation, Isolation::Mutant | Isolation::Run) {
            self.learn(test, |habits| habits.suits_loader = Some(true));
        }
        Ok(passed)
    }

    /// Replaces the JVM, and finds the least isolation in which the test always passes. If there is
    /// none, the test is set aside.
    pub fn diagnose(&mut self, test: u32) -> Result<()> {
        self.learn(test, |habits| habits.needs_platform = true);
        let alone = self.run(None, test, Isolation::Jvm)?;
        let repeats = if self.test(test).micros < 200_000 {
            8
        } else {
            2
        };
        let mut passes = |isolation, times| {
            (0..times)
                .map(|_| Ok(self.run(None, test, isolation)?.passed()))
                .collect::<Result<Vec<bool>>>()
        };
        let shared = passes(Isolation::Shared, repeats)?;
        let in_loader = passes(
            Isolation::Run,
            if shared.contains(&false) { repeats } else { 1 },
        )?;
        // State that a test leaves may make it fail from then on, but only chance lets it recover.
        let recovers = |results: &[bool]| results.windows(2).any(|two| two == [false, true]);
        let by_chance = recovers(&in_loader) || !alone.passed() && shared.contains(&true);
        let needs = match () {
            () if !alone.passed() || by_chance => None,
            () if !shared.contains(&false) => Some(Isolation::Shared),
            () if !in_loader.contains(&false) => Some(Isolation::Run),
            () => Some(Isolation::Jvm).filter(|_| !recovers(&shared)),
        };
        let needs = if needs == Some(Isolation::Jvm) && passes(Isolation::Jvm, 2)?.contains(&false)
        {
            None
        } else {
            needs
        };
        if needs != Some(Isolation::Shared) {
            self.runner.new_jvm();
        }
        let how = if alone.passed() || by_chance {
            FLAKY.to_owned()
        } else {
            format!("fails when it runs alone: {}", alone.message)
        };
        self.learn(test, |habits| {
            habits.suits_loader = Some(!in_loader.contains(&false));
            habits.needs = habits.needs.max(needs.unwrap_or_default());
            habits.set_aside = habits.set_aside.take().or(needs.is_none().then_some(how));
        });
        Ok(())
    }

    pub fn run(&mut self, mutant: Option<&Mutant>, test: u32, isolation: Isolation) -> Result<Run> {
        let loader = match isolation {
            Isolation::Shared | Isolation::Jvm => Loader::System,
            Isolation::Mutant if mutant.is_none() => Loader::Control,
            Isolation::Mutant => Loader::Mutant,
            Isolation::Run => Loader::Single,
        };
        if isolation == Isolation::Jvm {
            self.runner.new_jvm();
        }
        let Habits {
            usual_steps,
            needs_platform,
            ..
        } = self.habits(test);
        let order = Order {
            mutant,
            test: self.test(test),
            loader,
            usual_steps,
            shortcut: !needs_platform,
        };
        let mut run = self.runner.run(&order)?;
        // A JVM that someone killed says nothing about the test.
        if mutant.is_none() && run.outcome.is_none() {
            run = self.runner.run(&order)?;
        }
        if mutant.is_none() && run.passed() && isolation == Isolation::Shared {
            self.learn(test, |habits| {
                habits.usual_steps = habits.usual_steps.max(run.steps)
            });
        }
        // Classes initialised under a mutant must not serve another.
        if isolation == Isolation::Jvm && mutant.is_some() {
            self.runner.new_jvm();
        }
        Ok(run)
    }
}
