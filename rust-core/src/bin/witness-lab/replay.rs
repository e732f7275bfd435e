//! Checks `verify` against the truth: each sampled mutant is written into the source, compiled by
//! plain javac, and tested by plain JUnit in a new JVM that has nothing of WITNESS in it.

use crate::subject::{self, Subject};
use crate::verdicts::{self, Row};
use crate::{faults, jdk};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};
use witness_core::error::{Error, FileContext, Result};
use witness_core::project::Project;
use witness_core::{files, probe};

const REPLAYS: usize = 100;
const RUNNER: &str = "integration-tests/src/test/java/dev/witness/it/PlainRun.java";
const DOES_NOT_COMPILE: i32 = 77;
const SECONDS_ALLOWED: &str = "60";

pub fn run(subject: &Subject) -> Result<()> {
    let folder = subject.prepare()?;
    let rows = verdicts::verify(&folder, &[])?;
    let project = subject::describe(&folder)?;
    let scratch = folder.join("target/replay");
    let _ = std::fs::remove_dir_all(&scratch);
    let classpath = std::env::join_paths(
        project
            .engine_classpath
            .iter()
            .chain(&project.test_classpath),
    )
    .reading(&folder)?;
    jdk::run(
        Command::new("javac")
            .args(["-proc:none", "-cp"])
            .arg(&classpath)
            .arg("-d")
            .arg(scratch.join("runner"))
            .arg(RUNNER),
    )?;
    let classes = probe::test_classes(&project, &Default::default())?;

    let (mut agreed, mut uncompilable, mut kinds) = (0, 0, BTreeMap::new());
    let sample = sample(&rows);
    let mut replayed = 0;
    let mut rest = &sample[..];
    while replayed < REPLAYS && !rest.is_empty() {
        let (batch, later) = rest.split_at((REPLAYS - replayed).min(rest.len()));
        let outcomes = batch
            .par_iter()
            .with_max_len(1)
            .map(|row| replay(row, &project, &classes, &scratch))
            .collect::<Result<Vec<_>>>()?;
        for (row, outcome) in batch.iter().zip(outcomes) {
            let Some(killed) = outcome else {
                uncompilable += 1;
                continue;
            };
            replayed += 1;
            *kinds
                .entry(format!("{} {}", row.status, row.evidence))
                .or_insert(0) += 1;
            if killed == (row.status == "killed") {
                agreed += 1
            } else {
                println!("Differs from its replay: {row}")
            }
        }
        rest = later;
    }
    println!(
        "{}: {agreed} of {replayed} replays agree {kinds:?}; {uncompilable} more mutants do not compile as source",
        subject.name
    );
    Ok(())
}

/// Takes one of each kind in turn: by verdict, operator, and whether it is inside a method.
fn sample(rows: &[Row]) -> Vec<&Row> {
    let mut by_id: Vec<&Row> = rows.iter().filter(|row| !row.evidence.is_empty()).collect();
    by_id.sort_by_key(|row| &row.id);
    let mut taken = BTreeMap::new();
    by_id.sort_by_cached_key(|row| {
        let turn = taken
            .entry((
                &row.status,
                &row.evidence,
                &row.operator,
                row.method.is_empty(),
            ))
            .or_insert(0);
        // Kills come round more often, as they are most of the mutants.
        *turn += if row.status == "killed" { 1 } else { 3 };
        *turn
    });
    by_id
}

/// Whether the suite fails or never ends. `None` if the mutant makes code unreachable.
fn replay(
    row: &Row,
    project: &Project,
    classes: &[String],
    scratch: &Path,
) -> Result<Option<bool>> {
    let (original, own) = (
        project.base_directory.join(&row.file),
        scratch.join(&row.id),
    );
    let source = own.join(original.file_name().unwrap_or_default());
    let text = std::fs::read_to_string(&original).reading(&original)?;
    files::write(
        &source,
        faults::mutated(
            &text,
            row.line,
            row.column,
            row.before.trim_start(),
            &row.after,
        )
        .as_bytes(),
    )?;

    let ours = [own.clone(), scratch.join("runner")];
    let classpath = std::env::join_paths(
        ours.iter()
            .chain(&project.engine_classpath)
            .chain(&project.test_classpath),
    )
    .reading(&own)?;
    let mut java = Command::new(&project.test_java);
    java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx1g"])
        .args(&project.jvm_arguments)
        .arg("-cp")
        .arg(classpath);
    java.args(["dev.witness.it.PlainRun", SECONDS_ALLOWED])
        .arg(&source)
        .args(classes);
    let status = java
        .current_dir(&project.working_directory)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status()
        .reading(&project.test_java)?;
    match status.code() {
        Some(code) => Ok((code != DOES_NOT_COMPILE).then_some(code != 0)),
        None => Err(Error(format!("The replay of {row} was stopped: {status}."))),
    }
}
