//! Writes the CSV files, whose columns `docs/manual/results.md` defines.

use super::Report;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::io::{self, Write};
use std::path::Path;
use witness_base::error::Result;
use witness_base::files;
use witness_results::Results;
use witness_results::matrix::Outcome;

pub(crate) fn write(report: &Report) -> Result<()> {
    let (results, folder) = (report.results, &report.project.reports_directory);
    findings(report)?;
    let mutants = results.mutants.iter().zip(&results.reasons);
    let reasons = mutants.flat_map(|(mutant, reasons)| {
        reasons
            .iter()
            .map(|reason| (&mutant.id, no_formula(reason)))
    });
    table(&folder.join("explanations.csv"), "mutant,reason", reasons)?;
    mutants_and_tests(results, folder)
}

fn findings(report: &Report) -> Result<()> {
    let results = report.results;
    let rows = report.findings.ranked.iter().map(|finding| {
        let first = &results.mutants[finding.first_mutant()];
        let ids = report.mutant_ids(finding);
        let test = finding
            .test
            .map(|test| no_formula(&results.tests[test as usize].id()).into_owned());
        (
            (no_formula(results.file_of(first)), first.line, first.column),
            finding.gap.name(),
            results.verdicts[finding.first_mutant()].evidence,
            ids.join(" "),
            test,
            finding.advice.to_string(),
        )
    });
    table(
        &report.path("findings.csv"),
        "file,line,column,kind,evidence,mutants,test,advice",
        rows,
    )
}

fn mutants_and_tests(results: &Results, folder: &Path) -> Result<()> {
    let tests = &results.tests;
    let ids: Vec<String> = tests
        .iter()
        .map(|test| no_formula(&test.id()).into_owned())
        .collect();

    let mutants = results
        .mutants
        .iter()
        .zip(&results.verdicts)
        .map(|(mutant, verdict)| {
            let place = (
                &mutant.id,
                no_formula(results.file_of(mutant)),
                mutant.line,
                mutant.column,
                mutant.end_line,
                mutant.end_column,
            );
            let change = (
                &mutant.class,
                &mutant.method,
                mutant.operator.name(),
                no_formula(&mutant.before),
                no_formula(&mutant.after),
            );
            (
                place,
                change,
                verdict.status,
                verdict.evidence,
                verdict.kill_probability,
            )
        });
    let header = "id,file,line,column,endLine,endColumn,class,method,operator,before,after,status,evidence,killProbability";
    table(&folder.join("mutants.csv"), header, mutants)?;

    let rows = tests.iter().zip(&ids).map(|(test, id)| {
        (
            id,
            no_formula(&test.class),
            no_formula(&test.method),
            test.micros as f64 / 1000.0,
        )
    });
    table(&folder.join("tests.csv"), "id,class,method,millis", rows)?;

    files::write_with(&folder.join("kill-matrix.csv"), |out| {
        kill_matrix(results, &ids, out)
    })
}

/// The matrix can have millions of rows, so each mutant, test and ending of a row is encoded only
/// once.
fn kill_matrix(results: &Results, test_ids: &[String], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "mutant,test,hits,infected,probability,killed,outcome")?;
    let tests: Vec<Vec<u8>> = test_ids.iter().map(cells).collect::<io::Result<_>>()?;
    let (mut endings, mut lines) = (FxHashMap::default(), Vec::new());
    for (mutant, row) in results.mutants.iter().zip(&results.matrix.rows) {
        let id = cells(&mutant.id)?;
        for pair in row {
            let infected = ["no", "unknown", "yes"][pair.infection as usize];
            let outcome = pair.outcome.map(Outcome::name);
            let ending = match endings.entry((infected, pair.probability.to_bits(), outcome)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let killed = u8::from(pair.killed(results.matrix.threshold));
                    new.insert(cells((infected, pair.probability, killed, outcome))?)
                }
            };
            let mut hits = itoa::Buffer::new();
            let parts: [&[u8]; 8] = [
                &id,
                b",",
                &tests[pair.test as usize],
                b",",
                hits.format(pair.hits).as_bytes(),
                b",",
                ending,
                b"\n",
            ];
            parts.iter().for_each(|part| lines.extend_from_slice(part));
        }
        out.write_all(&lines)?;
        lines.clear();
    }
    Ok(())
}

/// Encodes some cells of a row, without a line break.
fn cells(values: impl Serialize) -> io::Result<Vec<u8>> {
    let mut writer = csv::WriterBuilder::new()
        .buffer_capacity(128)
        .from_writer(Vec::new());
    writer.serialize(values)?;
    let mut row = writer.into_inner().map_err(|error| error.into_error())?;
    row.pop();
    Ok(row)
}

/// Writes a CSV file, whose `header` has commas between the columns' names.
pub fn table(
    path: &Path,
    header: &str,
    mut rows: impl Iterator<Item = impl Serialize>,
) -> Result<()> {
    files::write_with(path, |out| {
        let mut writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(out);
        writer.write_record(header.split(','))?;
        rows.try_for_each(|row| writer.serialize(row))?;
        writer.flush()
    })
}

/// Puts a space before text that a spreadsheet would read as a formula. Java code means the same
/// with that space.
pub fn no_formula(cell: &str) -> Cow<'_, str> {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        format!(" {cell}").into()
    } else {
        cell.into()
    }
}
