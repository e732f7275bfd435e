//! Writes `mutations.json` in the format of Stryker's report viewer. That format has no status for
//! a prediction, so each prediction is marked wherever the viewer shows a mutant: in its name and
//! in its reason.

use super::Report;
use super::lazy::Lazy;
use super::verdict::{self, VerdictKind};
use super::wording;
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use witness_base::error::Result;
use witness_base::files;
use witness_base::text;
use witness_results::matrix::Pair;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Document<'a, M> {
    schema_version: &'static str,
    thresholds: Value,
    framework: Value,
    files: BTreeMap<&'a str, File<M>>,
    test_files: BTreeMap<&'a str, Value>,
}

#[derive(Serialize)]
struct File<M> {
    language: &'static str,
    source: String,
    mutants: M,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Mutant<'a> {
    id: &'a str,
    mutator_name: String,
    replacement: &'a str,
    location: Location,
    status: &'static str,
    status_reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    covered_by: Vec<&'a str>,
    killed_by: Vec<&'a str>,
    tests_completed: usize,
}

#[derive(Serialize)]
struct Location {
    start: Position,
    end: Position,
}

#[derive(Serialize)]
struct Position {
    line: u32,
    column: usize,
}

pub(crate) fn write(report: &Report) -> Result<()> {
    let results = report.results;
    let test_ids: Vec<String> = (0..results.tests.len()).map(|id| id.to_string()).collect();
    let lines: Vec<Vec<&str>> = results
        .sources
        .iter()
        .map(|source| text::lines(&source.text).collect())
        .collect();
    let findings = report.findings.rank_by_mutant(results);
    let entry = &|&at: &usize| {
        let mutant = &results.mutants[at];
        let (row, lines) = (&results.matrix.rows[at], &lines[mutant.file as usize]);
        let kind = VerdictKind::of(&results.verdicts[at]);
        let id = |pair: &Pair| test_ids[pair.test as usize].as_str();
        let mark = if kind.is_predicted() {
            " (predicted)"
        } else {
            ""
        };
        Mutant {
            id: &mutant.id,
            mutator_name: format!("{}{mark}", mutant.operator.name()),
            replacement: &mutant.after,
            location: Location {
                start: position(lines, mutant.line, mutant.column),
                end: position(lines, mutant.end_line, mutant.end_column),
            },
            status: status(kind, row),
            status_reason: wording::verdict(&results.verdicts[at]),
            description: findings[at].map(|rank| report.findings.ranked[rank].advice.to_string()),
            covered_by: row.iter().map(id).collect(),
            killed_by: row
                .iter()
                .filter(|pair| pair.is_observed_kill())
                .map(id)
                .collect(),
            tests_completed: verdict::executed(row),
        }
    };
    let mut by_file: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (at, mutant) in results.mutants.iter().enumerate() {
        by_file.entry(results.file_of(mutant)).or_default().push(at);
    }
    let files = by_file.iter().map(|(path, mutants)| {
        let file = File {
            language: "java",
            source: lines[results.mutants[mutants[0]].file as usize].join("\n"),
            mutants: Lazy(move || mutants.iter().map(entry)),
        };
        (*path, file)
    });
    let name = if report.summary.score_is_predicted {
        "WITNESS (predicted verdicts)"
    } else {
        "WITNESS"
    };
    let document = Document {
        schema_version: "2",
        thresholds: json!({ "high": 80, "low": 60 }),
        framework: json!({ "name": name, "version": env!("CARGO_PKG_VERSION") }),
        files: files.collect(),
        test_files: test_files(report, &test_ids, &lines),
    };
    files::write_with(&report.path("mutations.json"), |out| {
        Ok(serde_json::to_writer(out, &document)?)
    })
}

fn status(kind: VerdictKind, row: &[Pair]) -> &'static str {
    match kind {
        VerdictKind::Killed if verdict::timed_out(row) => "Timeout",
        VerdictKind::Killed | VerdictKind::PredictedKilled => "Killed",
        VerdictKind::Survived | VerdictKind::PredictedToSurvive | VerdictKind::NeverInfected => {
            "Survived"
        }
        VerdictKind::NotReached => "NoCoverage",
        VerdictKind::Unknown => "RuntimeError",
        VerdictKind::Withdrawn => "CompileError",
    }
}

/// The viewer counts columns as JavaScript does, in UTF-16 units.
fn position(lines: &[&str], line: u32, column: u32) -> Position {
    let before = lines
        .get(line as usize - 1)
        .unwrap_or(&"")
        .chars()
        .take(column as usize - 1);
    Position {
        line,
        column: column as usize + before.filter(|c| c.len_utf16() > 1).count(),
    }
}

/// Groups the tests by the path of their file, or by their class if their source is not known.
fn test_files<'a>(
    report: &Report<'a>,
    ids: &[String],
    lines: &[Vec<&str>],
) -> BTreeMap<&'a str, Value> {
    let results = report.results;
    let mut groups: BTreeMap<&str, (Option<usize>, Vec<Value>)> = BTreeMap::new();
    for ((test, id), place) in results
        .tests
        .iter()
        .zip(ids)
        .zip(&report.findings.test_places)
    {
        let mut entry = json!({ "id": id, "name": test.id() });
        let file = place.map(|place| {
            entry["location"] = json!({ "start": { "line": place.line, "column": 1 } });
            place.file as usize
        });
        let key = file.map_or(&test.class, |file| &results.sources[file].path);
        groups
            .entry(key)
            .or_insert((file, Vec::new()))
            .1
            .push(entry);
    }
    let describe = |(key, (file, tests)): (&'a str, (Option<usize>, Vec<Value>))| match file {
        Some(file) => (
            key,
            json!({ "tests": tests, "source": lines[file].join("\n") }),
        ),
        None => (key, json!({ "tests": tests })),
    };
    groups.into_iter().map(describe).collect()
}
