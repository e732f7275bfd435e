//! Executes a subject's pairs and stores their outcomes. It resumes where it was stopped.

use crate::subject::{Analysed, Subject};
use std::collections::HashMap;
use std::time::{Duration, Instant};
use witness_core::analysis::Analysis;
use witness_core::error::Result;
use witness_core::execute::{Executor, Task};
use witness_core::labels::Labels;
use xxhash_rust::xxh3::xxh3_64;

const TESTS_PER_MUTANT: usize = 30;
/// Keeps tables of literals from filling the sample.
const MUTANTS_PER_INITIALISER: usize = 6;
const SLOWEST_TEST_MICROS: u64 = 100_000;
const SAVE_EVERY: Duration = Duration::from_secs(20);

pub fn run(subject: &Subject) -> Result<()> {
    let Analysed { project, host, analysis } = subject.analyse("default", &[])?;
    let path = subject.labels();
    let mut labels = if path.exists() { Labels::read(&path)? } else { Labels::default() };
    let mutants = &analysis.mutation.mutants;
    let names: Vec<String> = analysis.probed.tests.iter().map(|test| test.id()).collect();

    let mut tasks = choose(&analysis, &names, subject.pairs);
    tasks.iter_mut().for_each(|(mutant, tests)| tests.retain(|test| labels.get(&mutants[*mutant].id, &names[*test as usize]).is_none()));
    tasks.retain(|(_, tests)| !tests.is_empty());
    log::info!("{}: {} pairs stored, {} to run", subject.name, labels.pairs(), tasks.iter().map(|task| task.1.len()).sum::<usize>());

    let mut saved = Instant::now();
    let executor = Executor { analysis: &analysis, project: &project, host: &host, threads: crate::threads() };
    executor.run_all(&tasks, |mutant, outcomes, set_aside| {
        outcomes.iter().for_each(|(test, outcome)| labels.insert(&mutants[mutant].id, &names[*test as usize], *outcome));
        if saved.elapsed() > SAVE_EVERY {
            set_aside().iter().for_each(|(test, _)| labels.remove_test(&names[*test as usize]));
            labels.write(&path)?;
            saved = Instant::now();
        }
        Ok(())
    })?.into_iter().for_each(|(test, why)| {
        log::warn!("Set aside {}, which {why}", names[test as usize]);
        labels.remove_test(&names[test as usize]);
    });
    log::info!("{}: {} pairs stored", subject.name, labels.pairs());
    labels.write(&path)
}

/// Mutants and tests are drawn by a hash of their names, so a larger sample extends a smaller one.
fn choose(analysis: &Analysis, names: &[String], sample: Option<usize>) -> Vec<Task> {
    let mut mutants: Vec<_> = analysis.mutation.mutants.iter().enumerate().collect();
    mutants.sort_by_key(|(_, mutant)| xxh3_64(mutant.id.as_bytes()));
    let (mut tasks, mut pairs, mut in_initialiser) = (Vec::new(), 0, HashMap::new());
    for (index, mutant) in mutants {
        let mut tests: Vec<u32> = analysis.reaches(mutant).iter().map(|reach| reach.test).collect();
        if let Some(wanted) = sample {
            if pairs >= wanted {
                break;
            }
            if analysis.probed.coverage.runs_in_initialiser(mutant.site) {
                let taken = in_initialiser.entry((&mutant.class, &mutant.method)).or_insert(0);
                *taken += 1;
                tests.retain(|_| *taken <= MUTANTS_PER_INITIALISER);
            }
            tests.retain(|test| analysis.probed.tests[*test as usize].micros <= SLOWEST_TEST_MICROS);
            tests.sort_by_cached_key(|test| xxh3_64(format!("{} {}", mutant.id, names[*test as usize]).as_bytes()));
            tests.truncate(TESTS_PER_MUTANT);
        }
        tests.sort_by_key(|test| analysis.probed.tests[*test as usize].micros);
        pairs += tests.len();
        tasks.push((index, tests));
    }
    tasks
}
