//! Runs the test classes with the probes on, retries those that fail, and gathers the result.

use crate::flow::Flow;
use crate::jvm::ProbedJvm;
use crate::log::Log;
use crate::reads::Reads;
use crate::{Coverage, Test};
use serde::{Deserialize, Serialize};
use witness_base::error::{Result, bail};
use witness_base::{logging, memory};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_mutate::Mutation;

/// A flow log above this size is deleted once it has been analysed, to save disk space.
const MAX_KEPT_BYTES: u64 = 1 << 20;

/// All that the probed run measured.
#[derive(Serialize, Deserialize, Default)]
pub struct Probed {
    /// The tests that passed, sorted by id.
    pub tests: Vec<Test>,
    pub failing_tests: Vec<String>,
    pub coverage: Coverage,
    pub flow: Flow,
    /// The size of the test JVM's heap at the end of the run.
    pub heap_bytes: u64,
    /// It is empty unless [`Settings::notes_reads`] is on.
    #[serde(skip)]
    pub reads: Reads,
}

#[derive(Clone, Copy)]
pub struct Settings {
    /// Whether a test that fails is left out, rather than ending the run.
    pub skip_failing_tests: bool,
    pub notes_reads: bool,
}

/// Runs the test classes against the instrumented copy. A test that fails is an error, unless
/// `skip_failing_tests` or the build says to leave such tests out.
pub fn run(
    classes: &[Vec<String>],
    mutation: &Mutation,
    project: &Project,
    settings: Settings,
    host: &dyn Host,
) -> Result<Probed> {
    let classes = &classes[0];
    let noting = settings.notes_reads.then(|| Reads::prepare(project));
    let lenient = settings.skip_failing_tests || project.ignores_failures;
    let jvm = ProbedJvm::new(
        mutation,
        project,
        noting.transpose()?.unwrap_or_default(),
        host,
    )?;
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
        log::warn!("Leaving out {number} that failed with no mutant on:{list}");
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
        reads: (settings.notes_reads.then(|| Reads::collect(project)))
            .transpose()?
            .unwrap_or_default(),
    })
}

/// Runs each failed class again in a JVM of its own, since some builds give it one, or run classes
/// in another order. Unless `lenient`, a class that fails again ends the run, so the others are not
/// tried.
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
        log::info!(
            "{} failed after others, and passed in a JVM of its own:{}",
            logging::count(recovered.len(), "test class"),
            logging::bullets(recovered)
        );
    }
    Ok(())
}
