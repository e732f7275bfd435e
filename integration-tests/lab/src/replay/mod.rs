//! `make replay` checks a project on which `verify` has run. It compares the tests with the build's
//! own reports, and a sample of the verdicts with mutants that are written into the source.
//! It runs plain javac and only some tests, so it is much faster than the `crossCheck` option.

mod replayer;
mod reports;

use crate::subject::Subject;
use crate::verdicts;
use crate::{modules, process};
use rayon::prelude::*;
use replayer::{Replay, Replayer};
use reports::Comparison;
use std::collections::BTreeMap;
use std::path::Path;
use witness_base::error::{Result, bail};
use witness_base::logging::count;
use witness_core::PROJECTS_DIRECTORY;

pub(crate) const REPLAYS: usize = 100;

pub(crate) fn subject(subject: &Subject) -> Result<()> {
    let folder = subject.prepare()?;
    let options = subject.properties();
    // A failing test must not stop the build, because the comparison reports it.
    let tests = ["-q", "test", "-Dmaven.test.failure.ignore"];
    process::run(process::maven(&folder).args(tests))?;
    verdicts::verify(&folder, &Vec::from_iter(options.iter().map(String::as_str)))?;
    project(&folder, REPLAYS)
}

/// Prints each difference as it is found, and one line at the end.
pub(crate) fn project(folder: &Path, replays: usize) -> Result<()> {
    let mut modules = Vec::new();
    for module in modules::all_in(folder)? {
        modules.extend(modules::results(&module)?.map(|results| (module, results)));
    }
    if modules.is_empty() {
        bail!(
            Setup,
            "{} holds no results. Run verify on it first. If verify needs profiles or options, export {PROJECTS_DIRECTORY} as the absolute path of an empty private folder for both commands.",
            folder.display()
        );
    }
    let mut tests = Comparison::default();
    for (module, results) in &modules {
        tests.add(module, results)?;
    }
    let mutants = modules.iter().flat_map(|(_, results)| &results.mutants);
    let withdrawn = mutants.clone().filter(|mutant| mutant.withdrawn).count();
    let mutants = mutants.count();
    let line = format!(
        "{}, {}: {tests}; {mutants} mutants, {withdrawn} withdrawn ({:.2}%)",
        folder.file_name().unwrap_or_default().display(),
        count(modules.len(), "module"),
        100.0 * withdrawn as f64 / mutants.max(1) as f64
    );
    log::info!("{line}");

    for (module, results) in &mut modules {
        modules::restore_unique_ids(module, results)?;
    }
    let replayers =
        Vec::from_iter((modules.iter()).map(|(module, results)| Replayer::new(module, results)));
    let drawn = witness_crosscheck::in_turns(modules.iter().map(|(_, results)| results), 0);
    let mut tally = Tally::default();
    // A mutant that cannot be judged is replaced by another, up to twice the wanted number in all.
    let mut rest = &drawn[..drawn.len().min(2 * replays)];
    while tally.judged < replays && !rest.is_empty() {
        let (batch, later) = rest.split_at((replays - tally.judged).min(rest.len()));
        let done = (batch.par_iter().with_max_len(1))
            .map(|(module, mutant)| replayers[*module].replay(*mutant))
            .collect::<Result<Vec<_>>>()?;
        done.into_iter().for_each(|replay| tally.add(replay));
        rest = later;
    }
    println!("{line}; {tally}");
    Ok(())
}

#[derive(Default)]
struct Tally {
    judged: usize,
    agreed: usize,
    kinds: BTreeMap<String, usize>,
    unjudged: BTreeMap<String, usize>,
}

impl Tally {
    fn add(&mut self, replay: Replay) {
        match replay {
            Replay::Judged { agrees, kind } => {
                self.judged += 1;
                self.agreed += usize::from(agrees);
                *self.kinds.entry(kind).or_default() += 1;
            }
            Replay::Unjudged(why) => *self.unjudged.entry(why.to_owned()).or_default() += 1,
        }
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let list = |counts: &BTreeMap<String, usize>| {
            Vec::from_iter(counts.iter().map(|(what, n)| format!("{n} {what}"))).join(", ")
        };
        let (agreed, judged, kinds) = (self.agreed, self.judged, list(&self.kinds));
        write!(out, "{agreed} of {judged} replays agree ({kinds})")?;
        if !self.unjudged.is_empty() {
            write!(out, "; not judged: {}", list(&self.unjudged))?;
        }
        Ok(())
    }
}
