//! Narrows a run to the mutants that one change can affect.

use std::ops::{Range, RangeInclusive};
use witness_base::error::Result;
use witness_base::source::SourceFile;
use witness_changes::{self as change, changed_test_code, git};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::spans::{Span, spans};
use witness_mutate::{Mutant, Mutation};
use witness_probe::Probed;

/// What has changed since a revision, in today's line numbers.
pub(crate) struct Since {
    /// The changed lines of each main source, with its path.
    lines: Vec<(String, Vec<Range<u32>>)>,
    /// The lines of each changed test method, with its file's index. A change outside methods
    /// counts for the whole file.
    test_code: Vec<(u32, RangeInclusive<u32>)>,
}

impl Since {
    /// Asks git what has changed. The first of `projects` is the tested module.
    pub(crate) fn find(
        revision: &str,
        sources: &[SourceFile],
        projects: &[&Project],
        host: &dyn Host,
    ) -> Result<Self> {
        let mut since = Self {
            lines: Vec::new(),
            test_code: Vec::new(),
        };
        let old = git::sources_at(revision, sources, projects, host)?;
        for change in change::between(&old, sources) {
            match change.new {
                Some(file) if sources[file].is_test => {
                    since.test_code.extend(
                        changed_test_code(&change, &old, sources)
                            .into_iter()
                            .map(|lines| (file as u32, lines)),
                    );
                }
                Some(file) => since.lines.push((
                    sources[file].path.clone(),
                    change.hunks.into_iter().map(|hunk| hunk.new).collect(),
                )),
                None => {}
            }
        }
        since
            .lines
            .retain(|(_, ranges)| ranges.iter().any(|lines| !lines.is_empty()));
        Ok(since)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.test_code.is_empty()
    }

    /// Whether the file can hold a mutant in scope. If a test has changed, every file can.
    pub(crate) fn needs(&self, path: &str) -> bool {
        !self.test_code.is_empty() || self.lines.iter().any(|(changed, _)| changed == path)
    }

    /// Whether the tests must run to find a mutant in scope.
    pub(crate) fn may_keep(&self, mutation: &Mutation) -> bool {
        !self.test_code.is_empty()
            || mutation
                .mutants
                .iter()
                .any(|mutant| self.is_on_changed_line(mutant, &mutation.files))
    }

    /// Keeps the mutants on changed lines, and those that a changed test reaches.
    pub(crate) fn keep(&self, mutation: &mut Mutation, probed: &Probed, sources: &[SourceFile]) {
        let is_changed = |span: Option<Span>| {
            span.is_some_and(|span| {
                self.test_code
                    .iter()
                    .any(|(file, lines)| *file == span.file && lines.contains(&span.last_line))
            })
        };
        let changed_methods: Vec<bool> = spans(&mutation.table, sources)
            .into_iter()
            .map(is_changed)
            .collect();
        let changed_tests: Vec<bool> = probed
            .tests
            .iter()
            .map(|test| {
                test.methods
                    .iter()
                    .any(|method| changed_methods[*method as usize])
            })
            .collect();
        let reached = |mutant: &Mutant| {
            probed
                .coverage
                .reaches(mutant.site)
                .iter()
                .any(|reach| changed_tests[reach.test as usize])
        };
        mutation.mutants.retain(|mutant| {
            self.is_on_changed_line(mutant, &mutation.files)
                || !self.test_code.is_empty() && reached(mutant)
        });
    }

    fn is_on_changed_line(&self, mutant: &Mutant, files: &[String]) -> bool {
        self.lines
            .iter()
            .filter(|(path, _)| *path == files[mutant.file as usize])
            .flat_map(|(_, ranges)| ranges)
            .any(|lines| change::is_on(mutant, lines))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mutant_is_in_scope_only_on_a_changed_line_of_its_own_file() {
        let is_kept = |path: &str, lines| {
            let since = Since {
                lines: vec![(path.into(), vec![lines])],
                test_code: Vec::new(),
            };
            since.is_on_changed_line(&Mutant::example(), &["A.java".into()])
        };
        assert!(is_kept("A.java", 3..4) && !is_kept("B.java", 3..4));
        assert_eq!(
            [2..3, 3..3, 4..5].map(|lines| is_kept("A.java", lines)),
            [false; 3]
        );
    }
}
