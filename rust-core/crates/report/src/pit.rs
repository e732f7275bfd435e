//! Writes `mutations.xml` as PIT does. PIT's reader refuses elements that it does not know, so a
//! prediction is marked in the description.

use super::Report;
use super::verdict::{self, VerdictKind};
use super::wording;
use quick_xml::Writer;
use quick_xml::events::BytesText;
use std::io::{self, Write};
use witness_base::error::Result;
use witness_base::files;
use witness_base::names;
use witness_base::text::visible;
use witness_results::Results;

pub(crate) fn write(report: &Report) -> Result<()> {
    let results = report.results;
    files::write_with(&report.path("mutations.xml"), |out| {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        if report.summary.score_is_predicted {
            writeln!(
                out,
                "<!-- A status is a prediction where the description starts with PREDICTED. -->"
            )?;
        }
        writeln!(out, r#"<mutations partial="true">"#)?;
        (0..results.mutants.len()).try_for_each(|at| mutation(results, at, out))?;
        writeln!(out, "</mutations>")
    })
}

fn mutation(results: &Results, at: usize, out: &mut dyn Write) -> io::Result<()> {
    let (mutant, row, verdict) = (
        &results.mutants[at],
        &results.matrix.rows[at],
        &results.verdicts[at],
    );
    let kind = VerdictKind::of(verdict);
    let (status, detected) = match kind {
        VerdictKind::Killed if verdict::timed_out(row) => ("TIMED_OUT", "true"),
        VerdictKind::Killed | VerdictKind::PredictedKilled => ("KILLED", "true"),
        VerdictKind::Survived | VerdictKind::PredictedToSurvive | VerdictKind::NeverInfected => {
            ("SURVIVED", "false")
        }
        VerdictKind::NotReached => ("NO_COVERAGE", "false"),
        // PIT would count RUN_ERROR and NON_VIABLE as kills, and Jenkins refuses NOT_STARTED.
        VerdictKind::Unknown | VerdictKind::Withdrawn => return Ok(()),
    };
    let mark = if kind.is_predicted() {
        "PREDICTED: "
    } else {
        ""
    };
    let description = format!(
        "{mark}{} ({})",
        wording::change(mutant),
        wording::verdict(verdict)
    );
    let killer = verdict::killer(row).map(|pair| results.tests[pair.test as usize].id());
    let run = verdict::executed(row).to_string();
    let file = names::file_name(results.file_of(mutant));

    let element = |xml: &mut Writer<&mut dyn Write>, name: &str, text: &str| {
        xml.create_element(name)
            .write_text_content(BytesText::new(&visible(text)))
            .map(drop)
    };
    let mut xml = Writer::new(out);
    xml.create_element("mutation")
        .with_attributes([
            ("detected", detected),
            ("status", status),
            ("numberOfTestsRun", &run),
        ])
        .write_inner_content(|xml| {
            element(xml, "sourceFile", file)?;
            element(xml, "mutatedClass", &mutant.class)?;
            element(xml, "mutatedMethod", &mutant.method)?;
            element(xml, "methodDescription", "")?;
            element(xml, "lineNumber", &mutant.line.to_string())?;
            element(
                xml,
                "mutator",
                &format!("dev.witness.{}", mutant.operator.name()),
            )?;
            // PIT tells the mutants of a method apart by their index.
            xml.create_element("indexes")
                .write_inner_content(|xml| element(xml, "index", &at.to_string()))?;
            xml.create_element("blocks")
                .write_inner_content(|xml| element(xml, "block", "0"))?;
            element(xml, "killingTest", &killer.unwrap_or_default())?;
            element(xml, "description", &description)
        })?;
    writeln!(xml.into_inner())
}

#[cfg(test)]
mod tests {
    use super::*;
    use witness_base::source::SourceFile;
    use witness_results::matrix::{Status, Verdict};
    use witness_results::{Mutant, MutantResult};

    #[test]
    fn a_mutant_without_a_verdict_is_left_out() {
        for (status, is_written) in [(Status::Unknown, false), (Status::Uncovered, true)] {
            let mut results = Results::default();
            results.sources.push(SourceFile {
                path: "A.java".into(),
                text: String::new(),
                is_test: false,
            });
            results.push(MutantResult {
                mutant: Mutant::example(),
                row: Vec::new(),
                verdict: Verdict::without_evidence(status),
                reasons: Vec::new(),
            });
            let mut xml = Vec::new();
            mutation(&results, 0, &mut xml).unwrap();
            assert_eq!(!xml.is_empty(), is_written);
        }
    }
}
