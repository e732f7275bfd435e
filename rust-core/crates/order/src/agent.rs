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
const JOURNALS: &str = "journal";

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

/// Readies the folder for one run of the tests, and returns the JVM argument that attaches the
/// agent. Returns `None` if there is no order to follow.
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
    let _ = std::fs::remove_dir_all(folder.join(JOURNALS));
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
    let Journal { ran, notes } = Journal::read(project)?;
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

/// What the agents of all test JVMs recorded.
struct Journal {
    /// Each run of a test that was not skipped, and whether it failed.
    ran: Vec<(String, bool)>,
    /// Sentences for the user about what could not be ordered.
    notes: BTreeSet<String>,
}

impl Journal {
    fn read(project: &Project) -> Result<Self> {
        let journals = files::find(&folder(project).join(JOURNALS), "tsv")?;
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
        Ok(Self { ran, notes })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use java_source::JavaSource;
    use witness_jvm::host::NoJava;

    #[test]
    fn the_java_agent_reads_the_files_and_keys_that_are_written_for_it() {
        let root = tempfile::tempdir().unwrap();
        let project = Project::example(root.path());
        write_order(&project, "A#a\n").unwrap();
        prepare(&project, true, false, &NoJava).unwrap();

        let java = JavaSource::of("order.Settings");
        let read = |constant| std::fs::read_to_string(folder(&project).join(java.string(constant)));
        assert_eq!(read("ORDER").unwrap(), "A#a\n");
        let keys = java.captures(r#"flag\(properties, "(\w+)""#);
        let [fail_fast, class_order] = &keys[..] else {
            panic!("the agent reads {keys:?}");
        };
        assert_eq!(
            read("PROPERTIES").unwrap(),
            format!("{fail_fast}=true\n{class_order}=false\n")
        );
        let any_method = JavaSource::of("order.TestOrder").string("ANY_METHOD");
        assert_eq!(failures::whole_class("A#a"), format!("A#{any_method}"));
    }

    #[test]
    fn what_the_java_agent_writes_is_read_and_then_cleared_for_the_next_run() {
        let root = tempfile::tempdir().unwrap();
        let project = Project::example(root.path());
        let [java, fail_fast] = ["order.Journal", "order.FailFast"].map(JavaSource::of);
        let [journals, marker] = [&java, &fail_fast].map(|class| {
            folder(&project).join(&class.captures(r#"new File\(folder, "(\w+)"\)"#)[0])
        });
        let words = java.captures(r#"\bwrite\(\s*"(\w+)""#);
        let [started, test, note] = &words[..] else {
            panic!("the agent writes {words:?}");
        };
        let mut text = format!("{started}\n{note}\tA sentence.\n");
        for outcome in JavaSource::of("order.Outcome").enum_constants("Outcome") {
            text += &format!("{test}\tA#{outcome}\t{}\t1\n", outcome.to_lowercase());
        }
        let extension = &java.captures(r#""\.(\w+)"\)"#)[0];
        files::write(
            &journals.join("1").with_extension(extension),
            text.as_bytes(),
        )
        .unwrap();
        files::write(&marker, b"").unwrap();

        let Journal { ran, notes } = Journal::read(&project).unwrap();
        assert_eq!(ran, [("A#PASS".into(), false), ("A#FAIL".into(), true)]);
        assert_eq!(Vec::from_iter(notes), ["A sentence."]);
        write_order(&project, "").unwrap();
        prepare(&project, true, true, &NoJava).unwrap();
        assert!(!journals.exists() && !marker.exists());
    }
}
