//! The JSON data that the page embeds. `model.js` reads it, so the two change together.

use super::by_test::{self, TestRecord};
use super::picture::Picture;
use crate::Report;
use crate::lazy::Lazy;
use crate::trend::Point;
use crate::verdict::{self, VerdictKind};
use crate::wording;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::io::{self, Write};
use witness_base::source::SourceFile;
use witness_base::text::{self, Prose};
use witness_results::findings::Gap;
use witness_results::{Results, Summary};

const CODE_WIDTH: usize = 200;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a, F, M> {
    project: &'a str,
    title: String,
    score: String,
    estimate: Option<String>,
    summary: &'a Summary,
    trend: &'a [Point],
    /// The names of the kinds of verdict.
    standings: [&'static str; VerdictKind::NAMES.len()],
    gaps: [&'static str; Gap::ALL.len()],
    files: F,
    mutants: M,
    reasons: Vec<&'a str>,
    findings: Vec<Finding<'a>>,
    tests: Vec<TestRecord>,
    picture: Picture,
}

#[derive(Serialize)]
struct File<'a> {
    path: &'a str,
    /// The text is included only if the file has a mutant or a test.
    text: Option<String>,
}

/// A mutant is an array rather than an object, since there may be very many. It holds the id, the
/// place, the change, the verdict, the number of its tests with the one seen to kill it, and the
/// indices of its reasons.
#[derive(Serialize)]
struct Mutant<'a>(
    &'a str,
    [u32; 5],
    (&'a str, &'a str, &'static str, String, String),
    (u8, Option<f32>),
    (usize, Option<u32>),
    Vec<u32>,
);

#[derive(Serialize)]
struct Finding<'a> {
    gap: u8,
    mutants: &'a [usize],
    predicted: bool,
    doubtful: bool,
    test: Option<u32>,
    advice: &'a Prose,
}

pub(super) fn write(report: &Report, out: impl Write) -> io::Result<()> {
    let Report {
        results,
        summary,
        findings,
        ..
    } = report;
    let (mut reasons, mut numbers) = (Vec::new(), FxHashMap::default());
    for reason in results.reasons.iter().flatten() {
        numbers.entry(reason).or_insert_with(|| {
            reasons.push(reason.as_str());
            reasons.len() as u32 - 1
        });
    }
    let numbered = |at: usize| results.reasons[at].iter().map(|it| numbers[it]).collect();
    let mut is_shown = vec![false; results.sources.len()];
    let tests = findings
        .test_places
        .iter()
        .flatten()
        .map(|place| place.file);
    for file in tests.chain(results.mutants.iter().map(|mutant| mutant.file)) {
        is_shown[file as usize] = true;
    }
    let ranked = findings.ranked.iter().map(|finding| Finding {
        gap: finding.gap as u8,
        mutants: &finding.mutants,
        predicted: finding.predicted,
        doubtful: finding.may_be_equivalent,
        test: finding.test,
        advice: &finding.advice,
    });
    let data = Data {
        project: &report.project.name,
        title: wording::title(summary).to_owned() + &wording::scope(summary, str::to_owned),
        score: wording::score(summary),
        estimate: wording::estimate(summary),
        summary,
        trend: &report.trend,
        standings: VerdictKind::NAMES,
        gaps: Gap::ALL.map(Gap::title),
        files: Lazy(|| results.sources.iter().zip(&is_shown).map(file)),
        mutants: Lazy(|| (0..results.mutants.len()).map(|at| mutant(results, at, numbered(at)))),
        reasons,
        findings: ranked.collect(),
        tests: by_test::records(report),
        picture: Picture::of(results),
    };
    Ok(serde_json::to_writer(out, &data)?)
}

fn file<'a>((source, is_shown): (&'a SourceFile, &bool)) -> File<'a> {
    File {
        path: &source.path,
        text: is_shown.then(|| text::lines(&source.text).collect::<Vec<_>>().join("\n")),
    }
}

fn mutant(results: &Results, at: usize, reasons: Vec<u32>) -> Mutant<'_> {
    let it = &results.mutants[at];
    let (row, verdict) = (&results.matrix.rows[at], &results.verdicts[at]);
    let [before, after] = [&it.before, &it.after].map(|code| text::short(code, CODE_WIDTH));
    Mutant(
        &it.id,
        [it.file, it.line, it.column, it.end_line, it.end_column],
        (
            package(&it.class),
            &it.method,
            it.operator.name(),
            before,
            after,
        ),
        (VerdictKind::of(verdict) as u8, verdict.kill_probability),
        (row.len(), verdict::killer(row).map(|pair| pair.test)),
        reasons,
    )
}

fn package(class: &str) -> &str {
    class.rsplit_once('.').map_or("", |(package, _)| package)
}
