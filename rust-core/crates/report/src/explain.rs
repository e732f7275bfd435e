//! The `explain` option shows all that is known of the mutants that the user asks about.

use super::{Report, verdict, wording};
use log::info;
use witness_base::logging::count;
use witness_base::text::visible;
use witness_results::Infection;

pub(crate) fn show(report: &Report, asked: &[String]) {
    let results = report.results;
    for name in asked {
        let named = results.named("explain", name, &report.project.name);
        if !named.is_empty() {
            info!("\nExplaining {name}:");
        }
        named.into_iter().for_each(|at| show_mutant(report, at));
    }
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
