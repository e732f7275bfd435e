//! The steps that every goal starts with: make the mutants, and run the tests once.

use crate::error::Result;
use crate::host::Host;
use crate::logging::count;
use crate::mutate::{self, Mutant, Mutation, Sources};
use crate::options::Options;
use crate::probe::{self, Probed, Reach};
use crate::project::Project;
use crate::timing::Timings;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Analysis {
    pub mutation: Mutation,
    pub probed: Probed,
}

/// Why a module has nothing to analyse, with the remedy.
pub struct Empty(pub &'static str);

const NO_SOURCES: Empty = Empty("it has no Java sources. Run WITNESS on a module that has some.");
const NO_TESTS: Empty = Empty("it has no tests to run. Add some, or widen targetTests and the build's test includes.");
const NO_MUTANTS: Empty = Empty("it has no mutants in scope. Widen targetClasses and mutators, or exclude less.");

impl Analysis {
    pub fn run(project: &Project, options: &Options, host: &dyn Host, timings: &mut Timings) -> Result<std::result::Result<Self, Empty>> {
        let sources = Sources::find(project)?;
        let classes = probe::test_classes(project, &options.tests)?;
        if sources.main.is_empty() || classes.is_empty() {
            return Ok(Err(if sources.main.is_empty() { NO_SOURCES } else { NO_TESTS }));
        }
        log::info!("Mutating {}", count(sources.main.len(), "source file"));
        let mutation = mutate::run(&sources, project, options, false, host, timings)?;
        if mutation.mutants.is_empty() {
            return Ok(Err(NO_MUTANTS));
        }
        log::info!("Running {} once, with probes for {}", count(classes.len(), "test class"), count(mutation.mutants.len(), "mutant"));
        let probed = probe::run(&classes, &mutation, project, options, host)?;
        timings.finish("probe");
        Ok(if probed.tests.is_empty() { Err(NO_TESTS) } else { Ok(Self { mutation, probed }) })
    }

    /// The tests that reach the mutant, sorted.
    pub fn reaches(&self, mutant: &Mutant) -> Vec<Reach> {
        if mutant.withdrawn { Vec::new() } else { self.probed.coverage.reaches(mutant.site) }
    }
}
