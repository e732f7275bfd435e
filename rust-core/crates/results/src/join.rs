//! Stores a run's results beside its reports, and joins those of shards and modules.

use super::merge::{self, Contribution};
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

/// Joins the results found in or below `inputs`. Paths become relative to `project`'s folder. A
/// module that has no results of its own counts if it is below that, or has one of `folders`.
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
        let part = Results::load(&path).map_err(|why| {
            Error::new(
                ErrorKind::Setup,
                format!("The result {name} {why}. Run its module or shard again."),
            )
        })?;
        part.into_iter().for_each(|part| {
            modules
                .entry(part.module.clone())
                .or_default()
                .push((name.clone(), part))
        });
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
        .try_for_each(|(module, shards)| check(module, shards))?;

    let mut joined = Results::default();
    let mut by_module: BTreeMap<String, (Option<ModuleMutants>, Vec<Contribution>)> =
        BTreeMap::new();
    for (module, shards) in modules {
        let (own, contributions) = add_tests(&mut joined, shards);
        by_module.entry(module).or_default().0 = Some(own);
        for (name, part) in contributions {
            let entry = by_module.entry(part.module.clone()).or_default();
            entry.1.push((name, part));
        }
    }
    let base = &project.base_directory;
    for (module, (own, contributions)) in by_module {
        let folder = files::relative(&project.root_directory.join(&module), base);
        let place = project.resolve(&folder);
        let is_beside = !base.starts_with(&place) && folders.iter().any(|f| f.starts_with(&place));
        if own.is_some() || place.starts_with(base) || is_beside {
            let part = merge::run(own, contributions, &folder, project, host);
            add_mutants(&mut joined, part, &folder);
        }
    }
    joined.failing_tests.sort();
    joined.failing_tests.dedup();
    Ok(joined)
}

fn check(module: &str, shards: &[(String, Results)]) -> Result<()> {
    let module = if module.is_empty() {
        String::new()
    } else {
        format!(" of {module}")
    };
    let describe = |(path, part): &(String, Results)| {
        part.shard
            .map_or(format!("the whole run ({path})"), |shard| {
                format!("shard {shard} ({path})")
            })
    };
    let count_of = |part: &Results| part.shard.map_or(1, |shard| shard.of);
    // The odd one out is the one that most others disagree with.
    let agreeing = |part: &Results| {
        shards
            .iter()
            .filter(|(_, other)| other.fingerprint == part.fingerprint)
            .count()
    };
    let Some(usual) = shards.iter().rev().max_by_key(|(_, part)| agreeing(part)) else {
        return Ok(());
    };
    let mut seen: BTreeMap<u32, &(String, Results)> = BTreeMap::new();
    for entry in shards {
        let (this, other) = (describe(entry), describe(usual));
        if entry.1.fingerprint != usual.1.fingerprint || entry.1.since != usual.1.since {
            bail!(
                Setup,
                "Cannot join the results{module}: {this} was made from other sources or options than {other}. Run it again, or delete it."
            );
        }
        if count_of(&entry.1) != count_of(&usual.1) {
            bail!(
                Setup,
                "Cannot join the results{module}: {this} is from another split than {other}. Delete one of them."
            );
        }
        if let Some(earlier) = seen.insert(entry.1.shard.map_or(1, |shard| shard.number), entry) {
            bail!(
                Setup,
                "Cannot join the results{module}: {this} is repeated, as {}. Delete one of them.",
                earlier.0
            );
        }
    }
    let count = count_of(&usual.1);
    let missing: Vec<String> = (1..=count)
        .filter(|number| !seen.contains_key(number))
        .map(|number| format!("{number}/{count}"))
        .collect();
    if !missing.is_empty() {
        bail!(
            Setup,
            "Cannot join the results{module}: shard {} is missing. Run it, or add its folder to the inputs option.",
            missing.join(", ")
        );
    }
    Ok(())
}

/// Adds all of one module's shards but their sources and mutants. Gives the module's own part and
/// those of its upstream modules, with the tests numbered as in `joined`.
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
        let upstream = shard.upstream.iter_mut().flat_map(|part| &mut part.mutants);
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
        contributions.extend(shard.upstream.into_iter().map(|part| (name.clone(), part)));

        joined.since = shard.since;
        joined.shared_error = joined.shared_error.or(shard.shared_error);
        joined.verified |= shard.verified;
        joined.matrix.threshold = shard.matrix.threshold;
        joined.failing_tests.extend(shard.failing_tests);
        joined.set_aside.extend(shard.set_aside);
        joined.reused_pairs += shard.reused_pairs;
        for (step, seconds) in shard.seconds {
            *joined.seconds.entry(step).or_default() += seconds;
        }
    }
    (own, contributions)
}

/// An id that is taken gets the module's folder, since two modules may have a class of one name.
fn add_mutants(joined: &mut Results, mut part: ModuleMutants, folder: &str) {
    let path = |own: &str| {
        Path::new(folder)
            .join(own)
            .to_string_lossy()
            .replace('\\', "/")
    };
    let first_file = joined.sources.len() as u32;
    joined
        .sources
        .extend(part.sources.into_iter().map(|file| SourceFile {
            path: path(&file.path),
            ..file
        }));
    joined
        .skipped_files
        .extend(part.skipped_files.into_iter().map(|skipped| SkippedFile {
            file: path(&skipped.file),
            ..skipped
        }));
    joined.silenced += part.silenced;

    let taken: BTreeSet<String> = joined
        .mutants
        .iter()
        .map(|mutant| mutant.id.clone())
        .collect();
    part.mutants.sort_by_key(|MutantResult { mutant, .. }| {
        (
            mutant.file,
            mutant.line,
            mutant.column,
            mutant.site,
            mutant.variant,
        )
    });
    for mut entry in part.mutants {
        entry.mutant.file += first_file;
        if taken.contains(&entry.mutant.id) {
            entry.mutant.id = format!("{}@{folder}", entry.mutant.id);
        }
        joined.push(entry);
    }
}
