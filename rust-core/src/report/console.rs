//! One screen: the score, and the survivors most worth a look.

use super::{Results, Summary};
use crate::files;
use crate::logging::count;
use crate::matrix::{Evidence, Status};
use crate::mutate::{Mutant, Operator};
use crate::project::Project;
use log::info;
use std::collections::{BTreeMap, BTreeSet};

const SURVIVORS_SHOWN: usize = 10;
const FILES_SHOWN: usize = 3;
const CODE_WIDTH: usize = 48;

pub fn show(results: &Results, summary: &Summary, project: &Project) {
    info!("");
    info!("Predicted mutation score: {:.1}% ({} of {} covered mutants; no mutant was run)", summary.score, summary.killed, summary.covered);
    info!(
        "{}: {} predicted killed, {} predicted to survive, {} never infected, {} not reached, {} withdrawn",
        count(summary.mutants, "mutant"),
        summary.killed,
        summary.survived - summary.never_infected,
        summary.never_infected,
        summary.uncovered,
        summary.withdrawn
    );
    show_files(results);
    show_survivors(results);
    info!("");
    info!("Results are in {}", files::relative(&project.reports_directory, &project.base_directory));
}

fn show_files(results: &Results) {
    let mutation = &results.analysis.mutation;
    let mut by_file: BTreeMap<u32, [usize; 2]> = BTreeMap::new();
    for (mutant, verdict) in mutation.mutants.iter().zip(&results.verdicts) {
        if matches!(verdict.status, Status::Survived | Status::Uncovered) {
            by_file.entry(mutant.file).or_default()[usize::from(verdict.status == Status::Uncovered)] += 1;
        }
    }
    let mut weakest: Vec<_> = by_file.into_iter().collect();
    weakest.sort_by_key(|(_, [survivors, unreached])| std::cmp::Reverse(survivors + unreached));
    if weakest.len() > 1 {
        info!("\nWeakest files:");
        for (file, [survivors, unreached]) in weakest.into_iter().take(FILES_SHOWN) {
            info!("  {}: {}, {unreached} not reached", mutation.files[file as usize], count(survivors, "likely survivor"));
        }
    }
}

fn show_survivors(results: &Results) {
    let mutation = &results.analysis.mutation;
    let mut survivors: Vec<_> = mutation.mutants.iter().zip(&results.verdicts).filter(|(_, verdict)| verdict.status == Status::Survived).collect();
    let mut on_line: BTreeMap<(u32, u32), usize> = BTreeMap::new();
    survivors.iter().for_each(|(mutant, _)| *on_line.entry((mutant.file, mutant.line)).or_default() += 1);
    // Among equally likely survivors, a line with many is more likely a gap than an equivalent mutant.
    survivors.sort_by_key(|(mutant, verdict)| {
        (verdict.kill_probability.map(f32::to_bits), std::cmp::Reverse(on_line[&(mutant.file, mutant.line)]))
    });
    let mut lines = BTreeSet::new();
    survivors.retain(|(mutant, _)| lines.insert((mutant.file, mutant.line)));
    if !survivors.is_empty() {
        info!("\nLikeliest survivors:");
    }
    for (mutant, verdict) in survivors.into_iter().take(SURVIVORS_SHOWN) {
        let why = match verdict.evidence {
            Some(Evidence::NeverInfected) => "never infected".to_owned(),
            _ => format!("predicted, {:.0}% chance of a kill", 100.0 * verdict.kill_probability.unwrap_or_default()),
        };
        info!("  {}:{}  {}  ({why})", mutation.files[mutant.file as usize], mutant.line, change(mutant));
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
    if code.chars().count() > CODE_WIDTH { code.chars().take(CODE_WIDTH - 3).chain("...".chars()).collect() } else { code }
}
