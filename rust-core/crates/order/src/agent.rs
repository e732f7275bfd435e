//! The folder that the agent in the build's test JVM reads and writes. `docs/internals/ordering.md`
//! describes it.

use super::{ORDER_FILE, failures};
use std::collections::BTreeSet;
use std::path::PathBuf;
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_base::logging::bullets;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_results::history::History;

const JAR: &str = "witness-order-agent.jar";

fn folder(project: &Project) -> PathBuf {
    project.work_directory.join("order")
}

/// Removes the order of an earlier run, so that a failure of this one leaves none behind.
pub fn clear(project: &Project) -> Result<()> {
    let folder = folder(project);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).writing(&folder)
    } else {
        Ok(())
    }
}

pub fn write_order(project: &Project, order: &str) -> Result<()> {
    files::write(&folder(project).join(ORDER_FILE), order.as_bytes())
}

/// Readies the folder for one run of the tests, and gives the JVM argument. `None` if there is no order.
pub fn prepare(
    project: &Project,
    fail_fast: bool,
    class_order: bool,
    host: &dyn Host,
) -> Result<Option<String>> {
    let folder = folder(project);
    if !folder.join(ORDER_FILE).exists() {
        return Ok(None);
    }
    let _ = std::fs::remove_dir_all(folder.join("journal"));
    let _ = std::fs::remove_file(folder.join("failed"));
    files::write(
        &folder.join("order.properties"),
        format!("failFast={fail_fast}\nclassOrder={class_order}\n").as_bytes(),
    )?;
    files::write(&folder.join(JAR), &host.resource(JAR)?)?;
    Ok(Some(format!("-javaagent:{}", folder.join(JAR).display())))
}

/// Reads what the test JVMs did, remembers the failures, and tells the user what they should know.
pub fn review(project: &Project, history: &History, usual_command: &str) -> Result<()> {
    let journals = files::find(&folder(project).join("journal"), "tsv")?;
    let (mut ran, mut notes) = (Vec::new(), BTreeSet::new());
    for journal in &journals {
        for line in String::from_utf8_lossy(&std::fs::read(journal).reading(journal)?).lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["test", name, result @ ("pass" | "fail"), ..] => {
                    ran.push((name.to_owned(), result == "fail"))
                }
                ["note", note] => drop(notes.insert(note.to_owned())),
                _ => {}
            }
        }
    }
    if !notes.is_empty() {
        log::info!("Not everything could be ordered:{}", bullets(notes));
    }
    if ran.iter().any(|(_, failed)| *failed) {
        log::warn!(
            "These tests ran in WITNESS's order. To see whether they fail in their usual order too, run: {usual_command}"
        );
    }
    if !ran.is_empty() {
        let mut known = history.load(failures::FILE).unwrap_or_default();
        failures::update(&mut known, ran);
        history.save(failures::FILE, &known);
    }
    Ok(())
}
