//! A JVM that runs no Java. It keeps static state for each class loader as a real one would, asks a
//! script what each run does, and writes down what it was asked.

use crate::jvm::{Command, Jvm, JvmSetup, Loader, Run};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use witness_base::error::Result;
use witness_mutate::ReducedCopy;
use witness_results::matrix::Outcome;

/// Static fields, by name.
pub(super) type Statics = BTreeMap<&'static str, u32>;

/// One run as a script sees it.
pub(super) struct Call<'a> {
    /// The number of the mutant that is on.
    pub mutant: Option<u32>,
    pub test: u32,
    /// How often this test has run before with the same mutant on, or with none, in any JVM.
    pub repeat: usize,
    pub command: &'a Command<'a>,
    pub setup: &'a JvmSetup,
    /// The state of the classes that the run uses.
    pub classes: &'a mut Statics,
    /// The state that all class loaders of the JVM share.
    pub jdk: &'a mut Statics,
}

/// What all the fake JVMs of a pool were asked.
#[derive(Default)]
pub(super) struct Journal {
    /// `t1` is a run of test 1 with no mutant, and `m0t1` is one under mutant 0. A loader other
    /// than the system's follows, as in `t1@Control`. A `|` stands where a used JVM was replaced.
    pub runs: Vec<String>,
    /// The sites of each reduced copy that was asked for.
    pub compiled: Vec<Vec<u32>>,
    repeats: BTreeMap<(Option<u32>, u32), usize>,
}

type Script<'a> = dyn Fn(&mut Call) -> Result<Run> + Sync + 'a;

pub(super) struct FakeJvm<'a> {
    script: &'a Script<'a>,
    journal: &'a Mutex<Journal>,
    javac_accepts: bool,
    setup: JvmSetup,
    process: Option<Process>,
}

#[derive(Default)]
struct Process {
    jdk: Statics,
    system: Statics,
    control: Statics,
    mutant: Statics,
}

impl<'a> FakeJvm<'a> {
    pub(super) fn boxed(
        script: &'a Script<'a>,
        journal: &'a Mutex<Journal>,
        javac_accepts: bool,
    ) -> Box<dyn Jvm + 'a> {
        Box::new(Self {
            script,
            journal,
            javac_accepts,
            setup: JvmSetup::default(),
            process: None,
        })
    }
}

impl Jvm for FakeJvm<'_> {
    fn run(&mut self, command: &Command) -> Result<Run> {
        let mutant = command.mutant.map(|mutant| mutant.site);
        let test = command.test.unique_ids[0].parse().unwrap();
        if let (Some(site), Some(copy)) = (mutant, &self.setup.reduced) {
            assert!(copy.sites.contains(&site), "the copy lacks site {site}");
        }
        let prefix = mutant.map_or(String::new(), |site| format!("m{site}"));
        let mut journal = self.journal.lock().unwrap();
        journal.runs.push(match command.loader {
            Loader::System => format!("{prefix}t{test}"),
            loader => format!("{prefix}t{test}@{loader:?}"),
        });
        let repeats = journal.repeats.entry((mutant, test)).or_default();
        let repeat = std::mem::replace(repeats, *repeats + 1);
        drop(journal);
        let (process, mut fresh) = (self.process.get_or_insert_default(), Statics::new());
        let mut run = (self.script)(&mut Call {
            mutant,
            test,
            repeat,
            command,
            setup: &self.setup,
            classes: match command.loader {
                Loader::System => &mut process.system,
                Loader::Control => &mut process.control,
                Loader::Mutant => &mut process.mutant,
                Loader::Single => &mut fresh,
            },
            jdk: &mut process.jdk,
        })?;
        if run.methods.is_empty() {
            run.methods.clone_from(&command.test.methods);
        }
        Ok(run)
    }

    fn new_loader(&mut self) {
        if let Some(process) = &mut self.process {
            process.mutant.clear();
        }
    }

    fn new_jvm(&mut self) {
        if self.process.take().is_some() {
            self.journal.lock().unwrap().runs.push("|".into());
        }
    }

    fn change_setup(&mut self, setup: JvmSetup) {
        self.new_jvm();
        self.setup = setup;
    }

    fn compile_reduced_copy(&self, sites: BTreeSet<u32>) -> Result<Option<ReducedCopy>> {
        let listed = sites.iter().copied().collect();
        self.journal.lock().unwrap().compiled.push(listed);
        Ok(self.javac_accepts.then(|| ReducedCopy {
            jar: "reduced.jar".into(),
            sites,
            checked: Default::default(),
            methods: Vec::new(),
        }))
    }
}

/// A run that reaches its mutant, if it has one.
pub(super) fn ends_in(outcome: Outcome) -> Run {
    Run {
        outcome: Some(outcome),
        reached: true,
        message: "expected 1".into(),
        ..Run::default()
    }
}

pub(super) fn pass() -> Run {
    ends_in(Outcome::Pass)
}

pub(super) fn fails_if(fails: bool) -> Run {
    ends_in(if fails { Outcome::Fail } else { Outcome::Pass })
}

/// A run that reads a lazy value from `cache`. Mutant 0 is in the code that computes the value, and
/// a test that `checks` the value fails if the mutant computed it.
pub(super) fn reads_lazy_value(cache: &mut Statics, mutant: Option<u32>, checks: bool) -> Run {
    let is_on = mutant == Some(0);
    let reached = !(is_on && cache.contains_key("lazy"));
    let is_wrong = *cache.entry("lazy").or_insert(is_on.into()) == 1;
    Run {
        reached,
        ..fails_if(checks && is_wrong)
    }
}
