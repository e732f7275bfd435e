//! The `explain` option shows all that is known of the mutants that the user asks about.

use super::{Report, verdict, wording};
use log::{info, warn};
use witness_base::logging::count;
use witness_base::text::visible;
use witness_results::{Infection, Mutant};

pub(crate) fn show(report: &Report, asked: &[String]) {
    let results = report.results;
    for name in asked {
        let named: Vec<usize> = (0..results.mutants.len())
            .filter(|at| {
                is_named(
                    &results.mutants[*at],
                    results.file_of(&results.mutants[*at]),
                    name,
                )
            })
            .collect();
        if named.is_empty() {
            warn!(
                "Option explain has '{name}', which matches no mutant of {}. Use an id from mutants.csv, or a file and a line that has a mutant, such as Parser.java:42.",
                report.project.name
            );
        } else {
            info!("\nExplaining {name}:");
        }
        named.into_iter().for_each(|at| show_mutant(report, at));
    }
}

/// Whether `name` is the mutant's id, or the end of its file's path with one of its lines.
fn is_named(mutant: &Mutant, path: &str, name: &str) -> bool {
    let is_at = |(file, line): (&str, &str)| {
        let folder = path.strip_suffix(&file.replace('\\', "/"));
        folder.is_some_and(|folder| folder.is_empty() || folder.ends_with('/'))
            && line
                .parse()
                .is_ok_and(|line| (mutant.line..=mutant.end_line).contains(&line))
    };
    mutant.id == name || name.rsplit_once(':').is_some_and(is_at)
}

fn show_mutant(report: &Report, at: usize) {
    let results = report.results;
    let (mutant, row) = (&results.mutants[at], &results.matrix.rows[at]);
    info!(
        "  {}  {}:{}  {}  ({})",
        mutant.id,
        results.file_of(mutant),
        mutant.line,
        wording::change(mutant),
        wording::verdict(&results.verdicts[at])
    );
    let harmless = row
        .iter()
        .filter(|pair| pair.infection == Infection::No)
        .count();
    let run = verdict::executed(row);
    info!(
        "      Reached by {}: harmless in {harmless}, executed in {run}",
        count(row.len(), "test")
    );
    if let Some(pair) = verdict::killer(row) {
        info!(
            "      Killed by {}",
            visible(&results.tests[pair.test as usize].id())
        );
    }
    results.reasons[at]
        .iter()
        .for_each(|reason| info!("      {}", visible(reason)));
    let findings = &report.findings.ranked;
    if let Some(finding) = findings
        .iter()
        .find(|finding| finding.mutants.contains(&at))
    {
        info!("      {}", finding.advice);
    }
}
