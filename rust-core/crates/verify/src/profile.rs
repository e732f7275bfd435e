//! What the workers have learnt about how each test behaves without a mutant.

use crate::limits::Cost;
use std::collections::BTreeSet;
use witness_probe::Test;

/// The reason for setting aside a test that both passes and fails on unmutated code.
pub(crate) const FLAKY: &str = "fails only sometimes";

/// How far a run is kept from the state that earlier runs left, from the cheapest to the dearest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
pub(crate) enum Isolation {
    /// The run uses the same classes as earlier runs.
    #[default]
    Shared,
    /// The classes are loaded anew for the mutant.
    Mutant,
    /// The classes are loaded anew for the run.
    Run,
    /// The run has a new JVM.
    Jvm,
}

#[derive(Default, Clone)]
pub(crate) struct TestProfile {
    /// Whether a worker has begun the test's two unmutated runs.
    pub tried: bool,
    /// The least isolation in which the test passes.
    pub needs: Isolation,
    /// Whether the test passes in a class loader of ours, once that is known.
    pub passes_in_loader: Option<bool>,
    /// Whether it has failed unmutated, for which running it without the Platform may be the cause.
    pub needs_platform: bool,
    /// The most steps that the test has taken unmutated, and the time of its latest such run.
    pub usual: Cost,
    /// The tests with which it must run, itself included. It is empty if the test passes alone.
    pub company: Vec<u32>,
    /// The static fields that its unmutated runs found changed, or left changed.
    pub fields: BTreeSet<u32>,
    /// The initialisers that set up a library and whose classes it uses when it runs again.
    pub library_initialisers: Vec<u32>,
    /// How the test fails on unmutated code, if it does. None of its outcomes counts then.
    pub set_aside: Option<String>,
    /// The mutants, as site and variant, that shared both of the test's unmutated runs.
    pub shared_with: Vec<(u32, u8)>,
}

impl TestProfile {
    /// The cheapest isolation that is at least `least`, and in which the test can pass.
    pub(crate) fn isolation(&self, least: Isolation) -> Isolation {
        match least.max(self.needs) {
            Isolation::Mutant | Isolation::Run if self.passes_in_loader == Some(false) => {
                Isolation::Jvm
            }
            isolation => isolation,
        }
    }
}

pub(crate) struct Profiles {
    pub tests: Vec<TestProfile>,
    /// The methods that a test entered at first and not when it ran again, which are cached code.
    pub cached_methods: BTreeSet<u32>,
    /// The most that any test's first run took beyond its second, as for a lazy fixture.
    pub warm_up: Cost,
}

impl Profiles {
    pub(crate) fn new(tests: &[Test]) -> Self {
        let profile = |test: &Test| TestProfile {
            usual: Cost {
                steps: test.steps + test.set_up_steps,
                micros: test.micros,
            },
            ..TestProfile::default()
        };
        Self {
            tests: tests.iter().map(profile).collect(),
            cached_methods: BTreeSet::new(),
            warm_up: Cost::default(),
        }
    }

    /// The tests that fail on unmutated code, each with how it fails.
    pub(crate) fn set_aside(&self) -> Vec<(u32, String)> {
        let tests = (0..).zip(&self.tests);
        tests
            .filter_map(|(test, profile)| Some((test, profile.set_aside.clone()?)))
            .collect()
    }
}
