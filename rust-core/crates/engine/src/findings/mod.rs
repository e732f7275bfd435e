//! Turns the mutants that no test kills into findings, each with its advice.

mod diagnosis;
mod nearest;
#[cfg(test)]
mod tests;
mod wording;

use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use witness_results::Results;
use witness_results::findings::{Finding, Findings, Gap};

pub fn advise(results: &Results) -> Findings {
    let test_places = nearest::test_places(results);
    let mut by_file: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (at, mutant) in results.mutants.iter().enumerate() {
        by_file.entry(mutant.file).or_default().push(at);
    }
    let mut findings: Vec<Finding> = by_file
        .par_iter()
        .flat_map_iter(|(file, mutants)| diagnosis::findings(results, *file, mutants, &test_places))
        .collect();
    // Observed findings come before all predicted ones, since a wrong prediction is often wrong for
    // all of a finding's mutants.
    findings.sort_by_key(|it| {
        (
            it.may_be_equivalent,
            it.predicted,
            Reverse(it.priority.to_bits()),
            it.first_mutant(),
        )
    });
    Findings {
        ranked: findings,
        test_places,
    }
}
