//! Finds the tests that failed in the last run, whether or not WITNESS ordered that run.

use super::junit::{self, Case, State};
use std::collections::BTreeSet;
use std::path::Path;
use std::time::SystemTime;
use witness_base::files;
use witness_jvm::project::Project;
use witness_results::history::History;

/// The name under which the history keeps the failures.
pub(crate) const FILE: &str = "failures";

/// Returns the failures of the last ordered run, which the history keeps beyond `clean`, corrected
/// by any newer reports of the build.
pub fn last_failures(project: &Project, history: &History) -> BTreeSet<String> {
    let mut failures: BTreeSet<String> = history.load(FILE).unwrap_or_default();
    let recorded = modified(&history.path(FILE));
    let reports = project
        .test_report_directories
        .iter()
        .flat_map(|folder| files::find(folder, "xml").unwrap_or_default());
    for report in reports.filter(|report| modified(report) > recorded) {
        let text = std::fs::read(&report)
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
            .unwrap_or_default();
        update(&mut failures, read_report(&text));
    }
    failures
}

/// Updates `failures` with the tests that `ran`, each given with whether it failed. A test fails if
/// any of its parameter sets does.
pub(crate) fn update(failures: &mut BTreeSet<String>, ran: Vec<(String, bool)>) {
    for (test, _) in &ran {
        failures.remove(test);
        failures.remove(&whole_class(test));
    }
    failures.extend(
        ran.into_iter()
            .filter(|(_, failed)| *failed)
            .map(|(test, _)| test),
    );
}

/// The name `class#*`, which stands for the test's class when that fails as a whole.
pub(crate) fn whole_class(test: &str) -> String {
    format!("{}#*", test.split('#').next().unwrap_or_default())
}

fn modified(path: &Path) -> Option<SystemTime> {
    std::fs::metadata(path)
        .and_then(|file| file.modified())
        .ok()
}

/// Reads as much of a JUnit XML report as is well formed.
fn read_report(text: &str) -> Vec<(String, bool)> {
    let mut cases = Vec::new();
    let _ = junit::read(text, &mut cases);
    cases.retain(|case| case.state != State::Skipped);
    let ran = |case: &Case| {
        // A display name, or a failure in set-up, can only be pinned on the class.
        let test = match case.method() {
            "" | "initializationError" => whole_class(&case.class),
            method if method.contains([' ', '.']) => whole_class(&case.class),
            method => format!("{}#{method}", case.class),
        };
        (test, case.state == State::Failed)
    };
    cases.iter().map(ran).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn a_report_clears_what_passed_and_keeps_what_did_not_run() {
        let report = r#"<testsuite><testcase name="fixed()" classname="a.T"/>
            <testcase name="sets(int)[1]" classname="a.T"><failure message="x"/></testcase><testcase name="sets(int)[2]" classname="a.T"/>
            <testcase name="stopped" classname="a.T"><skipped/></testcase>
            <testcase name="" classname="a.Broken"><error/></testcase></testsu"#;
        let mut failures = BTreeSet::from(["a.T#fixed", "a.T#stopped"].map(str::to_owned));
        update(&mut failures, read_report(report));
        assert_eq!(
            Vec::from_iter(failures),
            ["a.Broken#*", "a.T#sets", "a.T#stopped"]
        );
    }

    #[test]
    fn only_a_report_newer_than_the_last_ordered_run_corrects_it() {
        let folder = tempfile::tempdir().unwrap();
        let project = Project::example(folder.path());
        let history = History::of(&project, None);
        history.save(FILE, &BTreeSet::from(["a.T#m"]));
        let report = project.test_report_directories[0].join("TEST-a.T.xml");
        files::write(&report, br#"<testcase name="m" classname="a.T"/>"#).unwrap();
        let failures_if_written = |time| {
            let file = std::fs::File::options().write(true).open(&report).unwrap();
            file.set_modified(time).unwrap();
            Vec::from_iter(last_failures(&project, &history))
        };
        let (now, hour) = (SystemTime::now(), Duration::from_secs(3600));
        assert_eq!(failures_if_written(now - hour), ["a.T#m"]);
        assert_eq!(failures_if_written(now + hour), [""; 0]);
    }
}
