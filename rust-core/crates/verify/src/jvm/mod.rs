//! What judging and scheduling need from Java. [`ForkedJvm`] is the real thing.

mod forked;
mod protocol;

use crate::limits::Limits;
pub(crate) use forked::ForkedJvm;
use std::collections::BTreeSet;
use std::sync::Arc;
use witness_base::error::Result;
use witness_mutate::{Mutant, ReducedCopy};
use witness_probe::Test;
use witness_results::matrix::Outcome;

/// One worker's test JVM. It starts at the first run, and again after it was stopped or has ended.
pub(crate) trait Jvm: Send {
    /// Runs the tests. An error, such as a cancellation, ends the whole stage.
    fn run(&mut self, command: &Command) -> Result<Run>;

    /// Replaces the classes of [`Loader::Mutant`] with fresh ones.
    fn new_loader(&mut self);

    /// Kills the JVM, so that the next run sees no state that earlier runs left.
    fn new_jvm(&mut self);

    /// Lets the JVM exit, and starts later ones with this setup.
    fn change_setup(&mut self, setup: JvmSetup);

    /// Compiles a copy with only these sites. It is `None` if javac rejects that copy.
    fn compile_reduced_copy(&self, sites: BTreeSet<u32>) -> Result<Option<ReducedCopy>>;
}

/// How a JVM is started, to match the tests at hand.
#[derive(Clone, Default)]
pub(crate) struct JvmSetup {
    /// Whether the JVM has the optimising compiler besides the quick one.
    pub optimised: bool,
    /// A reduced copy takes the place of the instrumented copy with all sites.
    pub reduced: Option<Arc<ReducedCopy>>,
}

/// The class loader whose copy of the project's classes a test runs on.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Loader {
    /// The JVM's own loader, which all mutants share.
    System,
    /// A loader that only ever runs unmutated code.
    Control,
    /// The loader that [`Jvm::new_loader`] made last.
    Mutant,
    /// A loader that is made for this one run.
    Single,
}

/// Asks for one run, which is one request to the test framework.
pub(crate) struct Command<'a> {
    pub mutant: Option<&'a Mutant>,
    /// The test that the run is for, or the first of several. It decides the suite.
    pub test: &'a Test,
    /// The Platform's ids of all that runs: tests, or whole classes.
    pub selected: &'a [String],
    pub loader: Loader,
    pub limits: Limits,
    /// Whether a plain test may run without the JUnit Platform.
    pub shortcut: bool,
}

/// What happened in one run.
#[derive(Clone, Default, PartialEq, Debug)]
pub(crate) struct Run {
    /// The outcome is `None` if the run broke for a reason that is not the mutant's.
    pub outcome: Option<Outcome>,
    /// Whether the mutated code ran.
    pub reached: bool,
    pub steps: u64,
    pub micros: u64,
    /// The id of the test that failed first. It is empty if the failure was no single test's.
    pub failed_test: String,
    /// Why the test failed or the run broke.
    pub message: String,
    /// The sorted numbers of the methods that the test entered.
    pub methods: Vec<u32>,
    /// The mutants, as site and variant, that would have made this same run.
    pub agreed: Vec<(u32, u8)>,
    /// Whether the run read a static field that an earlier run had changed.
    pub is_stale: bool,
    /// The numbers of the static fields that the run found changed, or has left changed.
    pub fields: Vec<u32>,
}

impl Run {
    pub(crate) fn broken(message: String) -> Self {
        Self {
            message,
            ..Self::default()
        }
    }

    pub(crate) fn passed(&self) -> bool {
        self.outcome == Some(Outcome::Pass)
    }
}
