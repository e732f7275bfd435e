//! Stores results and loads them again. A stored file may come from another machine, so every index
//! in it is checked as it loads.

use crate::matrix::Pair;
use crate::{Results, Shard};
use serde::Deserialize;
use std::path::{Path, PathBuf};
use witness_base::error;
use witness_base::source::SourceFile;
use witness_base::store;
use witness_base::text;
use witness_jvm::project::Project;
use witness_mutate::Mutant;

pub(crate) const EXTENSION: &str = "witness-results";
const SHARDS: &str = "shards";

/// Deserializes as [`Results`] do, but fails if one of their indices is out of range.
#[derive(Deserialize)]
#[serde(try_from = "Results")]
pub struct ValidResults(pub Results);

impl TryFrom<Results> for ValidResults {
    type Error = &'static str;

    fn try_from(results: Results) -> Result<Self, Self::Error> {
        if results.is_valid() {
            Ok(Self(results))
        } else {
            Err("an index is out of range")
        }
    }
}

impl Results {
    /// Where a module's results are stored. All shards write into one folder, so that copying their
    /// artifacts over each other collects them for `report`.
    pub fn path(shard: Option<Shard>, project: &Project) -> PathBuf {
        let folder = &project.reports_directory;
        let path = shard.map_or(folder.join("all"), |Shard { number, of }| {
            folder.join(SHARDS).join(format!("{number}-of-{of}"))
        });
        path.with_extension(EXTENSION)
    }

    /// Writes the results beside the reports. A shard's results replace those of a whole run, and
    /// the other way round, because the two cannot be joined.
    pub fn store(&self, project: &Project) -> error::Result<()> {
        let _ = match self.shard {
            Some(_) => std::fs::remove_file(Self::path(None, project)),
            None => std::fs::remove_dir_all(project.reports_directory.join(SHARDS)),
        };
        store::write(&Self::path(self.shard, project), self)
    }

    /// Gives `None` if there is no such file. An error completes a sentence about the file, as in
    /// "is damaged".
    pub fn load(path: &Path) -> Result<Option<Self>, String> {
        Ok(store::read(path)?.map(|ValidResults(results)| results))
    }

    fn is_valid(&self) -> bool {
        let lengths = [
            self.matrix.rows.len(),
            self.verdicts.len(),
            self.reasons.len(),
        ];
        let mut methods = self.tests.iter().flat_map(|test| &test.methods);
        let mut spans = self.spans.iter().flatten();
        lengths == [self.mutants.len(); 3]
            && self
                .shard
                .is_none_or(|shard| (1..=shard.of).contains(&shard.number))
            && methods.all(|method| (*method as usize) < self.spans.len())
            && spans.all(|span| (span.file as usize) < self.sources.len())
            && self.holds(&self.sources, self.mutants.iter().zip(&self.matrix.rows))
            && self.upstream.iter().all(|module| {
                let mutants = module.mutants.iter();
                self.holds(
                    &module.sources,
                    mutants.map(|entry| (&entry.mutant, &entry.row)),
                )
            })
    }

    /// Whether each mutant lies within one of `sources`, and each of its pairs names a known test.
    fn holds<'a>(
        &self,
        sources: &[SourceFile],
        mut mutants: impl Iterator<Item = (&'a Mutant, &'a Vec<Pair>)>,
    ) -> bool {
        let lines: Vec<usize> = sources
            .iter()
            .map(|source| text::lines(&source.text).count())
            .collect();
        mutants.all(|(mutant, row)| {
            let last = lines.get(mutant.file as usize);
            last.is_some_and(|last| mutant.end_line as usize <= *last)
                && (1..=mutant.end_line).contains(&mutant.line)
                && mutant.column.min(mutant.end_column) >= 1
                && row
                    .iter()
                    .all(|pair| (pair.test as usize) < self.tests.len())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Span;
    use crate::matrix::{Status, Verdict};
    use crate::{ModuleMutants, MutantResult};
    use witness_probe::{Infection, Test};

    fn entry() -> MutantResult {
        MutantResult {
            mutant: Mutant::example(),
            row: vec![Pair {
                test: 0,
                hits: 1,
                infection: Infection::Yes,
                probability: 0.5,
                outcome: None,
            }],
            verdict: Verdict::without_evidence(Status::Unknown),
            reasons: Vec::new(),
        }
    }

    fn valid() -> Results {
        let sources = vec![SourceFile {
            path: "A.java".into(),
            text: "\n\n    return a + b;\n".into(),
            is_test: false,
        }];
        let mut results = Results {
            sources: sources.clone(),
            tests: vec![Test::default()],
            upstream: vec![ModuleMutants {
                sources,
                mutants: vec![entry()],
                ..ModuleMutants::default()
            }],
            ..Results::default()
        };
        results.push(entry());
        results
    }

    #[test]
    fn an_index_out_of_range_is_damage() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("results");
        let loaded = |spoil: fn(&mut Results)| {
            let mut results = valid();
            spoil(&mut results);
            store::write(&path, &results).unwrap();
            Results::load(&path).map(|results| results.is_some())
        };
        assert_eq!(loaded(|_| {}), Ok(true));
        let spoilers: [fn(&mut Results); 10] = [
            |results| results.mutants[0].file = 1,
            |results| results.mutants[0].line = 0,
            |results| results.mutants[0].end_line = 4,
            |results| results.matrix.rows[0][0].test = 1,
            |results| results.verdicts.clear(),
            |results| results.tests[0].methods.push(0),
            |results| results.shard = Some(Shard { number: 1, of: 0 }),
            |results| results.upstream[0].mutants[0].row[0].test = 1,
            |results| results.upstream[0].sources.clear(),
            |results| {
                results.spans.push(Some(Span {
                    file: 1,
                    first_line: 1,
                    last_line: 1,
                }));
            },
        ];
        for spoil in spoilers {
            assert_eq!(loaded(spoil), Err("is damaged".to_owned()));
        }
    }
}
