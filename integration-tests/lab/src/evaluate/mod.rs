//! `make evaluate` repeats the paper's experiments on our subjects, and writes the accuracy page.

mod experiments;
mod measures;
mod page;
mod paper;
mod plots;
mod scores;
mod survivors;
mod tables;

use crate::dataset::Dataset;
use crate::faults;
use crate::subject::Subject;
use crate::train;
use crate::verdicts;
use experiments::Experiments;
use std::path::Path;
use witness_base::error::Result;
use witness_base::files;

const FOLDER: &str = "docs/evidence";

pub(crate) fn run(
    training: &[&Subject],
    reported: &[&Subject],
    earlier: &[&Subject],
) -> Result<()> {
    let (sources, targets, versions) = (
        Dataset::of_all(training)?,
        Dataset::of_all(reported)?,
        Dataset::of_all(earlier)?,
    );
    let (shipped, left_out) = (train::shipped_model()?, train::LeftOut::new(&sources)?);
    let experiments = Experiments::run(&sources, &targets, &versions, &shipped, &left_out)?;
    let folder = Path::new(FOLDER);
    plots::write(&experiments, &shipped, &folder.join("plots"))?;
    let sections = page::Sections {
        subjects: tables::subjects(sources.iter().chain(&versions).chain(&targets)),
        intervals: scores::intervals(&experiments, &shipped, &left_out),
        budgets: scores::budgets(&sources, &left_out),
        ordering: faults::report(reported)?,
        first_survivors: survivors::first(reported, &shipped)?,
        verdicts: verdicts::report(reported)?,
    };
    let path = folder.join("accuracy.md");
    files::write(
        &path,
        page::text(&experiments, &shipped, &sections).as_bytes(),
    )?;
    println!("Wrote {}", path.display());
    Ok(())
}
