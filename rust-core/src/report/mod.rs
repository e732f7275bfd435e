//! What a run leaves: its files, and one screen on the console.

pub mod advice;
mod console;
pub mod estimate;
mod explain;
pub mod gates;
pub mod join;
mod lazy;
mod markdown;
mod merge;
mod page;
mod pit;
mod sarif;
mod stryker;
mod summary;
mod tables;
mod trend;
mod wording;

use crate::describe::formats::Format;
use crate::describe::host::Host;
use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::report::advice::Advice;
use crate::results::Results;
use crate::support::error::Result;
use crate::support::files;
use crate::support::memory;
use crate::support::timing::Timings;
use rayon::prelude::*;
use std::path::PathBuf;
pub use summary::Summary;
pub use trend::Origin;

/// What every format is made from.
struct Report<'a> {
    results: &'a Results,
    project: &'a Project,
    summary: Summary,
    advice: Advice,
    trend: Vec<trend::Point>,
}

impl Report<'_> {
    fn path(&self, name: &str) -> PathBuf {
        self.project.reports_directory.join(name)
    }

    /// The sources' paths from the top of the git repository, or of the build if there is none.
    fn paths_in_repository(&self) -> Vec<String> {
        let base = &self.project.base_directory;
        let repository = base.ancestors().find(|folder| folder.join(".git").exists());
        let top = repository.unwrap_or(&self.project.root_directory);
        let sources = self.results.sources.iter();
        sources
            .map(|source| files::relative(&self.project.resolve(&source.path), top))
            .collect()
    }
}

pub fn publish(
    results: &Results,
    origin: Origin,
    project: &Project,
    options: &Options,
    host: &dyn Host,
) -> Result<Summary> {
    let mut timings = Timings::start();
    memory::release_freed();
    let summary = Summary::new(results);
    let mut report = Report {
        results,
        project,
        trend: trend::extend(&summary, origin, project, options),
        advice: Advice::new(results),
        summary,
    };
    options
        .output_formats
        .par_iter()
        .try_for_each(|format| match format {
            Format::Csv => tables::write(&report),
            Format::Html => page::write(&report, host),
            Format::Json => stryker::write(&report),
            Format::Xml => pit::write(&report),
            Format::Sarif => sarif::write(&report),
            Format::Markdown => markdown::write(&report),
        })?;
    timings.finish("report");
    report.summary.seconds.extend(timings.seconds);
    report.summary.write(&project.reports_directory)?;
    console::show(&report, options.output_formats.contains(&Format::Html));
    console::show_upstream(results);
    explain::show(&report, &options.explain);
    Ok(report.summary)
}
