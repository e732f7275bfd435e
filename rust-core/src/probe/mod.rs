//! The one run of the tests, with every site measuring what its mutants would have done.

mod coverage;
mod log;
mod seen;
mod selection;
mod table;
mod uses;

use crate::error::{FileContext, Result, bail};
use crate::files;
use crate::flow::Flow;
use crate::host::Host;
use crate::logging::{self, Progress};
use crate::mutate::Mutation;
use crate::options::Options;
use crate::project::Project;
use crate::worker::{Launch, Reply, Worker};
pub use coverage::{Coverage, Phase, Reach};
pub use seen::{Infection, Seen};
pub use selection::test_classes;
use serde::{Deserialize, Serialize};
pub use table::{Access, AccessKind, Class, ClassTable, Method};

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
    options: &Options,
    host: &dyn Host,
) -> Result<Probed> {
    let path = project.work_directory.join("probes");
    run_jvm(classes, mutation, &path, project, host)?;
    let log = log::Log::read(&std::fs::read(&path).reading(&path)?)
        .ok_or("it is cut short")
        .reading(&path)?;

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
    if !failures.is_empty() && !options.skip_failing_tests && !project.ignores_failures {
        bail!(
            "{number} failed with no mutant on. Fix them, or leave them out with excludedTestClasses or skipFailingTests:{list}"
        );
    } else if !failures.is_empty() {
        ::log::warn!("Leaving out {number} that failed with no mutant on:{list}");
    }
    let heap_bytes = log.heap_bytes;
    let (tests, coverage) = Coverage::build(log, &mutation.table, mutation.sites);
    Ok(Probed {
        flow: Flow::follow(project, mutation, &coverage.owners, tests.len())?,
        tests,
        failing_tests: failures.into_iter().map(|(test, _)| test).collect(),
        coverage,
        heap_bytes,
    })
}

fn run_jvm(
    classes: &[String],
    mutation: &Mutation,
    log_path: &std::path::Path,
    project: &Project,
    host: &dyn Host,
) -> Result<()> {
    let table = project.work_directory.join("sites");
    let mut bytes = [mutation.table.methods.len() as u32, mutation.sites]
        .map(u32::to_be_bytes)
        .concat();
    bytes.extend(
        seen::tracked_variants(&mutation.mutants, mutation.sites)
            .into_iter()
            .flat_map(u16::to_be_bytes),
    );
    files::write(&table, &bytes)?;

    let launch = Launch {
        project,
        jar: project.probed_jar(),
        name: "probe".into(),
        arguments: vec![format!("-Dwitness.siteTable={}", table.display())],
    };
    let mut worker = Worker::start(&launch)?;
    worker.send(
        [
            "probe",
            &log_path.to_string_lossy(),
            &project.flow_log().to_string_lossy(),
        ]
        .into_iter()
        .chain(classes.iter().map(String::as_str)),
    );
    let mut progress = Progress::new("test classes", classes.len());
    let mut started: usize = 0;
    loop {
        let cause = match worker.receive(None, host)? {
            Reply::Fields(fields) if fields[0] == "done" => break,
            Reply::Fields(fields) if fields[0] == "class" => {
                progress.reached(started);
                started += 1;
                continue;
            }
            Reply::Fields(fields) => fields.join(": "),
            Reply::Exited(status) => format!("{status}{}", worker.last_words()),
            Reply::Silent => continue,
        };
        let log = launch.log().display().to_string();
        match started.checked_sub(1) {
            Some(last) => bail!(
                "The test JVM stopped in {} ({cause}). If that class calls System.exit or exhausts memory, leave it out with excludedTestClasses. See {log}.",
                classes[last]
            ),
            None => bail!(
                "The test JVM did not start ({cause}). Check the build's JVM arguments for tests. See {log}."
            ),
        }
    }
    worker.let_exit();
    Ok(())
}
