//! Checks a project on which `verify` has run against the truth: its tests against the build's own
//! reports, and a sample of its verdicts against mutants that are written into the source.

mod reports;
mod sample;
mod trial;

use crate::modules;
use crate::subject::Subject;
use crate::verdicts;
use rayon::prelude::*;
use reports::Comparison;
use std::collections::BTreeMap;
use std::path::Path;
use trial::{Finding, Trials};
use witness_base::error::{Error, ErrorKind, Result};
use witness_base::logging::count;

pub(crate) const REPLAYS: usize = 100;

pub(crate) fn subject(subject: &Subject) -> Result<()> {
    let folder = subject.prepare()?;
    let options = subject.properties();
    // A failing test is the comparison's to report.
    let tests = ["-q", "test", "-Dmaven.test.failure.ignore"];
    crate::jdk::run(crate::subject::maven(&folder).args(tests))?;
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
        return Err(Error::new(
            ErrorKind::Setup,
            format!(
                "{} holds no results. Run verify on it first.",
                folder.display()
            ),
        ));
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

    let trials =
        Vec::from_iter((modules.iter()).map(|(module, results)| Trials::new(module, results)));
    let drawn = sample::in_turns(modules.iter().map(|(_, results)| results));
    let mut tally = Tally::default();
    // Mutants that cannot be judged are replaced, up to a point.
    let mut rest = &drawn[..drawn.len().min(2 * replays)];
    while tally.judged < replays && !rest.is_empty() {
        let (batch, later) = rest.split_at((replays - tally.judged).min(rest.len()));
        let findings = (batch.par_iter().with_max_len(1))
            .map(|(module, mutant)| trials[*module].replay(*mutant))
            .collect::<Result<Vec<_>>>()?;
        findings.into_iter().for_each(|finding| tally.add(finding));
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
    fn add(&mut self, finding: Finding) {
        match finding {
            Finding::Judged { agrees, kind } => {
                self.judged += 1;
                self.agreed += usize::from(agrees);
                *self.kinds.entry(kind).or_default() += 1;
            }
            Finding::Unjudged(why) => *self.unjudged.entry(why.to_owned()).or_default() += 1,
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
