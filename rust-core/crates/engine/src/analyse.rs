//! The stages that every run starts with: make the mutants, and run the tests once with probes.

use crate::{Scope, TestSettings};
use rustc_hash::FxHashSet;
use std::ops::Range;
use witness_base::error::{Error, ErrorKind, Result};
use witness_base::logging::count;
use witness_base::timing::Timings;
use witness_changes::Since;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_mutate::{Module, Mutant, Mutation, Outputs};
use witness_probe::{Analysis, UpstreamModule, fingerprint};

const NO_SOURCES: &str = "it has no Java sources. Run WITNESS on a module that has some.";
const NO_TESTS: &str =
    "it has no tests to run. Add some, or widen targetTests and the build's test includes.";
const NO_MUTANTS: &str =
    "it has no mutants in scope. Widen targetClasses and mutators, or exclude less.";

/// The first of `modules` is the tested one. If `since` leaves nothing to look at, the analysis has
/// no mutants and no test has run.
pub(crate) fn analyse(
    mut modules: Vec<Module>,
    tests: &TestSettings,
    scope: &Scope,
    for_runs: bool,
    host: &dyn Host,
    timings: &mut Timings,
) -> Result<Analysis> {
    let classes = test_classes(&modules, tests)?;
    let mut analysis = of_sources(&modules);
    let projects: Vec<&Project> = modules.iter().map(|module| &module.project).collect();
    let find = |revision| Since::find(revision, &analysis.sources, &projects, host);
    let since = scope.since.as_deref().map(find).transpose()?;
    if since.as_ref().is_some_and(Since::is_empty) {
        return Ok(analysis);
    }
    // A file that two modules compile is mutated as the first one's.
    let mut taken = FxHashSet::default();
    for module in &mut modules {
        module.main.retain(|source| {
            since.as_ref().is_none_or(|since| since.needs(&source.name))
                && taken.insert(source.name.clone())
        });
    }

    announce(&modules);
    let outputs = Outputs {
        for_probes: true,
        for_runs,
        ..Outputs::default()
    };
    let mut mutation = witness_mutate::run(&modules, outputs, host, timings)?;
    let omitted = mutation.omitted_upstream.drain(..);
    for (module, omitted) in analysis.upstream.iter_mut().zip(omitted) {
        module.omitted = omitted;
    }
    match &since {
        Some(since) if !since.may_keep(&mutation) => {
            analysis.mutation.omitted.skipped_files = mutation.omitted.skipped_files;
            return Ok(analysis);
        }
        None if mutation.mutants.is_empty() => return Err(nothing_to_analyse(NO_MUTANTS)),
        _ => {}
    }
    log::info!(
        "Running {} once, with probes",
        count(classes.iter().map(Vec::len).sum(), "test class")
    );
    let project = &modules[0].project;
    let settings = witness_probe::Settings {
        skip_failing_tests: tests.skip_failing,
        notes_reads: for_runs || since.as_ref().is_some_and(Since::has_data),
    };
    let probed = witness_probe::run(&classes, &mutation, project, settings, host)?;
    timings.finish("probe");
    if probed.tests.is_empty() {
        return Err(nothing_to_analyse(NO_TESTS));
    }

    analysis.fingerprint = fingerprint(&analysis.sources, &mutation.mutants);
    if let Some(shard) = scope.shard {
        let share = |range: Range<usize>| {
            let mut own = mutation.mutants[range].to_vec();
            shard.retain_share(&mut own, |mutant| &mutant.id);
            own
        };
        let ranges = by_module(&mutation, &modules).into_iter();
        mutation.mutants = ranges.flat_map(share).collect();
    }
    since.inspect(|since| since.keep(&mut mutation, &probed, &analysis.sources, project));
    let ranges = by_module(&mutation, &modules).into_iter().skip(1);
    for (module, mutants) in analysis.upstream.iter_mut().zip(ranges) {
        module.mutants = mutants;
    }
    Ok(Analysis {
        mutation,
        probed,
        ..analysis
    })
}

/// The test classes of each suite. It is an error if there are none, or no sources for them to test.
fn test_classes(modules: &[Module], tests: &TestSettings) -> Result<Vec<Vec<String>>> {
    let admitted = |suite: &Project| {
        let all = suite.test_classes.iter().cloned();
        Vec::from_iter(all.filter(|class| tests.classes.admits(class)))
    };
    let classes = Vec::from_iter(modules[0].project.suites().map(admitted));
    let has_none = classes.iter().all(Vec::is_empty);
    if modules[0].main.is_empty() && (modules.len() == 1 || has_none) {
        Err(nothing_to_analyse(NO_SOURCES))
    } else if has_none {
        Err(nothing_to_analyse(NO_TESTS))
    } else {
        Ok(classes)
    }
}

fn nothing_to_analyse(reason: &str) -> Error {
    Error::new(ErrorKind::NothingToAnalyse, reason)
}

/// An analysis that has the modules' sources, and no mutants or tests yet.
fn of_sources(modules: &[Module]) -> Analysis {
    let (mut sources, mut upstream) = (modules[0].source_files(), Vec::new());
    for module in &modules[1..] {
        let first = sources.len();
        sources.extend(module.source_files());
        upstream.push(UpstreamModule {
            project: module.project.clone(),
            sources: first..sources.len(),
            mutants: 0..0,
            omitted: Default::default(),
        });
    }
    Analysis {
        fingerprint: fingerprint(&sources, &[]),
        sources,
        upstream,
        ..Analysis::default()
    }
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

/// The indices of each module's mutants.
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
