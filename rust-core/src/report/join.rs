//! Stores a run's results beside its reports, and joins those of shards and modules.

use crate::error::{Error, Result, bail};
use crate::logging::bullets;
use crate::matrix::Pair;
use crate::mutate::{Mutant, SkippedFile};
use crate::probe::Test;
use crate::project::Project;
use crate::results::{Results, SourceFile};
use crate::{files, store};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const EXTENSION: &str = "witness-results";
const SHARDS: &str = "shards";

pub fn whole_run(project: &Project) -> PathBuf {
    project
        .reports_directory
        .join("all")
        .with_extension(EXTENSION)
}

/// Shards collect in one folder, so that copying their artifacts over each other joins them up.
pub fn keep(results: &Results, project: &Project) -> Result<()> {
    let shards = project.reports_directory.join(SHARDS);
    match results.shard {
        Some(shard) => {
            let _ = std::fs::remove_file(whole_run(project));
            store::write(
                &shards.join(format!("{}-of-{}.{EXTENSION}", shard.number, shard.of)),
                results,
            )
        }
        None => {
            let _ = std::fs::remove_dir_all(shards);
            store::write(&whole_run(project), results)
        }
    }
}

/// Joins the results found in or below `inputs`. Paths become relative to `project`'s folder.
pub fn run(inputs: &[PathBuf], project: &Project) -> Result<Results> {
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
        let part: Option<Results> = store::read(&path).map_err(|why| {
            Error(format!(
                "The result {name} {why}. Run its module or shard again."
            ))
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
            "There are no results to join. Run predict or verify first, or name their folders with the inputs option. Searched:{searched}"
        );
    }
    modules
        .iter()
        .try_for_each(|(module, parts)| check(module, parts))?;

    let mut joined = Results::default();
    let several = modules.len() > 1;
    for (module, parts) in modules {
        let folder = files::relative(
            &project.root_directory.join(&module),
            &project.base_directory,
        );
        add_module(
            &mut joined,
            parts.into_iter().map(|(_, part)| part).collect(),
            &folder,
            several,
        );
    }
    Ok(joined)
}

fn check(module: &str, parts: &[(String, Results)]) -> Result<()> {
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
        parts
            .iter()
            .filter(|(_, other)| other.fingerprint == part.fingerprint)
            .count()
    };
    let Some(usual) = parts.iter().rev().max_by_key(|(_, part)| agreeing(part)) else {
        return Ok(());
    };
    let mut seen: BTreeMap<u32, &(String, Results)> = BTreeMap::new();
    for entry in parts {
        let (this, other) = (describe(entry), describe(usual));
        if entry.1.fingerprint != usual.1.fingerprint || entry.1.since != usual.1.since {
            bail!(
                "Cannot join the results{module}: {this} was made from other sources or options than {other}. Run it again, or delete it."
            );
        }
        if count_of(&entry.1) != count_of(&usual.1) {
            bail!(
                "Cannot join the results{module}: {this} is from another split than {other}. Delete one of them."
            );
        }
        if let Some(earlier) = seen.insert(entry.1.shard.map_or(1, |shard| shard.number), entry) {
            bail!(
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
            "Cannot join the results{module}: shard {} is missing. Run it, or add its folder to the inputs option.",
            missing.join(", ")
        );
    }
    Ok(())
}

/// With `several` modules, ids take the module's folder, since two may have a class of one name.
fn add_module(joined: &mut Results, parts: Vec<Results>, folder: &str, several: bool) {
    let path = |own: &str| {
        Path::new(folder)
            .join(own)
            .to_string_lossy()
            .replace('\\', "/")
    };
    let (first_file, first_test) = (joined.sources.len() as u32, joined.tests.len() as u32);
    joined
        .sources
        .extend(parts[0].sources.iter().map(|file| SourceFile {
            path: path(&file.path),
            ..file.clone()
        }));
    joined
        .skipped_files
        .extend(parts[0].skipped_files.iter().map(|skipped| SkippedFile {
            file: path(&skipped.file),
            ..skipped.clone()
        }));
    joined.silenced += parts[0].silenced;
    joined.since = parts[0].since.clone();

    // A test that failed on one machine only is missing from that shard.
    let tests: BTreeMap<String, &Test> = parts
        .iter()
        .flat_map(|part| &part.tests)
        .map(|test| (test.id(), test))
        .collect();
    joined.tests.extend(tests.values().map(|test| Test {
        methods: Vec::new(),
        ..(*test).clone()
    }));
    let numbers: BTreeMap<String, u32> = tests.into_keys().zip(first_test..).collect();
    let taken: BTreeSet<String> = joined
        .mutants
        .iter()
        .map(|mutant| mutant.id.clone())
        .collect();

    let mut entries = Vec::new();
    for part in parts {
        let renumbered: Vec<u32> = part.tests.iter().map(|test| numbers[&test.id()]).collect();
        for (((mutant, row), verdict), reasons) in part
            .mutants
            .into_iter()
            .zip(part.matrix.rows)
            .zip(part.verdicts)
            .zip(part.reasons)
        {
            let id = if several && taken.contains(&mutant.id) {
                format!("{}@{folder}", mutant.id)
            } else {
                mutant.id.clone()
            };
            let row: Vec<Pair> = row
                .into_iter()
                .map(|pair| Pair {
                    test: renumbered[pair.test as usize],
                    ..pair
                })
                .collect();
            entries.push((
                Mutant {
                    id,
                    file: first_file + mutant.file,
                    ..mutant
                },
                row,
                verdict,
                reasons,
            ));
        }
        joined.drift = joined.drift.or(part.drift);
        joined.verified |= part.verified;
        joined.matrix.threshold = part.matrix.threshold;
        joined.failing_tests.extend(part.failing_tests);
        joined.set_aside.extend(part.set_aside);
        joined.reused_pairs += part.reused_pairs;
        part.seconds
            .into_iter()
            .for_each(|(step, seconds)| *joined.seconds.entry(step).or_default() += seconds);
    }
    joined.failing_tests.sort();
    joined.failing_tests.dedup();
    entries.sort_by_key(|(mutant, ..)| {
        (
            mutant.file,
            mutant.line,
            mutant.column,
            mutant.site,
            mutant.variant,
        )
    });
    for (mutant, row, verdict, reasons) in entries {
        joined.mutants.push(mutant);
        joined.matrix.rows.push(row);
        joined.verdicts.push(verdict);
        joined.reasons.push(reasons);
    }
}
