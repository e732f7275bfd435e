//! The steps that every goal starts with: make the mutants, and run the tests once.

use crate::error::Result;
use crate::files;
use crate::host::Host;
use crate::logging::count;
use crate::mutate::{self, Mutant, Mutation, Sources, Wanted};
use crate::options::Options;
use crate::probe::{self, Probed, Reach};
use crate::project::Project;
use crate::results::{self, SourceFile};
use crate::scope::Since;
use crate::timing::Timings;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Default)]
pub struct Analysis {
    pub sources: Vec<SourceFile>,
    /// Holds only the mutants in the run's scope.
    pub mutation: Mutation,
    pub probed: Probed,
    pub fingerprint: u64,
}

/// Why a module has nothing to analyse, with the remedy.
pub struct Empty(pub &'static str);

const NO_SOURCES: Empty = Empty("it has no Java sources. Run WITNESS on a module that has some.");
const NO_TESTS: Empty =
    Empty("it has no tests to run. Add some, or widen targetTests and the build's test includes.");
const NO_MUTANTS: Empty =
    Empty("it has no mutants in scope. Widen targetClasses and mutators, or exclude less.");

impl Analysis {
    /// If `since` leaves nothing to look at, the analysis has no mutants and no test has run.
    pub fn run(
        project: &Project,
        options: &Options,
        wanted: Wanted,
        host: &dyn Host,
        timings: &mut Timings,
    ) -> Result<std::result::Result<Self, Empty>> {
        let mut paths = Sources::find(project)?;
        let classes = probe::test_classes(project, &options.tests)?;
        if paths.main.is_empty() || classes.is_empty() {
            return Ok(Err(if paths.main.is_empty() {
                NO_SOURCES
            } else {
                NO_TESTS
            }));
        }
        let sources = SourceFile::read_all(&paths, project)?;
        let since = options
            .since
            .as_ref()
            .map(|revision| Since::find(revision, &sources, project))
            .transpose()?;
        let unchanged = |sources: Vec<SourceFile>| {
            Ok(Ok(Self {
                fingerprint: results::fingerprint(&sources, &[]),
                sources,
                ..Self::default()
            }))
        };
        if let Some(since) = &since {
            if since.is_empty() {
                return unchanged(sources);
            }
            paths
                .main
                .retain(|path| since.needs(&files::relative(path, &project.base_directory)));
        }

        log::info!("Mutating {}", count(paths.main.len(), "source file"));
        let mut mutation = mutate::run(&paths, project, options, wanted, host, timings)?;
        match &since {
            Some(since) if !since.may_keep(&mutation) && mutation.skipped_files.is_empty() => {
                return unchanged(sources);
            }
            None if mutation.mutants.is_empty() => return Ok(Err(NO_MUTANTS)),
            _ => {}
        }
        log::info!(
            "Running {} once, with probes",
            count(classes.len(), "test class")
        );
        let probed = probe::run(&classes, &mutation, project, options, host)?;
        timings.finish("probe");
        if probed.tests.is_empty() {
            return Ok(Err(NO_TESTS));
        }

        let fingerprint = results::fingerprint(&sources, &mutation.mutants);
        options
            .shard
            .inspect(|shard| shard.keep(&mut mutation.mutants));
        since.inspect(|since| since.keep(&mut mutation, &probed, &sources));
        Ok(Ok(Self {
            sources,
            mutation,
            probed,
            fingerprint,
        }))
    }

    /// The tests that reach the mutant, sorted.
    pub fn reaches(&self, mutant: &Mutant) -> Vec<Reach> {
        if mutant.withdrawn {
            Vec::new()
        } else {
            self.probed.coverage.reaches(mutant.site)
        }
    }
}
