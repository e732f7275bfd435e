//! Presents a run's results: as files in the reports folder, and as one screen on the console. It
//! knows only the results and the findings, and nothing of how they were made.
//!
//! [`publish`] does all of it. Each file format is a module with a `write` function and a line in
//! the table of `formats.rs`. `wording` and `verdict` hold what the formats share, so that they all
//! say the same.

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
mod verdict;
mod wording;

pub use formats::Format;
use rayon::prelude::*;
use std::path::PathBuf;
pub use tables::{no_formula, table};
pub use trend::Origin;
use witness_base::error::Result;
use witness_base::files;
use witness_base::timing::Timings;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_results::findings::{Finding, Findings};
use witness_results::history::History;
use witness_results::{Results, Summary};
pub use wording::{change, verdict as verdict_words};

/// Everything that a format may be made from.
struct Report<'a> {
    results: &'a Results,
    project: &'a Project,
    summary: Summary,
    findings: &'a Findings,
    trend: Vec<trend::Point>,
    /// The host supplies the libraries that the HTML page embeds.
    host: &'a dyn Host,
}

impl Report<'_> {
    /// The path of a file in the reports folder.
    fn path(&self, name: &str) -> PathBuf {
        self.project.reports_directory.join(name)
    }

    fn mutant_ids(&self, finding: &Finding) -> Vec<&str> {
        let id = |at: &usize| self.results.mutants[*at].id.as_str();
        finding.mutants.iter().map(id).collect()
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

/// The results to publish, with the findings that were made of them.
pub struct Publication<'a> {
    pub results: &'a Results,
    pub findings: &'a Findings,
    pub origin: Origin,
    /// These timings began before the findings were made, which counts as a part of reporting.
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
        host,
    };
    settings
        .formats
        .par_iter()
        .try_for_each(|format| (format.write)(&report))?;
    timings.finish("report");
    report.summary.seconds.extend(timings.seconds);
    files::write_with(&report.path("summary.json"), |out| {
        serde_json::to_writer_pretty(&mut *out, &report.summary)?;
        writeln!(out)
    })?;
    console::show(
        &report,
        settings.formats.iter().any(|format| format.name == "HTML"),
    );
    console::show_upstream(results);
    explain::show(&report, &settings.explain);
    Ok(report.summary)
}
