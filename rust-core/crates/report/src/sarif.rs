//! Writes `witness.sarif`, with a SARIF 2.1.0 result for each finding.

use super::lazy::Lazy;
use super::{Report, wording};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;
use serde_json::{Value, json};
use witness_base::error::Result;
use witness_base::files;
use witness_base::text::code_span;
use witness_results::findings::{Finding, Gap};

/// GitHub keeps only this many results of a run. Given more, it chooses by level and not by our rank.
const MOST_RESULTS: usize = 5_000;
const ESCAPED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

#[derive(Serialize)]
struct Document<R> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    runs: [Run<R>; 1],
    version: &'static str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Run<R> {
    column_kind: &'static str,
    properties: Value,
    results: R,
    tool: Value,
}

pub(crate) fn write(report: &Report) -> Result<()> {
    let uri = |path: &String| utf8_percent_encode(path, ESCAPED_IN_PATH).to_string();
    let uris: Vec<String> = report.paths_in_repository().iter().map(uri).collect();
    let findings = &report.findings.ranked;
    let shown = &findings[..findings.len().min(MOST_RESULTS)];
    let document = Document {
        schema: "https://json.schemastore.org/sarif-2.1.0.json",
        runs: [Run {
            column_kind: "unicodeCodePoints",
            properties: json!({
                "score": report.summary.score,
                "scoreIsPredicted": report.summary.score_is_predicted,
                "findings": findings.len(),
            }),
            results: Lazy(|| shown.iter().map(|finding| result(report, finding, &uris))),
            tool: json!({ "driver": {
                "name": "WITNESS",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Gap::ALL.map(rule),
            } }),
        }],
        version: "2.1.0",
    };
    files::write_with(&report.path("witness.sarif"), |out| {
        Ok(serde_json::to_writer(out, &document)?)
    })
}

fn rule(gap: Gap) -> Value {
    let (problem, remedy) = match gap {
        Gap::Coverage => (
            "No test runs this code.",
            "Add a test that runs it and asserts on the result.",
        ),
        Gap::Input => (
            "No test has an input for which a small change to this code gives another value.",
            "Add a test with the input that the message names.",
        ),
        Gap::Assertion => (
            "Tests run this code, but do not notice a small change to it.",
            "Add an assertion to the test that the message names.",
        ),
    };
    json!({
        "id": gap.name(),
        "shortDescription": { "text": gap.title() },
        "fullDescription": { "text": problem },
        "help": { "text": format!("{problem} {remedy} If that does not matter, mark the line with witness:ignore and a reason.") },
        "defaultConfiguration": { "level": "warning" },
    })
}

fn result(report: &Report, finding: &Finding, uris: &[String]) -> Value {
    let results = report.results;
    let mutant = &results.mutants[finding.first_mutant()];
    let location = |file: u32, region: Value| {
        let artifact = json!({ "uri": uris[file as usize], "uriBaseId": "%SRCROOT%" });
        json!({ "physicalLocation": { "artifactLocation": artifact, "region": region } })
    };
    let region = json!({
        "startLine": mutant.line,
        "startColumn": mutant.column,
        "endLine": mutant.end_line,
        "endColumn": mutant.end_column,
    });
    let test_place = finding
        .test
        .and_then(|test| report.findings.test_places[test as usize]);
    let related = test_place.map(|place| {
        let mut related = location(place.file, json!({ "startLine": place.line }));
        related["message"] = json!({ "text": "The closest test" });
        related
    });
    let message = format!(
        "{}{} Mutant: {} ({}).",
        if finding.predicted { "Predicted: " } else { "" },
        finding.advice,
        code_span(&wording::change(mutant)),
        wording::evidence(finding, results)
    );
    let ids = report.mutant_ids(finding);
    json!({
        "ruleId": finding.gap.name(),
        "ruleIndex": finding.gap as usize,
        "level": if finding.predicted || finding.may_be_equivalent { "note" } else { "warning" },
        "message": { "text": literal(&message) },
        "locations": [location(mutant.file, region)],
        "relatedLocations": related.as_slice(),
        // GitHub reads only the first of these names.
        "partialFingerprints": { "primaryLocationLineHash": mutant.id, "witnessMutant/v1": mutant.id },
        "properties": { "predicted": finding.predicted, "mutants": ids },
    })
}

/// Escapes a message, in which SARIF would read `{0}` as a placeholder and `[text](target)` as a
/// link.
fn literal(message: &str) -> String {
    let message = message.replace('{', "{{").replace('}', "}}");
    if message.contains("](") {
        message
            .replace('\\', "\\\\")
            .replace('[', "\\[")
            .replace(']', "\\]")
    } else {
        message
    }
}
