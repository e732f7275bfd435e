//! Times the longest tests under a mutant that they never infect, against the same tests in a plain
//! JVM.

use super::maven::Build;
use super::table::{self, Figure, Target};
use crate::modules;
use crate::plain::PlainBuild;
use crate::subject::Analysed;
use std::cmp::Reverse;
use std::sync::Mutex;
use std::time::Instant;
use witness_base::error::{Result, bail};
use witness_probe::Analysis;
use witness_probe::Infection;
use witness_verify::PairRunner;

const TESTS: usize = 4;
const WARMING_ROUNDS: usize = 3;

pub(super) fn run(build: &Build) -> Result<()> {
    let Analysed {
        project,
        host,
        analysis,
    } = &build.subject.analyse("default", &[])?;
    let pairs = longest_pairs(analysis);
    if pairs.is_empty() {
        bail!(
            Setup,
            "No test of {} reaches a mutant without infecting it. Name another subject.",
            build.name()
        );
    }
    let numbers = Vec::from_iter(pairs.iter().map(|(_, test)| *test));
    let tests = Vec::from_iter(
        numbers
            .iter()
            .map(|test| &analysis.probed.tests[*test as usize]),
    );
    let rounds = WARMING_ROUNDS + build.settings.repeats;

    let mut runner = PairRunner::new(analysis, project, host, 1, &numbers);
    let whole = time(&mut runner, analysis, &pairs, rounds)?;
    let mutants = &analysis.mutation.mutants;
    runner.reduce_to(pairs.iter().map(|(at, _)| mutants[*at].site).collect())?;
    let reduced = time(&mut runner, analysis, &pairs, rounds)?;
    drop(runner);
    let (plain, _) = PlainBuild::new(&modules::describe(&build.folder)?)?.time(&tests, rounds)?;

    let figure = |rounds: &[Vec<f64>]| {
        let warm = rounds[WARMING_ROUNDS..].iter();
        Figure::of(warm.map(|round| 1000.0 * round.iter().sum::<f64>()), "ms")
    };
    for (ours, sites) in [(whole, "all sites"), (reduced, "only their sites")] {
        table::compare(
            build.name(),
            &format!("The {TESTS} longest tests under a mutant, on a copy with {sites}"),
            &figure(&ours),
            &figure(&plain).called("plain"),
            Target::AtMost(1.2),
        );
    }
    Ok(())
}

/// The seconds of each pair in each round.
fn time(
    runner: &mut PairRunner,
    analysis: &Analysis,
    pairs: &[(usize, u32)],
    rounds: usize,
) -> Result<Vec<Vec<f64>>> {
    let seconds = Mutex::new(Vec::new());
    runner.each(&pairs.repeat(rounds), |judge, (mutant, test)| {
        let started = Instant::now();
        let outcome = judge.outcome(*test)?;
        seconds
            .lock()
            .expect("no worker panicked")
            .push(started.elapsed().as_secs_f64());
        if judge.passed_on_shared_classes() {
            return Ok(());
        }
        let test = analysis.probed.tests[*test as usize].id();
        let mutant = &analysis.mutation.mutants[*mutant].id;
        bail!(Setup, "{test} did not reach {mutant} and pass: {outcome:?}")
    })?;
    let seconds = seconds.into_inner().expect("no worker panicked");
    Ok(seconds.chunks(pairs.len()).map(<[f64]>::to_vec).collect())
}

/// The longest tests, each with the mutant that it meets most often and never infects.
fn longest_pairs(analysis: &Analysis) -> Vec<(usize, u32)> {
    let tests = &analysis.probed.tests;
    let mut busiest: Vec<Option<(u64, usize)>> = vec![None; tests.len()];
    for (index, mutant) in analysis.mutation.mutants.iter().enumerate() {
        if analysis.probed.coverage.runs_in_initialiser(mutant.site) {
            continue;
        }
        for reach in analysis.reaches(mutant) {
            let best = &mut busiest[reach.test as usize];
            if reach.observed.infection(mutant) == Infection::No
                && best.is_none_or(|(hits, _)| hits < reach.observed.hits)
            {
                *best = Some((reach.observed.hits, index));
            }
        }
    }
    let found = (0..)
        .zip(busiest)
        .filter_map(|(test, best)| Some((best?.1, test)));
    let mut pairs: Vec<(usize, u32)> = found.collect();
    pairs.sort_by_key(|(_, test)| Reverse(tests[*test as usize].micros));
    pairs.truncate(TESTS);
    pairs
}
