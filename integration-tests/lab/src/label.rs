//! `make labels` runs a subject's pairs and stores their outcomes. It resumes where it was stopped.
//! `docs/internals/training.md` explains the sample.

use crate::label_file::Labels;
use crate::subject::{Analysed, Role, Subject};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use witness_base::error::Result;
use witness_base::logging::Progress;
use witness_probe::Analysis;
use witness_probe::{Infection, Reach};
use witness_verify::PairRunner;
use xxhash_rust::xxh3::xxh3_64;

const TESTS_PER_MUTANT: usize = 30;
/// One mutant in this many is run with ten times as many tests, to show what a whole suite does.
const THOROUGH_EVERY: u64 = 2;
/// This cap keeps tables of literals from filling the sample.
const MUTANTS_PER_INITIALISER: usize = 6;
const SLOWEST_TEST_MICROS: u64 = 50_000;
/// In a sample, a mutant that loops or spoils the JVM is run with no more tests once it has cost
/// this much time.
const PATIENCE: Duration = Duration::from_millis(250);
const SAVE_EVERY: Duration = Duration::from_secs(20);

pub(crate) fn run(subject: &Subject) -> Result<()> {
    let analysed = subject.analyse("default", &[])?;
    let tasks = choose(&analysed.analysis, &names(&analysed.analysis), subject);
    execute(subject, &analysed, tasks, &subject.labels("")).map(drop)
}

/// The ids of the tests, by their numbers.
pub(crate) fn names(analysis: &Analysis) -> Vec<String> {
    analysis.probed.tests.iter().map(|test| test.id()).collect()
}

/// Runs the pairs of `tasks` that the label file at `path` has no outcome for, and adds them to it.
/// A task is a mutant's index and its tests.
pub(crate) fn execute(
    subject: &Subject,
    analysed: &Analysed,
    mut tasks: Vec<(usize, Vec<u32>)>,
    path: &Path,
) -> Result<Labels> {
    let Analysed {
        project,
        host,
        analysis,
    } = analysed;
    let labels = if path.exists() {
        Labels::read(path)?
    } else {
        Labels::default()
    };
    let (mutants, names) = (&analysis.mutation.mutants, names(analysis));
    let is_sample = subject.role != Role::Report;
    // A mutant that has outcomes for at most half of its first tests was given up on earlier.
    tasks.retain(|(mutant, tests)| {
        let (id, first) = (
            &mutants[*mutant].id,
            &tests[..tests.len().min(TESTS_PER_MUTANT)],
        );
        let is_stored = |test: &&u32| labels.get(id, &names[**test as usize]).is_some();
        let stored = first.iter().filter(is_stored).count();
        !is_sample || stored == 0 || 2 * stored > first.len()
    });
    tasks.iter_mut().for_each(|(mutant, tests)| {
        tests.retain(|test| {
            labels
                .get(&mutants[*mutant].id, &names[*test as usize])
                .is_none()
        })
    });
    tasks.retain(|(_, tests)| !tests.is_empty());
    log::info!(
        "{}: {} pairs stored, {} to run",
        subject.name,
        labels.pairs(),
        tasks.iter().map(|task| task.1.len()).sum::<usize>()
    );

    if tasks.is_empty() {
        return Ok(labels);
    }
    let shared = Mutex::new((
        labels,
        Instant::now(),
        Progress::new("mutants run", tasks.len()),
        0,
    ));
    let save = |labels: &mut Labels, set_aside: &[(u32, String)]| {
        set_aside
            .iter()
            .for_each(|(test, _)| labels.remove_test(&names[*test as usize]));
        labels.write(path)
    };
    let in_use: Vec<u32> = tasks.iter().flat_map(|(_, tests)| tests).copied().collect();
    let mut runner = PairRunner::new(analysis, project, host, crate::threads(), &in_use);
    runner.each(&tasks, |judge, (mutant, tests)| {
        let (mut outcomes, mut lost) = (Vec::new(), Duration::ZERO);
        for test in tests {
            let started = Instant::now();
            outcomes.push(judge.outcome(*test)?);
            lost += started.elapsed().saturating_sub(PATIENCE / 25);
            if is_sample && lost > PATIENCE {
                break;
            }
        }
        let (labels, saved, progress, done) = &mut *shared.lock().expect("no worker panicked");
        for (test, outcome) in tests
            .iter()
            .zip(outcomes)
            .filter_map(|(test, outcome)| Some((test, outcome?)))
        {
            labels.insert(&mutants[*mutant].id, &names[*test as usize], outcome);
        }
        *done += 1;
        progress.reached(*done);
        if saved.elapsed() > SAVE_EVERY {
            *saved = Instant::now();
            save(labels, &judge.set_aside())?;
        }
        Ok(())
    })?;
    let mut labels = shared.into_inner().expect("no worker panicked").0;
    save(&mut labels, &runner.set_aside())?;
    runner
        .set_aside()
        .iter()
        .for_each(|(test, how)| log::warn!("Set aside {}, which {how}", names[*test as usize]));
    log::info!("{}: {} pairs stored", subject.name, labels.pairs());
    Ok(labels)
}

/// Chooses the pairs to run. Mutants and tests are drawn by a hash of their names, so a larger
/// sample extends a smaller one.
fn choose(analysis: &Analysis, names: &[String], subject: &Subject) -> Vec<(usize, Vec<u32>)> {
    let sample = subject.pairs;
    let mut mutants: Vec<_> = analysis.mutation.mutants.iter().enumerate().collect();
    mutants.sort_by_key(|(_, mutant)| xxh3_64(mutant.id.as_bytes()));
    let (mut tasks, mut pairs, mut in_initialiser) = (Vec::new(), 0, HashMap::new());
    for (index, mutant) in mutants {
        let mut tests: Vec<u32> = analysis
            .reaches(mutant)
            .iter()
            .map(|reach| reach.test)
            .collect();
        if let Some(wanted) = sample {
            if pairs >= wanted {
                break;
            }
            if analysis.probed.coverage.runs_in_initialiser(mutant.site) {
                let taken = in_initialiser
                    .entry((&mutant.class, &mutant.method))
                    .or_insert(0);
                *taken += 1;
                tests.retain(|_| *taken <= MUTANTS_PER_INITIALISER);
            }
            tests
                .retain(|test| analysis.probed.tests[*test as usize].micros <= SLOWEST_TEST_MICROS);
            tests.sort_by_cached_key(|test| {
                xxh3_64(format!("{} {}", mutant.id, names[*test as usize]).as_bytes())
            });
            let is_thorough = xxh3_64(mutant.id.as_bytes()).is_multiple_of(THOROUGH_EVERY);
            tests.truncate(TESTS_PER_MUTANT * if is_thorough { 10 } else { 1 });
        }
        if subject.role == Role::Earlier {
            tests
                .retain(|test| analysis.probed.tests[*test as usize].micros <= SLOWEST_TEST_MICROS);
            // Pairs that are never infected are left out, as the `train` goal leaves them out.
            let reaches = analysis.reaches(mutant);
            let infects = |reach: &Reach| reach.observed.infection(mutant) != Infection::No;
            tests.retain(|test| {
                reaches
                    .iter()
                    .any(|reach| reach.test == *test && infects(reach))
            });
        }
        if sample.is_none() {
            tests.sort_by_key(|test| analysis.probed.tests[*test as usize].micros);
        }
        pairs += tests.len();
        tasks.push((index, tests));
    }
    tasks
}
