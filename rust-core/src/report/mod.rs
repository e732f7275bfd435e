//! What a run leaves: its files, and one screen on the console.

mod console;
mod summary;
mod tables;

use crate::analysis::Analysis;
use crate::error::Result;
use crate::matrix::{Matrix, Verdict};
use crate::project::Project;
use crate::timing::Timings;
pub use summary::Summary;

pub struct Results<'a> {
    analysis: &'a Analysis,
    matrix: &'a Matrix,
    verdicts: Vec<Verdict>,
}

pub fn publish(analysis: &Analysis, matrix: &Matrix, project: &Project, timings: &mut Timings) -> Result<Summary> {
    let rows = analysis.mutation.mutants.iter().zip(&matrix.rows);
    let results = Results { analysis, matrix, verdicts: rows.map(|(mutant, pairs)| Verdict::of(mutant, pairs, matrix.threshold)).collect() };
    tables::write(&results, &project.reports_directory)?;
    timings.finish("report");
    let summary = Summary::new(&results, timings);
    summary.write(&project.reports_directory)?;
    console::show(&results, &summary, project);
    Ok(summary)
}
