//! One thread's runs in its test JVM, and the unmutated runs that fill in the tests' profiles.

use crate::jvm::{Command, Jvm, Loader, Run};
use crate::limits::{Cost, Limits};
use crate::pool::lock;
use crate::profile::{FLAKY, Isolation, Profiles, TestProfile};
use crate::program::Program;
use std::sync::Mutex;
use witness_base::error::Result;
use witness_mutate::Mutant;

/// A diagnosis repeats a test 8 times if it is quicker than this, and otherwise twice.
const QUICK_MICROS: u64 = 200_000;

pub(crate) struct Worker<'a> {
    pub jvm: &'a mut dyn Jvm,
    pub program: &'a Program<'a>,
    /// All workers share the profiles.
    pub profiles: &'a Mutex<Profiles>,
    /// Whether tests run unmutated before their first use, and a mutant's first kill must repeat.
    pub detects_flaky_tests: bool,
}

impl<'a> Worker<'a> {
    /// Reads or changes the test's profile while holding the lock.
    pub(crate) fn profile<T>(&self, test: u32, visit: impl FnOnce(&mut TestProfile) -> T) -> T {
        visit(&mut lock(self.profiles).tests[test as usize])
    }

    /// Runs the test twice without a mutant, unless a worker has done so already.
    pub(crate) fn try_unmutated(&mut self, test: u32) -> Result<()> {
        if !self.detects_flaky_tests
            || self.profile(test, |it| std::mem::replace(&mut it.tried, true))
        {
            return Ok(());
        }
        let isolation = self.profile(test, |it| it.needs);
        let first = self.run(None, test, isolation)?;
        if !first.passed() {
            return self.diagnose(test);
        }
        let second = self.run(None, test, isolation)?;
        if !second.passed() {
            return self.diagnose(test);
        }
        let both = (first.agreed.iter()).filter(|mutant| second.agreed.contains(mutant));
        let initialisers = self.program.library_initialisers(&second.methods);
        self.profile(test, |profile| {
            // Runs that would be in doubt cannot stand for a mutant's.
            if !second.is_stale
                && !self.program.test(test).place.is_coupled
                && initialisers.is_empty()
            {
                profile.shared_with = both.copied().collect();
            }
            profile.library_initialisers = initialisers;
        });
        let is_cached = |method: &&u32| {
            second.methods.binary_search(method).is_err()
                && !self.program.coverage.dependencies.is_initialising(**method)
        };
        let earlier = first.methods.iter().chain(&self.program.test(test).methods);
        let profiles = &mut *lock(self.profiles);
        profiles.cached_methods.extend(earlier.filter(is_cached));
        profiles.warm_up = profiles.warm_up.max(Cost {
            steps: first.steps.saturating_sub(second.steps),
            micros: first.micros.saturating_sub(second.micros),
        });
        Ok(())
    }

    /// Whether the test passes a control run, which has no mutant. A failure is diagnosed.
    pub(crate) fn control(&mut self, test: u32, isolation: Isolation) -> Result<bool> {
        let passed = self.run(None, test, isolation)?.passed();
        if !passed {
            self.diagnose(test)?;
        } else if matches!(isolation, Isolation::Mutant | Isolation::Run) {
            self.profile(test, |it| it.passes_in_loader = Some(true));
        }
        Ok(passed)
    }

    /// Replaces the JVM, and finds the least isolation in which the test always passes. If there is
    /// none, the test is set aside.
    pub(crate) fn diagnose(&mut self, test: u32) -> Result<()> {
        self.profile(test, |it| it.needs_platform = true);
        let is_quick = self.usual(&[test]).micros < QUICK_MICROS;
        let times = if is_quick { 8 } else { 2 };
        let alone = self.find_company(test)?;
        let shared = self.repeat(test, Isolation::Shared, times)?;
        let in_loader = self.repeat(test, Isolation::Run, if all(&shared) { 1 } else { times })?;
        let needs = if recovers(&in_loader) || !alone.passed() && shared.contains(&true) {
            Err(FLAKY.to_owned())
        } else if !alone.passed() {
            Err(format!("fails when it runs alone: {}", alone.message))
        } else if all(&shared) {
            Ok(Isolation::Shared)
        } else if all(&in_loader) {
            Ok(Isolation::Run)
        } else if !recovers(&shared) && all(&self.repeat(test, Isolation::Jvm, 2)?) {
            Ok(Isolation::Jvm)
        } else {
            Err(FLAKY.to_owned())
        };
        if needs != Ok(Isolation::Shared) {
            self.jvm.new_jvm();
        }
        // If a framework cannot run this test twice on the same classes, neither can it the others.
        if needs == Ok(Isolation::Run) && self.program.is_managed(test) {
            for mate in self.program.companies(test).into_iter().take(1).flatten() {
                self.profile(mate, |it| it.needs = it.needs.max(Isolation::Run));
            }
        }
        self.profile(test, |profile| {
            profile.passes_in_loader = Some(all(&in_loader));
            match needs {
                Ok(needs) => profile.needs = profile.needs.max(needs),
                Err(reason) => _ = profile.set_aside.get_or_insert(reason),
            }
        });
        Ok(())
    }

    /// Runs the test in a new JVM. If it fails there, it is tried with its class and then with its
    /// suite, and from then on runs with the first of those that passes.
    fn find_company(&mut self, test: u32) -> Result<Run> {
        let alone = self.run(None, test, Isolation::Jvm)?;
        if alone.passed() || !self.profile(test, |it| it.company.is_empty()) {
            return Ok(alone);
        }
        for company in self.program.companies(test) {
            self.jvm.new_jvm();
            let selected = self.program.class_ids(&company);
            let command = Command {
                test: self.program.test(test),
                ..self.command(None, &company, &selected, Loader::System)
            };
            let run = self.jvm.run(&command)?;
            if run.passed() {
                self.profile(test, |it| it.company = company);
                return Ok(run);
            }
        }
        Ok(alone)
    }

    /// Runs the test several times without a mutant, and tells of each run whether it passed.
    fn repeat(&mut self, test: u32, isolation: Isolation, times: usize) -> Result<Vec<bool>> {
        let passes = |_| Ok(self.run(None, test, isolation)?.passed());
        (0..times).map(passes).collect()
    }

    /// The limits for one run of these tests under a mutant.
    pub(crate) fn limits(&self, tests: &[u32]) -> Limits {
        let mut warm_up = lock(self.profiles).warm_up;
        warm_up.steps += 4 * self.program.coverage.initialiser_steps;
        Limits::under_mutant(self.usual(tests), warm_up)
    }

    fn usual(&self, tests: &[u32]) -> Cost {
        let profiles = lock(self.profiles);
        (tests
            .iter()
            .map(|test| profiles.tests[*test as usize].usual))
        .sum()
    }

    /// A run on the Platform of the `selected` ids, which hold these tests.
    pub(crate) fn command<'c>(
        &self,
        mutant: Option<&'c Mutant>,
        tests: &[u32],
        selected: &'c [String],
        loader: Loader,
    ) -> Command<'c>
    where
        'a: 'c,
    {
        Command {
            mutant,
            test: self.program.test(tests[0]),
            selected,
            loader,
            limits: match mutant {
                Some(_) => self.limits(tests),
                None => Limits::unmutated(self.usual(tests), self.program.slowest_class),
            },
            shortcut: false,
        }
    }

    /// Runs the test, with its company if it needs one.
    pub(crate) fn run(
        &mut self,
        mutant: Option<&Mutant>,
        test: u32,
        isolation: Isolation,
    ) -> Result<Run> {
        let loader = match isolation {
            Isolation::Shared | Isolation::Jvm => Loader::System,
            Isolation::Mutant if mutant.is_none() => Loader::Control,
            Isolation::Mutant => Loader::Mutant,
            Isolation::Run => Loader::Single,
        };
        if isolation == Isolation::Jvm {
            self.jvm.new_jvm();
        }
        let (company, needs_platform) =
            self.profile(test, |it| (it.company.clone(), it.needs_platform));
        let classes = self.program.class_ids(&company);
        let command = Command {
            test: self.program.test(test),
            shortcut: !needs_platform,
            ..match company.is_empty() {
                true => self.command(mutant, &[test], &self.program.test(test).unique_ids, loader),
                false => self.command(mutant, &company, &classes, loader),
            }
        };
        let mut run = self.jvm.run(&command)?;
        // A broken run, as in a JVM that someone killed, says nothing about the test.
        if mutant.is_none() && run.outcome.is_none() {
            run = self.jvm.run(&command)?;
        }
        if mutant.is_none() && run.passed() {
            self.profile(test, |profile| {
                profile.fields.extend(&run.fields);
                if isolation == Isolation::Shared && company.is_empty() {
                    profile.usual.steps = profile.usual.steps.max(run.steps);
                    profile.usual.micros = run.micros;
                }
            });
        }
        // Classes that were initialised under a mutant must not serve another.
        if isolation == Isolation::Jvm && mutant.is_some() {
            self.jvm.new_jvm();
        }
        Ok(run)
    }
}

fn all(passes: &[bool]) -> bool {
    !passes.contains(&false)
}

/// Whether a pass follows a failure. State that a test leaves behind may make it fail from then on,
/// but only a flaky test recovers.
fn recovers(passes: &[bool]) -> bool {
    passes.windows(2).any(|two| two == [false, true])
}
