//! Compares the tests of the probed run with the build's own JUnit XML reports.

use std::collections::{BTreeMap, BTreeSet};
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_base::names;
use witness_jvm::project::Project;
use witness_order::junit::{self, State};
use witness_results::Results;

const NAMES_SHOWN: usize = 3;

/// The state of each test, by its class and method.
type Tests = BTreeMap<(String, String), State>;

#[derive(Default)]
pub(super) struct Comparison {
    both: usize,
    failing: usize,
    skipped: usize,
    other_outcome: Vec<String>,
    only_ours: Vec<String>,
    only_theirs: Vec<String>,
    /// Our tests and the build's that found no match, in classes whose reports hold display names.
    unmatched: [Vec<String>; 2],
    without_reports: Vec<String>,
}

impl Comparison {
    pub(super) fn add(&mut self, project: &Project, results: &Results) -> Result<()> {
        let mut theirs = Tests::new();
        for folder in &project.test_report_directories {
            // TestNG's own reports, which are in folders below, name the class that declares a test.
            let reports = files::find(folder, "xml")?.into_iter();
            for path in reports.filter(|path| path.parent() == Some(folder)) {
                let bytes = std::fs::read(&path).reading(&path)?;
                read(&String::from_utf8_lossy(&bytes), &mut theirs).reading(&path)?;
            }
        }
        if theirs.is_empty() {
            self.without_reports.push(project.name.clone());
        }
        let passed = results.tests.iter().map(|test| (test.id(), State::Passed));
        let failed = (results.failing_tests.iter()).map(|id| (id.clone(), State::Failed));
        let ours = passed.chain(failed).map(|(id, state)| {
            let (class, method) = id.split_once('#').unwrap_or((&id, ""));
            ((class.to_owned(), method.to_owned()), state)
        });
        self.compare(ours.collect(), theirs);
        Ok(())
    }

    fn compare(&mut self, mut ours: Tests, mut theirs: Tests) {
        let id = |(class, method): &(String, String)| format!("{class}#{method}");
        // Some reports put the tests of a nested class under the class around it.
        for by_outer_class in [false, true] {
            let key = |(class, method): &(String, String)| {
                let class = if by_outer_class {
                    names::outermost(class)
                } else {
                    class
                };
                (class.to_owned(), method.clone())
            };
            let mut reported = Tests::new();
            (theirs.iter()).for_each(|(test, state)| fold(&mut reported, key(test), *state));
            let matched = BTreeSet::from_iter(ours.keys().map(key));
            theirs.retain(|test, _| !matched.contains(&key(test)));
            ours.retain(|test, state| {
                match reported.get(&key(test)) {
                    None => return true,
                    Some(State::Skipped) if *state == State::Passed => self.skipped += 1,
                    Some(other) if other != state => self.other_outcome.push(id(test)),
                    Some(_) => {
                        self.both += 1;
                        self.failing += usize::from(*state == State::Failed);
                    }
                }
                false
            });
        }
        self.skipped += (theirs.extract_if(.., |_, state| *state == State::Skipped)).count();

        let is_method = |name: &str| {
            name.chars()
                .all(|c| c.is_alphanumeric() || "_$".contains(c))
        };
        let displayed = theirs.keys().filter(|(_, name)| !is_method(name));
        let displayed = BTreeSet::from_iter(displayed.map(|(class, _)| names::outermost(class)));
        let left = BTreeSet::from_iter(ours.keys().map(|(class, _)| names::outermost(class)));
        let only = [&mut self.only_ours, &mut self.only_theirs];
        for ((tests, only), unmatched) in [&ours, &theirs]
            .into_iter()
            .zip(only)
            .zip(&mut self.unmatched)
        {
            for test in tests.keys() {
                let class = names::outermost(&test.0);
                if displayed.contains(class) && left.contains(class) {
                    unmatched.push(id(test));
                } else {
                    only.push(id(test));
                }
            }
        }
    }
}

fn fold(tests: &mut Tests, test: (String, String), state: State) {
    let known = tests.entry(test).or_insert(state);
    *known = state.max(*known);
}

fn read(xml: &str, tests: &mut Tests) -> quick_xml::Result<()> {
    let mut cases = Vec::new();
    junit::read(xml, &mut cases)?;
    for case in &cases {
        let method = Some(case.method()).filter(|method| !method.is_empty());
        let method = method.unwrap_or(&case.name).trim().to_owned();
        fold(tests, (case.class.clone(), method), case.state);
    }
    Ok(())
}

impl std::fmt::Display for Comparison {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let some = |names: &[String]| match names.len() {
            0 => "0".to_owned(),
            all => format!("{all} [{}]", names[..all.min(NAMES_SHOWN)].join(", ")),
        };
        write!(
            out,
            "{} tests in both ({} failing), with another outcome {}, only ours {}, only theirs {}, skipped by the build {}",
            self.both,
            self.failing,
            some(&self.other_outcome),
            some(&self.only_ours),
            some(&self.only_theirs),
            self.skipped
        )?;
        if !self.unmatched[0].is_empty() {
            let [ours, theirs] = self.unmatched.each_ref().map(|names| some(names));
            write!(
                out,
                ", not matched for display names: ours {ours} against theirs {theirs}"
            )?;
        }
        if !self.without_reports.is_empty() {
            write!(
                out,
                ", modules whose own tests left no report {}",
                some(&self.without_reports)
            )?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parameter_sets_fold_and_the_rest_is_told_apart() {
        let xml = r#"<testsuite>
            <testcase classname="A" name="sets(int)[1]"><skipped/></testcase>
            <testcase classname="A" name="sets(int)[2]"/>
            <testcase classname="A" name="nested()"/>
            <testcase classname="A" name="breaks"><failure/></testcase>
            <testcase classname="A" name="off"><skipped/></testcase>
            <testcase classname="A" name="missed"/>
            <testcase classname="B" name="[1] a, b"/>
        </testsuite>"#;
        let mut theirs = Tests::new();
        read(xml, &mut theirs).unwrap();
        let ours = [
            ("A", "sets"),
            ("A$In", "nested"),
            ("A", "breaks"),
            ("B", "shown"),
            ("C", "extra"),
        ];
        let ours = ours.map(|(class, method)| ((class.into(), method.into()), State::Passed));
        let mut comparison = Comparison::default();
        comparison.compare(ours.into(), theirs);
        assert_eq!(
            comparison.to_string(),
            "2 tests in both (0 failing), with another outcome 1 [A#breaks], only ours 1 [C#extra], \
             only theirs 1 [A#missed], skipped by the build 1, not matched for display names: \
             ours 1 [B#shown] against theirs 1 [B#[1] a, b]"
        );
    }
}
