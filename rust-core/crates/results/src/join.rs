//! Joins the stored results of shards and modules into one, for the `report` goal.

use super::merge::{self, Contribution};
use crate::shard;
use crate::storage::EXTENSION;
use crate::{ModuleMutants, MutantResult, Results};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use witness_base::error::{Error, ErrorKind, Result, bail};
use witness_base::files;
use witness_base::logging::bullets;
use witness_base::source::SourceFile;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_mutate::SkippedFile;
use witness_probe::Test;

/// Joins the results found in or below `inputs`, with paths relative to the folder of `project`. An
/// upstream module that has no results of its own counts only if it lies below that folder, or if
/// one of `folders` lies in it.
pub fn join(
    inputs: &[PathBuf],
    folders: &[PathBuf],
    project: &Project,
    host: &dyn Host,
) -> Result<Results> {
    let mut paths = BTreeSet::new();
    for input in inputs {
        paths.extend(if input.is_file() {
            vec![input.clone()]
        } else {
            files::find(input, EXTENSION)?
        });
    }
    let mut modules: BTreeMap<String, Vec<(String, Results)>> = BTreeMap::new();
    for path in paths {
        let name = files::relative(&path, &project.base_directory);
        let loaded = Results::load(&path).map_err(|why| {
            Error::new(
                ErrorKind::Setup,
                format!("The result {name} {why}. Run its module or shard again."),
            )
        })?;
        if let Some(results) = loaded {
            let shards = modules.entry(results.module.clone()).or_default();
            shards.push((name, results));
        }
    }
    if modules.is_empty() {
        let searched = bullets(inputs.iter().map(|input| input.display().to_string()));
        bail!(
            Setup,
            "There are no results to join. Run predict or verify first, or name their folders with the inputs option. Searched:{searched}"
        );
    }
    modules
        .iter()
        .try_for_each(|(module, shards)| shard::check_complete(module, shards))?;

    let mut joined = Results::default();
    let mut by_module: BTreeMap<String, (Option<ModuleMutants>, Vec<Contribution>)> =
        BTreeMap::new();
    for (module, shards) in modules {
        let (own, contributions) = add_tests(&mut joined, shards);
        by_module.entry(module).or_default().0 = Some(own);
        for (name, upstream) in contributions {
            let entry = by_module.entry(upstream.module.clone()).or_default();
            entry.1.push((name, upstream));
        }
    }
    let base = &project.base_directory;
    for (module, (own, contributions)) in by_module {
        let folder = files::relative(&project.root_directory.join(&module), base);
        let place = project.resolve(&folder);
        let is_beside = !base.starts_with(&place) && folders.iter().any(|f| f.starts_with(&place));
        if own.is_some() || place.starts_with(base) || is_beside {
            let merged = merge::merge(own, contributions, &folder, project, host);
            add_mutants(&mut joined, merged, &folder);
        }
    }
    joined.failing_tests.sort();
    joined.failing_tests.dedup();
    Ok(joined)
}

/// Adds everything from one module's shards except their sources and mutants. Returns the module's
/// own mutants and those of its upstream modules, with the tests numbered as in `joined`.
fn add_tests(
    joined: &mut Results,
    shards: Vec<(String, Results)>,
) -> (ModuleMutants, Vec<Contribution>) {
    // A test that failed on one machine only is missing from that shard.
    let tests: BTreeMap<String, &Test> = shards
        .iter()
        .flat_map(|(_, shard)| &shard.tests)
        .map(|test| (test.id(), test))
        .collect();
    let first_test = joined.tests.len() as u32;
    joined.tests.extend(tests.values().map(|test| Test {
        methods: Vec::new(),
        ..(*test).clone()
    }));
    let numbers: BTreeMap<String, u32> = tests.into_keys().zip(first_test..).collect();

    let (mut own, mut contributions) = (ModuleMutants::default(), Vec::new());
    for (name, mut shard) in shards {
        let renumbered: Vec<u32> = shard.tests.iter().map(|test| numbers[&test.id()]).collect();
        let mut mutants = shard.take_mutants(0);
        let upstream = shard
            .upstream
            .iter_mut()
            .flat_map(|module| &mut module.mutants);
        for pair in mutants
            .iter_mut()
            .chain(upstream)
            .flat_map(|entry| &mut entry.row)
        {
            pair.test = renumbered[pair.test as usize];
        }
        own.mutants.extend(mutants);
        (own.sources, own.skipped_files) = (shard.sources, shard.skipped_files);
        own.silenced = shard.silenced;
        contributions.extend(
            shard
                .upstream
                .into_iter()
                .map(|module| (name.clone(), module)),
        );

        joined.since = shard.since;
        joined.shared_error = joined.shared_error.or(shard.shared_error);
        joined.verified |= shard.verified;
        joined.matrix.threshold = shard.matrix.threshold;
        joined.failing_tests.extend(shard.failing_tests);
        joined.set_aside.extend(shard.set_aside);
        joined.reused_pairs += shard.reused_pairs;
        for (stage, seconds) in shard.seconds {
            *joined.seconds.entry(stage).or_default() += seconds;
        }
    }
    (own, contributions)
}

/// Adds a module's sources and mutants. If a mutant's id is taken, the module's folder is appended
/// to it, since two modules may have a class of the same name.
fn add_mutants(joined: &mut Results, mut module: ModuleMutants, folder: &str) {
    let path = |own: &str| {
        Path::new(folder)
            .join(own)
            .to_string_lossy()
            .replace('\\', "/")
    };
    let first_file = joined.sources.len() as u32;
    joined
        .sources
        .extend(module.sources.into_iter().map(|file| SourceFile {
            path: path(&file.path),
            ..file
        }));
    joined
        .skipped_files
        .extend(module.skipped_files.into_iter().map(|skipped| SkippedFile {
            file: path(&skipped.file),
            ..skipped
        }));
    joined.silenced += module.silenced;

    let taken: BTreeSet<String> = joined
        .mutants
        .iter()
        .map(|mutant| mutant.id.clone())
        .collect();
    module.mutants.sort_by_key(|MutantResult { mutant, .. }| {
        (
            mutant.file,
            mutant.line,
            mutant.column,
            mutant.site,
            mutant.variant,
        )
    });
    for mut entry in module.mutants {
        entry.mutant.file += first_file;
        if taken.contains(&entry.mutant.id) {
            entry.mutant.id = format!("{}@{folder}", entry.mutant.id);
        }
        joined.push(entry);
    }
}
