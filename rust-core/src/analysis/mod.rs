//! The steps that every goal starts with: make the mutants, and run the tests once.

mod since;
mod spans;

use crate::describe::host::Host;
use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::describe::source::SourceFile;
use crate::describe::upstream::Upstream;
use crate::mutate::{self, Module, Mutant, Mutation, SkippedFile, Sources, Wanted};
use crate::probe::{self, Probed, Reach};
use crate::support::error::Result;
use crate::support::logging::count;
use crate::support::timing::Timings;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use since::Since;
pub use spans::{Span, spans};
use std::ops::Range;
use xxhash_rust::xxh3::Xxh3;

#[derive(Serialize, Deserialize, Default)]
pub struct Analysis {
    /// The main sources, the tests, and then the main sources of the guests.
    pub sources: Vec<SourceFile>,
    /// Holds only the mutants in the run's scope.
    pub mutation: Mutation,
    pub probed: Probed,
    pub fingerprint: u64,
    #[serde(skip)]
    pub guests: Vec<Guest>,
}

/// An upstream module that takes part in an analysis.
pub struct Guest {
    pub project: Project,
    /// Its places in [`Analysis::sources`].
    pub sources: Range<usize>,
    /// Its places in [`Mutation::mutants`].
    pub mutants: Range<usize>,
    pub skipped_files: Vec<SkippedFile>,
    pub silenced: usize,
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
        let paths = Sources::find(project)?;
        let upstream = if wanted.upstream {
            upstream_sources(project)?
        } else {
            Vec::new()
        };
        if paths.main.is_empty() && upstream.is_empty() {
            return Ok(Err(NO_SOURCES));
        }
        let classes = probe::test_classes(project, &options.tests)?;
        if classes.is_empty() {
            return Ok(Err(if paths.main.is_empty() {
                NO_SOURCES
            } else {
                NO_TESTS
            }));
        }
        let mut modules = vec![Module::read(&paths, project, options, project, host)?];
        for (other, paths) in &upstream {
            modules.push(Module::read(
                paths,
                &other.project,
                &other.options,
                project,
                host,
            )?);
        }
        let mut analysis = Self::of_sources(&modules);
        let projects: Vec<&Project> = modules.iter().map(|module| module.project).collect();
        let since = options
            .since
            .as_ref()
            .map(|revision| Since::find(revision, &analysis.sources, &projects, host))
            .transpose()?;
        if since.as_ref().is_some_and(Since::is_empty) {
            return Ok(Ok(analysis));
        }
        let mut taken = FxHashSet::default();
        for module in &mut modules {
            module.main.retain(|source| {
                since.as_ref().is_none_or(|since| since.needs(&source.name))
                    && taken.insert(source.name.clone())
            });
        }

        announce(&modules);
        let wanted = Wanted {
            probes: true,
            ..wanted
        };
        let mut mutation = mutate::run_all(&modules, wanted, host, timings)?;
        for (guest, omitted) in analysis.guests.iter_mut().zip(mutation.upstream.drain(..)) {
            (guest.skipped_files, guest.silenced) = (omitted.skipped_files, omitted.silenced);
        }
        match &since {
            Some(since) if !since.may_keep(&mutation) => {
                analysis.mutation.skipped_files = mutation.skipped_files;
                return Ok(Ok(analysis));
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

        analysis.fingerprint = fingerprint(&analysis.sources, &mutation.mutants);
        if let Some(shard) = options.shard {
            let shares = by_module(&mutation, &modules)
                .into_iter()
                .flat_map(|range| {
                    let mut own = mutation.mutants[range].to_vec();
                    shard.keep(&mut own, |mutant| &mutant.id);
                    own
                });
            mutation.mutants = shares.collect();
        }
        since.inspect(|since| since.keep(&mut mutation, &probed, &analysis.sources));
        let ranges = by_module(&mutation, &modules).into_iter().skip(1);
        for (guest, mutants) in analysis.guests.iter_mut().zip(ranges) {
            guest.mutants = mutants;
        }
        Ok(Ok(Self {
            mutation,
            probed,
            ..analysis
        }))
    }

    fn of_sources(modules: &[Module]) -> Self {
        let (mut sources, mut guests) = (modules[0].source_files(), Vec::new());
        for module in &modules[1..] {
            let first = sources.len();
            sources.extend(module.source_files());
            guests.push(Guest {
                project: module.project.clone(),
                sources: first..sources.len(),
                mutants: 0..0,
                skipped_files: Vec::new(),
                silenced: 0,
            });
        }
        Self {
            fingerprint: fingerprint(&sources, &[]),
            sources,
            guests,
            ..Self::default()
        }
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

/// The upstream modules that have main sources, with those.
fn upstream_sources(project: &Project) -> Result<Vec<(Upstream, Sources)>> {
    let mut found = Vec::new();
    for other in Upstream::of(project) {
        let mut sources = Sources::find(&other.project)?;
        sources.tests.clear();
        if !sources.main.is_empty() {
            found.push((other, sources));
        }
    }
    Ok(found)
}

fn announce(modules: &[Module]) {
    let files = modules.iter().map(|module| module.main.len());
    let (own, others) = (modules[0].main.len(), files.skip(1).sum::<usize>());
    let more = if others > 0 {
        format!(", and {others} of other modules")
    } else {
        String::new()
    };
    log::info!("Mutating {}{more}", count(own, "source file"));
}

/// The places of each module's mutants.
fn by_module(mutation: &Mutation, modules: &[Module]) -> Vec<Range<usize>> {
    let mut start = 0;
    let range = |module: &Module| {
        let names: FxHashSet<&str> = module.main.iter().map(|source| &*source.name).collect();
        let is_own = |mutant: &Mutant| names.contains(&*mutation.files[mutant.file as usize]);
        let end = start + mutation.mutants[start..].partition_point(is_own);
        std::mem::replace(&mut start, end)..end
    };
    modules.iter().map(range).collect()
}

/// Line endings play no part, so checkouts on different systems agree.
pub fn fingerprint(sources: &[SourceFile], mutants: &[Mutant]) -> u64 {
    let mut hash = Xxh3::new();
    let lines = sources
        .iter()
        .flat_map(|source| std::iter::once(source.path.as_str()).chain(source.text.lines()));
    for text in lines.chain(mutants.iter().map(|mutant| mutant.id.as_str())) {
        hash.update(text.as_bytes());
        hash.update(b"\n");
    }
    hash.digest()
}
