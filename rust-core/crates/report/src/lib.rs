//! What a run leaves: its files, and one screen on the console.

mod console;
mod explain;
mod formats;
mod lazy;
mod markdown;
mod page;
mod pit;
mod sarif;
mod stryker;
mod tables;
mod trend;
mod wording;

pub use formats::Format;
use rayon::prelude::*;
use std::path::PathBuf;
pub use trend::Origin;
use witness_base::error::Result;
use witness_base::files;
use witness_base::timing::Timings;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_results::Results;
use witness_results::Summary;
use witness_results::findings::Findings;
use witness_results::history::History;

/// What every format is made from.
struct Report<'a> {
    results: &'a Results,
    project: &'a Project,
    summary: Summary,
    findings: &'a Findings,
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

/// The results to publish, with what was made of them.
pub struct Publication<'a> {
    pub results: &'a Results,
    pub findings: &'a Findings,
    pub origin: Origin,
    /// These timings began before the advice was made, which counts as a part of reporting.
    pub timings: Timings,
}

#[derive(Clone)]
pub struct Settings {
    pub formats: Vec<Format>,
    /// The console explains these mutants, each given by its id or by a line such as `Parser.java:42`.
    pub explain: Vec<String>,
}

/// Writes the reports and `summary.json`, and shows the findings on the console.
pub fn publish(
    publication: Publication,
    project: &Project,
    history: &History,
    settings: &Settings,
    host: &dyn Host,
) -> Result<Summary> {
    let Publication {
        results,
        findings,
        origin,
        mut timings,
    } = publication;
    let summary = Summary::new(results);
    let mut report = Report {
        results,
        project,
        trend: trend::extend(&summary, origin, history),
        findings,
        summary,
    };
    settings
        .formats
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
    console::show(&report, settings.formats.contains(&Format::Html));
    console::show_upstream(results);
    explain::show(&report, &settings.explain);
    Ok(report.summary)
}
