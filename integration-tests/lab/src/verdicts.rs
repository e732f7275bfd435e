//! Compares the verdicts of the installed `verify` goal with the stored full kill matrices.

use crate::label_file::Labels;
use crate::markdown::table;
use crate::process;
use crate::subject::Subject;
use crate::verdict_accuracy::VerdictAccuracy;
use serde::Deserialize;
use std::path::Path;
use witness_base::error::{FileContext, Result};
use witness_predict::learn::Accuracy;

/// A row of `mutants.csv`.
#[derive(Deserialize)]
pub(crate) struct Row {
    pub id: String,
    pub file: String,
    pub line: u32,
    pub before: String,
    pub after: String,
    pub status: String,
    pub evidence: String,
}

impl std::fmt::Display for Row {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "{} {}:{} {} -> {} ({} {})",
            self.id, self.file, self.line, self.before, self.after, self.status, self.evidence
        )
    }
}

/// Runs `verify`, which reuses what the project's history holds.
pub(crate) fn verify(folder: &Path, options: &[&str]) -> Result<Vec<Row>> {
    process::run(
        process::maven(folder)
            .args(["-q", &process::goal("verify")])
            .args(options),
    )?;
    rows(folder)
}

/// Reads the `mutants.csv` that the last goal wrote.
pub(crate) fn rows(folder: &Path) -> Result<Vec<Row>> {
    let path = folder.join("target/witness/mutants.csv");
    csv::Reader::from_path(&path)
        .and_then(|mut reader| reader.deserialize().collect())
        .reading(&path)
}

/// The rows that have labels, each with whether it is truly killed.
pub(crate) fn judged<'a>(rows: &'a [Row], labels: &Labels) -> Vec<(&'a Row, bool)> {
    let truth = |row: &'a Row| Some((row, labels.is_killed(&row.id)?));
    rows.iter().filter_map(truth).collect()
}

pub(crate) fn tally(judged: &[(&Row, bool)]) -> Accuracy {
    Accuracy::of_verdicts(
        judged
            .iter()
            .map(|(row, killed)| (row.status == "killed", *killed)),
    )
}

pub(crate) fn report(subjects: &[&Subject]) -> Result<String> {
    let mut lines = Vec::new();
    for subject in subjects {
        let (folder, labels) = (subject.prepare()?, Labels::read(&subject.labels(""))?);
        // The budgeted run must not see the exact run's outcomes.
        let _ = std::fs::remove_dir_all(folder.join("target/no-history"));
        for (budget, options) in [
            (
                "3",
                &[
                    "-Dwitness.budget=3",
                    "-Dwitness.historyDirectory=target/no-history",
                ][..],
            ),
            ("exact", &[]),
        ] {
            let rows = verify(&folder, options)?;
            let covered = judged(&rows, &labels);
            let differing: Vec<&Row> = covered
                .iter()
                .filter(|(row, killed)| row.status != if *killed { "killed" } else { "survived" })
                .map(|(row, _)| *row)
                .collect();
            differing
                .iter()
                .filter(|_| budget == "exact")
                .for_each(|row| println!("Differs from the full matrix: {row}"));
            let tally = tally(&covered);
            lines.push(vec![
                subject.name.clone(),
                budget.to_owned(),
                covered.len().to_string(),
                (covered.len() - differing.len()).to_string(),
                format!("{:.3}", tally.survivors.f1()),
                format!("{:+.1}", tally.score_error()),
            ]);
        }
    }
    let header = "Subject | Budget | Covered mutants | Verdicts equal to the full matrix's | Survivor F1 | Score error (points)";
    Ok(table(header, lines))
}
