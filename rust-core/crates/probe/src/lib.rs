//! The one run of the tests, with every site measuring what its mutants would have done.

mod analysis;
mod class_dependencies;
mod coverage;
pub mod flow;
mod jvm;
mod log;
mod observation;
mod observations;
mod packed;

use crate::flow::Flow;
pub use analysis::{Analysis, UpstreamModule, fingerprint};
pub use coverage::{Coverage, Phase, Reach};
use jvm::ProbedJvm;
use log::Log;
pub use observation::{Infection, Observation};
use serde::{Deserialize, Serialize};
use witness_base::error::{Result, bail};
use witness_base::{logging, memory};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::table::ClassTable;
use witness_mutate::Mutation;

/// A larger flow log is not worth its room once it has been followed.
const MAX_KEPT_BYTES: u64 = 1 << 20;

/// A test method, with all its parameter sets.
#[derive(Serialize, Deserialize, Default, Clone)]
pub struct Test {
    pub class: String,
    pub method: String,
    /// The class whose source holds the method.
    pub declaring_class: String,
    /// The JUnit Platform's names for it.
    pub unique_ids: Vec<String>,
    pub micros: u64,
    pub steps: u64,
    pub set_up_steps: u64,
    /// Calls of assertions that returned.
    pub assertions: u32,
    pub sites: u32,
    /// The methods of [`ClassTable`] that it entered, through set-up and initialisers too. Sorted.
    pub methods: Vec<u32>,
}

impl Test {
    pub fn id(&self) -> String {
        format!("{}#{}", self.class, self.method)
    }
}

#[derive(Serialize, Deserialize, Default)]
pub struct Probed {
    /// The tests that passed, sorted by id.
    pub tests: Vec<Test>,
    pub failing_tests: Vec<String>,
    pub coverage: Coverage,
    pub flow: Flow,
    pub heap_bytes: u64,
}

pub fn run(
    classes: &[String],
    mutation: &Mutation,
    project: &Project,
    skip_failing_tests: bool,
    host: &dyn Host,
) -> Result<Probed> {
    let lenient = skip_failing_tests || project.ignores_failures;
    let jvm = ProbedJvm::new(mutation, project, host)?;
    let (mut log, failed) = jvm.run(classes, 0)?;
    retry_alone(&jvm, &failed, &mut log, lenient)?;

    let failed_tests = log
        .failures
        .iter()
        .map(|(test, why)| (log.tests[*test as usize].id(), why.clone()));
    let failures: Vec<(String, String)> = log
        .broken_classes
        .iter()
        .cloned()
        .chain(failed_tests)
        .collect();
    let (number, list) = (
        logging::count(failures.len(), "test"),
        logging::bullets(failures.iter().map(|(test, why)| format!("{test}: {why}"))),
    );
    if !failures.is_empty() && !lenient {
        bail!(
            TestsFailed,
            "{number} failed with no mutant on. Fix them, or leave them out with excludedTestClasses or skipFailingTests. If they pass in the build, they need tests of another class to run before or beside them:{list}"
        );
    } else if !failures.is_empty() {
        ::log::warn!("Leaving out {number} that failed with no mutant on:{list}");
    }
    let heap_bytes = log.heap_bytes;
    let (tests, coverage) = Coverage::build(log, &mutation.table, mutation.sites);
    memory::release_freed();
    let flow = Flow::analyse(project, mutation, &coverage.owners, tests.len())?;
    if std::fs::metadata(project.flow_log()).is_ok_and(|file| file.len() > MAX_KEPT_BYTES) {
        let _ = std::fs::remove_file(project.flow_log());
    }
    Ok(Probed {
        flow,
        tests,
        failing_tests: failures.into_iter().map(|(test, _)| test).collect(),
        coverage,
        heap_bytes,
    })
}

/// A class may need a JVM of its own, as some builds give it, or another order than ours. Unless
/// `lenient`, one that fails again ends the run, so the others are not tried.
fn retry_alone(jvm: &ProbedJvm, classes: &[&String], log: &mut Log, lenient: bool) -> Result<()> {
    let (mut recovered, mut scope) = (Vec::new(), log.next_scope());
    for class in classes {
        let (again, failed) = jvm.run(std::slice::from_ref(class), scope)?;
        scope = scope.max(again.next_scope());
        if failed.is_empty() {
            log.replace(class, again);
            recovered.push(class.to_string());
        } else if lenient {
            log.disown(&again);
        } else {
            break;
        }
    }
    if !recovered.is_empty() {
        ::log::info!(
            "{} failed after others, and passed in a JVM of its own:{}",
            logging::count(recovered.len(), "test class"),
            logging::bullets(recovered)
        );
    }
    Ok(())
}

/// The tests and their coverage from one JVM's log. `None` if it is damaged.
pub fn read_log(bytes: &[u8], table: &ClassTable, sites: u32) -> Option<(Vec<Test>, Coverage)> {
    let log = Log::read(bytes).filter(|log| log.fits(table, sites))?;
    Some(Coverage::build(log, table, sites))
}
