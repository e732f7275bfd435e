//! One screen: the score, and the survivors most worth a look.

use super::Summary;
use crate::files;
use crate::logging::count;
use crate::matrix::{Evidence, Status};
use crate::mutate::{Mutant, Operator};
use crate::project::Project;
use crate::results::Results;
use log::info;
use std::collections::{BTreeMap, BTreeSet};

const SURVIVORS_SHOWN: usize = 10;
const FILES_SHOWN: usize = 3;
const CODE_WIDTH: usize = 48;

pub fn show(results: &Results, summary: &Summary, project: &Project) {
    if let Some(revision) = results
        .since
        .as_ref()
        .filter(|_| results.mutants.is_empty())
    {
        info!("No mutant is on a line changed since {revision}, or reached by a changed test.");
        return;
    }
    let since = results
        .since
        .as_ref()
        .map_or(String::new(), |revision| format!(" since {revision}"));
    let scope = since
        + &results
            .shard
            .map_or(String::new(), |shard| format!(" of shard {shard}"));
    let figure = format!(
        "{:.1}% ({} of {} covered mutants",
        summary.score, summary.killed, summary.covered
    );
    let range = format!(
        "between {:.1}% and {:.1}% is proven",
        summary.score_low, summary.score_high
    );
    match (results.verified, summary.predicted, summary.unknown) {
        (false, ..) => info!("\nPredicted mutation score{scope}: {figure}; no mutant was run)"),
        (true, 0, 0) => info!("\nMutation score{scope}: {figure})"),
        (true, 0, _) => info!("\nMutation score{scope}: {figure}); {range}"),
        (true, ..) => info!("\nPartly predicted mutation score{scope}: {figure}); {range}"),
    }
    show_counts(summary);
    show_files(results, summary);
    show_survivors(results, summary);
    info!(
        "\nResults are in {}",
        files::relative(&project.reports_directory, &project.base_directory)
    );
}

fn show_counts(summary: &Summary) {
    let predicted_kills = summary.killed - summary.observed_kills;
    let predicted_survivors = summary.predicted - predicted_kills;
    let counts = [
        (summary.observed_kills, "killed"),
        (
            summary.survived - summary.never_infected - predicted_survivors,
            "survived",
        ),
        (predicted_kills, "predicted killed"),
        (predicted_survivors, "predicted to survive"),
        (summary.never_infected, "never infected"),
        (summary.uncovered, "not reached"),
        (summary.unknown, "unknown"),
        (summary.withdrawn, "withdrawn"),
    ];
    let parts: Vec<String> = counts
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, what)| format!("{number} {what}"))
        .collect();
    let silenced = if summary.silenced > 0 {
        format!("; {} more silenced", summary.silenced)
    } else {
        String::new()
    };
    info!(
        "{}: {}{silenced}",
        count(summary.mutants, "mutant"),
        parts.join(", ")
    );
    if summary.verified {
        info!(
            "{} of {} executed, {} of them in earlier runs",
            summary.executed_pairs,
            count(summary.pairs, "pair"),
            summary.reused_pairs
        );
    }
}

fn show_files(results: &Results, summary: &Summary) {
    let mut by_file: BTreeMap<u32, [usize; 2]> = BTreeMap::new();
    for (mutant, verdict) in results.mutants.iter().zip(&results.verdicts) {
        if matches!(verdict.status, Status::Survived | Status::Uncovered) {
            by_file.entry(mutant.file).or_default()
                [usize::from(verdict.status == Status::Uncovered)] += 1;
        }
    }
    let mut weakest: Vec<_> = by_file.into_iter().collect();
    weakest.sort_by_key(|(_, [survivors, unreached])| std::cmp::Reverse(survivors + unreached));
    if weakest.len() > 1 {
        info!("\nWeakest files:");
        for (file, [survivors, unreached]) in weakest.into_iter().take(FILES_SHOWN) {
            info!(
                "  {}: {}, {unreached} not reached",
                results.sources[file as usize].path,
                count(
                    survivors,
                    if summary.score_is_predicted {
                        "likely survivor"
                    } else {
                        "survivor"
                    }
                )
            );
        }
    }
}

fn show_survivors(results: &Results, summary: &Summary) {
    let mut survivors: Vec<_> = results
        .mutants
        .iter()
        .zip(&results.verdicts)
        .filter(|(_, verdict)| verdict.status == Status::Survived)
        .collect();
    let mut on_line: BTreeMap<(u32, u32), usize> = BTreeMap::new();
    survivors
        .iter()
        .for_each(|(mutant, _)| *on_line.entry((mutant.file, mutant.line)).or_default() += 1);
    // Among equally likely survivors, a line with many is more likely a gap than an equivalent mutant.
    survivors.sort_by_key(|(mutant, verdict)| {
        (
            verdict.kill_probability.map(f32::to_bits),
            std::cmp::Reverse(on_line[&(mutant.file, mutant.line)]),
        )
    });
    let mut lines = BTreeSet::new();
    survivors.retain(|(mutant, _)| lines.insert((mutant.file, mutant.line)));
    if !survivors.is_empty() {
        info!(
            "\n{}:",
            if summary.score_is_predicted {
                "Likeliest survivors"
            } else {
                "Survivors"
            }
        );
    }
    for (mutant, verdict) in survivors.into_iter().take(SURVIVORS_SHOWN) {
        let why = match verdict.evidence {
            Some(Evidence::NeverInfected) => "never infected".to_owned(),
            Some(Evidence::Executed) => "survived".to_owned(),
            _ => format!(
                "predicted, {:.0}% chance of a kill",
                100.0 * verdict.kill_probability.unwrap_or_default()
            ),
        };
        info!(
            "  {}:{}  {}  ({why})",
            results.file_of(mutant),
            mutant.line,
            change(mutant)
        );
    }
}

fn change(mutant: &Mutant) -> String {
    match mutant.operator {
        Operator::Std | Operator::Jumps => format!("delete {}", short(&mutant.before)),
        _ => format!("{} -> {}", short(&mutant.before), short(&mutant.after)),
    }
}

fn short(code: &str) -> String {
    let code = code.split_whitespace().collect::<Vec<_>>().join(" ");
    if code.chars().count() > CODE_WIDTH {
        code.chars()
            .take(CODE_WIDTH - 3)
            .chain("...".chars())
            .collect()
    } else {
        code
    }
}
