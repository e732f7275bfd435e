//! The words for scores, verdicts and changes, so that every format says the same.

use crate::verdict::VerdictKind;
use std::collections::BTreeMap;
use witness_base::logging::count;
use witness_base::text::short;
use witness_results::findings::Finding;
use witness_results::matrix::{Status, Verdict};
use witness_results::{Mutant, Results, Summary};

const CODE_WIDTH: usize = 48;

/// Describes a verdict, as in `never infected` or `predicted killed, 80% chance of a kill`.
pub fn verdict(verdict: &Verdict) -> String {
    let kind = VerdictKind::of(verdict);
    let name = VerdictKind::NAMES[kind as usize];
    match verdict.kill_probability.filter(|_| kind.is_predicted()) {
        Some(probability) => format!("{name}, {:.0}% chance of a kill", 100.0 * probability),
        None => name.to_owned(),
    }
}

/// Describes a mutant's change, as in `a + b -> a - b` or `delete close();`.
pub fn change(mutant: &Mutant) -> String {
    let before = short(&mutant.before, CODE_WIDTH);
    if mutant.operator.deletes() {
        format!("delete {before}")
    } else {
        format!("{before} -> {}", short(&mutant.after, CODE_WIDTH))
    }
}

/// Describes the verdict of a finding's first mutant, and says how many more mutants it has.
pub(crate) fn evidence(finding: &Finding, results: &Results) -> String {
    let first = verdict(&results.verdicts[finding.first_mutant()]);
    match finding.mutants.len() - 1 {
        0 => first,
        more => format!("{first}; and {}", count(more, "more mutant")),
    }
}

pub(crate) fn title(summary: &Summary) -> &'static str {
    match (summary.verified, summary.predicted) {
        (false, _) => "Predicted mutation score",
        (true, 0) => "Mutation score",
        (true, _) => "Partly predicted mutation score",
    }
}

/// Describes a partial run, as in ` since main of shard 2/8`. `quote` formats the revision.
pub(crate) fn scope(summary: &Summary, quote: impl Fn(&str) -> String) -> String {
    let since = summary
        .since
        .iter()
        .map(|revision| format!(" since {}", quote(revision)));
    since
        .chain(
            summary
                .shard
                .iter()
                .map(|shard| format!(" of shard {shard}")),
        )
        .collect()
}

pub(crate) fn score(summary: &Summary) -> String {
    let figure = format!(
        "{:.1}% ({} of {} covered mutants",
        summary.score, summary.killed, summary.covered
    );
    match (summary.verified, summary.predicted + summary.unknown) {
        (false, _) => format!("{figure}; no mutant was run)"),
        (true, 0) => format!("{figure})"),
        (true, _) => format!(
            "{figure}); between {:.1}% and {:.1}% is proven",
            summary.score_low, summary.score_high
        ),
    }
}

pub(crate) fn estimate(summary: &Summary) -> Option<String> {
    summary.estimate.map(|estimate| {
        format!(
            "Estimate of the true score: {:.1}%, with a 90% interval of {:.1}% to {:.1}%",
            estimate.score, estimate.low, estimate.high
        )
    })
}

/// Counts the verdicts, as in `9 mutants: 7 killed, 2 survived`.
pub(crate) fn counts(results: &Results) -> String {
    let mut numbers = [0; VerdictKind::NAMES.len()];
    results
        .verdicts
        .iter()
        .for_each(|verdict| numbers[VerdictKind::of(verdict) as usize] += 1);
    let parts: Vec<String> = numbers
        .iter()
        .zip(VerdictKind::NAMES)
        .filter(|(number, _)| **number > 0)
        .map(|(number, name)| format!("{number} {name}"))
        .collect();
    let silenced = match results.silenced {
        0 => String::new(),
        silenced => format!("; {silenced} more silenced"),
    };
    format!(
        "{}: {}{silenced}",
        count(results.verdicts.len(), "mutant"),
        parts.join(", ")
    )
}

/// Lists the files with the most unkilled mutants, each with its counts. The list is empty unless
/// several files have such mutants.
pub(crate) fn weakest_files(
    results: &Results,
    summary: &Summary,
    most: usize,
) -> Vec<(usize, String)> {
    let mut by_file: BTreeMap<u32, [usize; 2]> = BTreeMap::new();
    for (mutant, verdict) in results.mutants.iter().zip(&results.verdicts) {
        if matches!(verdict.status, Status::Survived | Status::Uncovered) {
            by_file.entry(mutant.file).or_default()
                [usize::from(verdict.status == Status::Uncovered)] += 1;
        }
    }
    let mut weakest: Vec<_> = by_file.into_iter().collect();
    weakest.sort_by_key(|(_, [survivors, unreached])| std::cmp::Reverse(survivors + unreached));
    weakest.truncate(if weakest.len() > 1 { most } else { 0 });
    let noun = if summary.score_is_predicted {
        "likely survivor"
    } else {
        "survivor"
    };
    let describe = |(file, [survivors, unreached]): (u32, [usize; 2])| {
        (
            file as usize,
            format!("{}, {unreached} not reached", count(survivors, noun)),
        )
    };
    weakest.into_iter().map(describe).collect()
}
