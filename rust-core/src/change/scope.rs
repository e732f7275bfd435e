//! Narrows a run to one change, or to one shard.

use crate::change::{self, changed_test_code, git};
use crate::describe::host::Host;
use crate::describe::project::Project;
use crate::mutate::{Mutant, Mutation};
use crate::probe::Probed;
use crate::results::{self, SourceFile};
use crate::support::error::Result;
use serde::{Deserialize, Serialize};
use std::ops::{Range, RangeInclusive};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub number: u32,
    pub of: u32,
}

impl Shard {
    pub fn parse(text: &str) -> Option<Self> {
        let (number, of) = text.split_once('/')?;
        Some(Self {
            number: number.trim().parse().ok()?,
            of: of.trim().parse().ok()?,
        })
        .filter(|shard| (1..=shard.of).contains(&shard.number))
    }

    /// Deals the mutants out in the order of their ids, which are hashes: so the shares are even,
    /// and each gets its part of the dear mutants.
    pub fn keep(self, mutants: &mut Vec<Mutant>) {
        let mut ids: Vec<String> = mutants.iter().map(|mutant| mutant.id.clone()).collect();
        ids.sort();
        mutants.retain(|mutant| {
            ids.binary_search(&mutant.id)
                .is_ok_and(|rank| rank as u32 % self.of + 1 == self.number)
        });
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}/{}", self.number, self.of)
    }
}

/// What has changed since a revision, in today's line numbers.
pub struct Since {
    /// Changed lines of main sources, by path.
    lines: Vec<(String, Vec<Range<u32>>)>,
    /// Changed methods of test sources, by file number. A change outside methods takes the file.
    test_code: Vec<(u32, RangeInclusive<u32>)>,
}

impl Since {
    /// As for [`git::sources_at`], the first of `projects` is the one whose tests run.
    pub fn find(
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

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.test_code.is_empty()
    }

    /// Whether the file can hold a mutant in scope. A changed test may reach any.
    pub fn needs(&self, path: &str) -> bool {
        !self.test_code.is_empty() || self.lines.iter().any(|(changed, _)| changed == path)
    }

    /// Whether the tests must run to find a mutant in scope.
    pub fn may_keep(&self, mutation: &Mutation) -> bool {
        !self.test_code.is_empty()
            || mutation
                .mutants
                .iter()
                .any(|mutant| self.is_on_changed_line(mutant, &mutation.files))
    }

    /// Keeps the mutants on changed lines, and those that a changed test reaches.
    pub fn keep(&self, mutation: &mut Mutation, probed: &Probed, sources: &[SourceFile]) {
        let is_changed = |span: Option<results::Span>| {
            span.is_some_and(|span| {
                self.test_code
                    .iter()
                    .any(|(file, lines)| *file == span.file && lines.contains(&span.last_line))
            })
        };
        let changed_methods: Vec<bool> = results::spans(&mutation.table, sources)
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
    fn a_shard_is_a_number_within_a_count() {
        assert_eq!(Shard::parse("2 / 8"), Some(Shard { number: 2, of: 8 }));
        assert_eq!(
            ["0/8", "9/8", "2", "a/b", "1/0"].map(Shard::parse),
            [None; 5]
        );
    }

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

    #[test]
    fn shards_share_the_mutants_out_evenly_by_their_ids() {
        let share = |number| {
            let mutant = |id: &str| Mutant {
                id: id.into(),
                ..Mutant::example()
            };
            let mut mutants = Vec::from(["e", "a", "d", "b", "c"].map(mutant));
            Shard { number, of: 2 }.keep(&mut mutants);
            String::from_iter(mutants.into_iter().map(|mutant| mutant.id))
        };
        assert_eq!([1, 2].map(share), ["eac", "db"]);
    }
}
