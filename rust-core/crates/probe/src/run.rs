//! Probes each of the module's suites, and gathers the result.

use crate::flow::Flow;
use crate::jvm::{self, ProbedJvm};
use crate::log::Log;
use crate::reads::Reads;
use crate::{Coverage, Test, suite};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::time::Duration;
use witness_base::error::{Result, bail};
use witness_base::logging::{bullets, count};
use witness_base::memory;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::secrets::Secrets;
use witness_jvm::test_jvm::Allowances;
use witness_mutate::Mutation;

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
    /// The time of the slowest test class, with its set-up.
    #[serde(skip)]
    pub slowest_class: Duration,
    /// The Platform's ids of the classes of the failing tests.
    #[serde(skip)]
    pub classes_with_failures: BTreeSet<String>,
    /// What each suite's JVM turned out to need.
    #[serde(skip)]
    pub allowances: Vec<Allowances>,
    /// The classes that tests ran in a form without mutants, so that no survival can be observed.
    #[serde(skip)]
    pub unseen_classes: BTreeSet<String>,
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

/// Runs each suite's `classes` against the instrumented copy. A test that fails is an error, unless
/// the settings or the build say to leave such tests out.
pub fn run(
    classes: &[Vec<String>],
    mutation: &Mutation,
    project: &Project,
    settings: Settings,
    host: &dyn Host,
) -> Result<Probed> {
    let probed = probe_suites(classes, mutation, project, settings, host);
    // These logs hold what the tests handled and printed, which may be secret.
    for log in [project.flow_log(), jvm::probe_log(project)] {
        let _ = std::fs::remove_file(log);
    }
    probed
}

fn probe_suites(
    classes: &[Vec<String>],
    mutation: &Mutation,
    project: &Project,
    settings: Settings,
    host: &dyn Host,
) -> Result<Probed> {
    let mut arguments = jvm::prepare(mutation, project, host)?;
    if settings.notes_reads {
        arguments.extend(Reads::prepare(project)?);
    }
    let mutated = BTreeSet::from_iter(mutation.mutants.iter().map(|it| it.class.as_str()));
    let rewritten = (mutation.table.classes.iter()).filter(|class| class.rewritten);
    let mut probed = Probed {
        unseen_classes: rewritten.map(|class| class.name.clone()).collect(),
        ..Probed::default()
    };
    warn_unseen(
        &probed.unseen_classes,
        "The build changes",
        "after javac, as a weaver or an enhancer does",
    );
    let (mut log, mut next_scope) = (Log::default(), 0);
    for (number, (suite, classes)) in project.suites().zip(classes).enumerate() {
        let mut jvm = ProbedJvm::new(mutation, suite, arguments.clone(), host);
        if !classes.is_empty() {
            let lenient = settings.skip_failing_tests || suite.ignores_failures;
            let mut pass = suite::probe(&mut jvm, classes, &mutated, lenient, &mut next_scope)?;
            probed
                .failing_tests
                .extend(failing_tests(&pass.log, suite, lenient)?);
            probed.slowest_class = probed.slowest_class.max(pass.slowest_class);
            let missed = BTreeSet::from_iter(pass.missed);
            warn_unseen(
                &missed,
                "A class loader or a library has its own form of",
                "for some tests",
            );
            probed.unseen_classes.extend(missed);
            let earlier = BTreeSet::from_iter(log.tests.iter().map(Test::id));
            for test in &mut pass.log.tests {
                test.place.suite = number;
                if earlier.contains(&test.id()) {
                    test.method += &format!("[{}]", suite.suite_name);
                }
            }
            log.append(pass.log);
        }
        probed.allowances.push(jvm.launch.allowances);
    }
    probed.heap_bytes = log.heap_bytes;
    let class_id = |test: &u32| log.tests[*test as usize].place.class_id.clone();
    probed.classes_with_failures = log.failures.keys().map(class_id).collect();
    (probed.tests, probed.coverage) = Coverage::build(log, &mutation.table, mutation.sites);
    memory::release_freed();
    probed.flow = Flow::analyse(
        project,
        mutation,
        &probed.coverage.owners,
        probed.tests.len(),
    )?;
    if settings.notes_reads {
        probed.reads = Reads::collect(project)?;
    }
    Ok(probed)
}

/// Names the tests that failed. Unless `lenient`, it is an error if there are any.
fn failing_tests(log: &Log, suite: &Project, lenient: bool) -> Result<Vec<String>> {
    let (failures, secrets) = (log.failed(), Secrets::of(suite));
    let number = count(failures.len(), "test");
    let list =
        bullets((failures.iter()).map(|(test, why)| format!("{test}: {}", secrets.mask(why))));
    if !failures.is_empty() && !lenient {
        bail!(
            TestsFailed,
            "{number} failed with no mutant on. If they fail in your build too, fix them. If they pass there, WITNESS lacks something that the build gives them, such as a server that it starts or an order of classes. Leave them out with excludedTestClasses or skipFailingTests:{list}"
        );
    } else if !failures.is_empty() {
        log::warn!("Leaving out {number} that failed with no mutant on:{list}");
    }
    Ok(failures.into_iter().map(|(test, _)| test).collect())
}

fn warn_unseen(classes: &BTreeSet<String>, who: &str, how: &str) {
    if !classes.is_empty() {
        log::warn!(
            "{who} {} {how}. That form has no mutants, so those that no test kills are unknown:{}",
            count(classes.len(), "class"),
            bullets(classes.iter().cloned())
        );
    }
}
