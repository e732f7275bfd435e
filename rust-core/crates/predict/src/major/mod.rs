//! Turns the files of a run of the Major mutation tool into outcomes of our mutants and tests.
//!
//! `docs/manual/major.md` describes the files, and `docs/internals/training.md` the matching.

mod code;
mod maps;
mod matching;
mod records;
mod table;
#[cfg(test)]
mod tests;
mod text;

use maps::Maps;
use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use witness_base::error::Result;
use witness_base::logging::count;
use witness_mutate::Mutant;
use witness_probe::{Analysis, Infection, Test};
use witness_results::matrix::Outcome;

/// A test counts as broken only if it kills at least this many mutants that it never infects.
const IMPOSSIBLE_KILLS: usize = 5;

/// The outcomes, by the indices of our mutant and our test.
type Outcomes = BTreeMap<(usize, u32), Outcome>;

/// How many of Major's mutants, tests or rows have a counterpart of ours, and how many have none.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Count {
    pub matched: usize,
    pub unmatched: usize,
}

impl Count {
    pub fn total(self) -> usize {
        self.matched + self.unmatched
    }

    fn of(matched: usize, total: usize) -> Self {
        Self {
            matched,
            unmatched: total - matched,
        }
    }
}

/// The outcomes in one folder of Major's results. Displaying it tells the user how much matched.
#[derive(Debug)]
pub struct Imported {
    folder: PathBuf,
    pub outcomes: Outcomes,
    pub mutants: Count,
    pub tests: Count,
    /// The rows of `covMap.csv` and `killMap.csv`. A pair that is in both counts once.
    pub rows: Count,
    /// The first line of each record that has no mutant of ours.
    pub unmatched_mutants: Vec<String>,
    /// Major's names for the tests that are not ours.
    pub unmatched_tests: Vec<String>,
    /// Our names for the tests that failed under Major whatever the mutant. They and their rows
    /// count as unmatched.
    broken_tests: Vec<String>,
}

/// Reads `mutants.log`, `testMap.csv`, `covMap.csv` and `killMap.csv` from `folder`.
pub fn import(folder: &Path, analysis: &Analysis) -> Result<Imported> {
    let never_infecting = |mutant: &Mutant| {
        let reaches = analysis.reaches(mutant).into_iter();
        reaches
            .filter(|reach| reach.observed.infection(mutant) == Infection::No)
            .map(|reach| reach.test)
            .collect()
    };
    join(
        folder,
        &analysis.mutation.mutants,
        &analysis.probed.tests,
        never_infecting,
    )
}

/// `never_infecting` gives the tests that reach a mutant and never infect it.
fn join(
    folder: &Path,
    our_mutants: &[Mutant],
    our_tests: &[Test],
    never_infecting: impl Fn(&Mutant) -> Vec<u32>,
) -> Result<Imported> {
    let (records, maps) = (records::read(folder)?, Maps::read(folder)?);
    let mutants = matching::mutants(&records, our_mutants);
    let mut tests = matching::tests(&maps.tests, our_tests);
    let unmatched_mutants = records
        .iter()
        .filter(|record| !mutants.contains_key(&record.id))
        .map(|record| record.heading.clone())
        .collect();
    let unmatched_tests = maps
        .tests
        .iter()
        .filter(|(number, _)| !tests.contains_key(number))
        .map(|(_, name)| name.clone())
        .collect();

    let ours = |tests: &BTreeMap<u32, u32>, (test, mutant): &(u32, u32)| {
        Some((*mutants.get(mutant)?, *tests.get(test)?))
    };
    let mut outcomes = Outcomes::new();
    for (pair, outcome) in &maps.outcomes {
        if let Some(pair) = ours(&tests, pair) {
            // The parameter sets of a method are one test of ours.
            let merged = outcomes.entry(pair).or_insert(*outcome);
            *merged = (*merged).max(*outcome);
        }
    }
    let broken = broken_tests(&outcomes, our_mutants.iter().map(never_infecting));
    tests.retain(|_, test| !broken.contains(test));
    outcomes.retain(|(_, test), _| !broken.contains(test));

    let rows = maps.outcomes.keys().filter_map(|pair| ours(&tests, pair));
    Ok(Imported {
        folder: folder.to_owned(),
        outcomes,
        mutants: Count::of(mutants.len(), records.len()),
        tests: Count::of(tests.len(), maps.tests.len()),
        rows: Count::of(rows.count(), maps.outcomes.len()),
        unmatched_mutants,
        unmatched_tests,
        broken_tests: broken
            .iter()
            .map(|test| our_tests[*test as usize].id())
            .collect(),
    })
}

/// The value of the `mutators` option that makes every kind of mutant in the folder's log.
pub fn mutators(folder: &Path) -> Result<String> {
    let records = records::read(folder)?;
    let mut names = vec!["DEFAULTS"];
    if records.iter().any(|record| record.operator == "EVR") {
        names.push("EVR");
    }
    if records.iter().any(|record| record.deletes_jump) {
        names.push("JUMPS");
    }
    Ok(names.join(","))
}

/// Finds the tests that fail when run alone. Major keeps them, so they seem to kill all that they
/// cover, even the mutants that they never infect.
fn broken_tests(outcomes: &Outcomes, never_infecting: impl Iterator<Item = Vec<u32>>) -> Vec<u32> {
    let mut harmless: BTreeMap<u32, (usize, usize)> = BTreeMap::new();
    for (mutant, tests) in never_infecting.enumerate() {
        for test in tests {
            if let Some(outcome) = outcomes.get(&(mutant, test)) {
                let (kills, all) = harmless.entry(test).or_default();
                *kills += usize::from(outcome.kills());
                *all += 1;
            }
        }
    }
    harmless
        .into_iter()
        .filter(|(_, (kills, all))| *kills >= IMPOSSIBLE_KILLS && 2 * kills > *all)
        .map(|(test, _)| test)
        .collect()
}

impl fmt::Display for Imported {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let share = |of: Count, noun| format!("{} of {}", of.matched, count(of.total(), noun));
        write!(
            out,
            "Major's results in {}: matched {}, {} and {}",
            self.folder.display(),
            share(self.mutants, "mutant"),
            share(self.tests, "test"),
            share(self.rows, "row"),
        )?;
        if self.rows.matched == 0 {
            write!(
                out,
                "\nCheck that Major ran on this version of this module's sources and tests."
            )?;
        } else if !self.broken_tests.is_empty() {
            write!(
                out,
                "\nLeft out for failing under Major even where a mutant changes nothing: {}",
                self.broken_tests.join(", ")
            )?;
        }
        Ok(())
    }
}
