//! Stored results may come from another machine, so every index in them is checked as they load.

use super::Results;
use crate::matrix::Pair;
use serde::Deserialize;
use std::path::Path;
use witness_base::source::SourceFile;
use witness_base::store;
use witness_base::text;
use witness_mutate::Mutant;

/// Reads as [`Results`] do, and fails to if they are not sound.
#[derive(Deserialize)]
#[serde(try_from = "Results")]
pub struct Checked(pub Results);

impl TryFrom<Results> for Checked {
    type Error = &'static str;

    fn try_from(results: Results) -> Result<Self, Self::Error> {
        if results.is_sound() {
            Ok(Self(results))
        } else {
            Err("an index is out of range")
        }
    }
}

impl Results {
    /// As [`store::read`].
    pub fn load(path: &Path) -> Result<Option<Self>, String> {
        Ok(store::read(path)?.map(|Checked(results)| results))
    }

    fn is_sound(&self) -> bool {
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
            && self.upstream.iter().all(|part| {
                let entries = part.entries.iter();
                self.holds(
                    &part.sources,
                    entries.map(|entry| (&entry.mutant, &entry.row)),
                )
            })
    }

    fn holds<'a>(
        &self,
        sources: &[SourceFile],
        mut entries: impl Iterator<Item = (&'a Mutant, &'a Vec<Pair>)>,
    ) -> bool {
        let lines: Vec<usize> = sources
            .iter()
            .map(|source| text::lines(&source.text).count())
            .collect();
        entries.all(|(mutant, row)| {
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
    use crate::Shard;
    use crate::Span;
    use crate::matrix::{Status, Verdict};
    use crate::{Entry, Part};
    use witness_probe::{Infection, Test};

    fn entry() -> Entry {
        Entry {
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

    fn sound() -> Results {
        let sources = vec![SourceFile {
            path: "A.java".into(),
            text: "\n\n    return a + b;\n".into(),
            is_test: false,
        }];
        let mut results = Results {
            sources: sources.clone(),
            tests: vec![Test::default()],
            upstream: vec![Part {
                sources,
                entries: vec![entry()],
                ..Part::default()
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
            let mut results = sound();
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
            |results| results.upstream[0].entries[0].row[0].test = 1,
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
