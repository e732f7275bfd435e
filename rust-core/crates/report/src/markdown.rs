//! Writes `summary.md`, which is short enough for a comment on a pull request. Text from the user's
//! project appears only in code spans, so it is never read as markup.

use super::{Report, wording};
use witness_base::error::Result;
use witness_base::files;
use witness_base::text::code_span;

const FINDINGS_SHOWN: usize = 10;
const FILES_SHOWN: usize = 5;

pub(crate) fn write(report: &Report) -> Result<()> {
    let Report {
        results,
        summary,
        findings,
        ..
    } = report;
    let paths = report.paths_in_repository();
    files::write_with(&report.path("summary.md"), |out| {
        let scope = wording::scope(summary, code_span);
        if results.mutants.is_empty() {
            return writeln!(out, "## No mutants{scope}");
        }
        writeln!(out, "## {}{scope}\n", wording::title(summary))?;
        writeln!(out, "- **{}**", wording::score(summary))?;
        if let Some(estimate) = wording::estimate(summary) {
            writeln!(out, "- {estimate}")?;
        }
        writeln!(out, "- {}", wording::counts(results))?;

        if !findings.ranked.is_empty() {
            let all = findings.ranked.len();
            writeln!(
                out,
                "\n### What to fix first ({} of {all})\n",
                all.min(FINDINGS_SHOWN)
            )?;
        }
        for (finding, rank) in findings.ranked.iter().zip(1..=FINDINGS_SHOWN) {
            let mutant = &results.mutants[finding.first_mutant()];
            writeln!(
                out,
                "{rank}. {}: {} (_{}_). {}",
                code_span(&format!("{}:{}", paths[mutant.file as usize], mutant.line)),
                code_span(&wording::change(mutant)),
                wording::evidence(finding, results),
                finding.advice
            )?;
        }

        let weakest = wording::weakest_files(results, summary, FILES_SHOWN);
        if !weakest.is_empty() {
            writeln!(out, "\n### Weakest files\n")?;
        }
        weakest.iter().try_for_each(|(file, counts)| {
            writeln!(out, "- {}: {counts}", code_span(&paths[*file]))
        })
    })
}
