//! Shows one screen on the console: the score, and the findings most worth a look, in a form that
//! IDEs can link to the source.

use super::{Report, wording};
use log::{info, warn};
use witness_base::files;
use witness_base::logging::count;
use witness_base::text;
use witness_jvm::project::BuildTool;
use witness_results::Results;
use witness_results::findings::{Finding, Gap};

const SURVIVORS_SHOWN: usize = 8;
const UNREACHED_SHOWN: usize = 2;
const FILES_SHOWN: usize = 3;

pub(crate) fn show(report: &Report, has_page: bool) {
    let Report {
        results,
        summary,
        findings,
        project,
        ..
    } = report;
    if results.mutants.is_empty() && reached_upstream(results) > 0 {
        return;
    }
    if let Some(revision) = results
        .since
        .as_ref()
        .filter(|_| results.mutants.is_empty())
    {
        info!("No mutant is affected by the change since {revision}.");
        return;
    }
    let scope = wording::scope(summary, str::to_owned);
    info!(
        "\n{}{scope}: {}",
        wording::title(summary),
        wording::score(summary)
    );
    wording::estimate(summary).inspect(|estimate| info!("{estimate}"));
    info!("{}", wording::counts(results));
    if summary.verified {
        info!(
            "{} of {} executed, {} of them in earlier runs",
            summary.executed_pairs,
            count(summary.pairs, "pair"),
            summary.reused_pairs
        );
    }

    let weakest = wording::weakest_files(results, summary, FILES_SHOWN);
    if !weakest.is_empty() {
        info!("\nWeakest files:");
    }
    for (file, counts) in weakest {
        info!("  {}: {counts}", results.sources[file].path);
    }

    let heading = if summary.score_is_predicted {
        "Likeliest survivors"
    } else {
        "Survivors"
    };
    list(
        report,
        heading,
        &findings.of_survivors(results),
        SURVIVORS_SHOWN,
    );
    let unreached = findings
        .ranked
        .iter()
        .filter(|finding| finding.gap == Gap::Coverage);
    list(
        report,
        "Not reached",
        &unreached.collect::<Vec<_>>(),
        UNREACHED_SHOWN,
    );

    let folder = files::relative(&project.reports_directory, &project.base_directory);
    let page = if has_page {
        ". Open index.html there to see them all."
    } else {
        ""
    };
    info!("\nResults are in {folder}{page}");
}

pub(crate) fn show_upstream(results: &Results) {
    let reached = reached_upstream(results);
    if reached > 0 {
        info!(
            "The tests reach {} in other modules. The report goal counts them there.",
            count(reached, "mutant")
        );
    }
}

fn reached_upstream(results: &Results) -> usize {
    let entries = results.upstream.iter().flat_map(|module| &module.mutants);
    entries.filter(|entry| !entry.row.is_empty()).count()
}

fn list(report: &Report, heading: &str, findings: &[&Finding], most: usize) {
    match findings.len() {
        0 => {}
        all if all <= most => info!("\n{heading}:"),
        all => info!("\n{heading} ({most} of {all} findings):"),
    }
    findings
        .iter()
        .take(most)
        .for_each(|finding| show_finding(report, finding));
}

fn show_finding(report: &Report, finding: &Finding) {
    let (results, advice) = (report.results, &finding.advice);
    let mutant = &results.mutants[finding.first_mutant()];
    let (file, line, column) = (results.file_of(mutant), mutant.line, mutant.column);
    let (change, evidence) = (wording::change(mutant), wording::evidence(finding, results));
    let path = report.project.resolve(file);
    let (path, message) = (
        path.display(),
        format!("[witness] {change} ({evidence}). {advice}"),
    );
    match report.project.build_tool {
        BuildTool::Maven => warn!("{path}:[{line},{column}] {message}"),
        BuildTool::Gradle => {
            // IntelliJ takes the column from the caret, and makes no entry without one.
            let source = &results.sources[mutant.file as usize].text;
            let code = text::lines(source)
                .nth(line as usize - 1)
                .unwrap_or_default();
            let blank = |c| if c == '\t' { c } else { ' ' };
            let indent: String = code.chars().take(column as usize - 1).map(blank).collect();
            warn!("{path}:{line}: warning: {message}\n{code}\n{indent}^");
        }
        BuildTool::Other => info!("  {file}:{line}  {change}  ({evidence})\n      {advice}"),
    }
}
