//! Takes the pending mutants through the rounds of the budget, and hands their pairs to the judges.

use crate::agenda::Agenda;
use crate::budget::Round;
use crate::judge::{Cache, Judge};
use crate::pool::{Pool, lock};
use crate::profile::Profiles;
use crate::worker::Worker;
use crate::{Budget, Settings, Task, Verified};
use std::sync::Mutex;
use std::time::Instant;
use witness_base::error::Result;
use witness_base::logging::{Progress, bullets, count};
use witness_results::history::History;
use witness_results::matrix::{Matrix, Outcome};

struct Scheduler<'a> {
    task: Task<'a>,
    settings: &'a Settings,
    agenda: Mutex<Agenda<'a>>,
}

/// One mutant's turn on a worker.
struct Turn<'a> {
    judge: Judge<'a>,
    mutant: usize,
    round: Round,
    outcomes: Vec<(u32, Outcome)>,
    is_in_cached_code: bool,
}

/// Spends the budget. The outcomes so far are stored even after an error, and an error is the
/// normal end of a run whose `time_is_up`.
pub(crate) fn run(
    task: Task,
    matrix: &mut Matrix,
    settings: &Settings,
    history: &History,
    pool: &mut Pool,
    time_is_up: impl Fn() -> bool,
) -> Result<Verified> {
    let program = &pool.program.clone();
    let agenda = Mutex::new(Agenda::new(task, program, matrix, settings, history));
    let scheduler = Scheduler {
        task,
        settings,
        agenda,
    };
    let pending = lock(&scheduler.agenda).pending(Round::UNLIMITED).len();
    if pending > 0 {
        log::info!("Running {}", count(pending, "mutant"));
    }
    let mut rounds = settings.budget.rounds().into_iter();
    let result = rounds.try_for_each(|round| scheduler.run_round(pool, round));
    scheduler.save(&pool.profiles);
    match result {
        Err(_) if time_is_up() => log::info!("The time budget is used up."),
        result => result?,
    }
    let verified = lock(&scheduler.agenda).finish();
    if !verified.set_aside.is_empty() {
        let tests = verified.set_aside.iter();
        let number = count(tests.len(), "test");
        let list = bullets(tests.map(|(test, how)| format!("{test} {how}")));
        log::warn!("Set aside {number} that failed with no mutant on, and so can kill none:{list}");
    }
    Ok(verified)
}

impl Scheduler<'_> {
    fn run_round(&self, pool: &mut Pool, round: Round) -> Result<()> {
        // A round with a limit takes the cheapest pairs, which would not repay a reduced copy.
        let may_reduce = round == Round::UNLIMITED;
        let pending = lock(&self.agenda).pending(Round::new(usize::MAX, round.long_tests));
        let mut work = lock(&self.agenda).workload(&pending, round);
        pool.optimise_for(&work.tests);
        if may_reduce {
            pool.reduce_to(work.sites, work.steps)?;
        }
        if self.settings.budget == Budget::Exact && !self.task.is_one_change {
            // The tests run in reverse, so that one which depends on an earlier one is found out.
            work.tests.reverse();
            pool.each(&work.tests, |mut worker, test| worker.try_unmutated(*test))?;
        }
        // Setting a test aside discards its kills, which makes those mutants pending again.
        loop {
            self.save(&pool.profiles);
            let pending = lock(&self.agenda).pending(round);
            if pending.is_empty() {
                return Ok(());
            }
            if may_reduce {
                let work = lock(&self.agenda).workload(&pending, round);
                pool.reduce_to(work.sites, work.steps)?;
            }
            let progress = Mutex::new((Progress::new("mutants run", pending.len()), 0));
            pool.each(&pending, |worker, mutant| {
                self.run_mutant(worker, *mutant, round)?;
                let (progress, done) = &mut *lock(&progress);
                *done += 1;
                progress.reached(*done);
                Ok(())
            })?;
        }
    }

    fn run_mutant(&self, worker: Worker, mutant: usize, round: Round) -> Result<()> {
        let (id, profiles) = (&worker.program.mutants[mutant].id, worker.profiles);
        let is_in_cached_code = lock(&self.agenda).reuse.is_in_cached_code(id);
        let mut turn = Turn {
            judge: Judge::new(worker, mutant, is_in_cached_code),
            mutant,
            round,
            outcomes: Vec::new(),
            is_in_cached_code,
        };
        let result = (self.take_turn(&mut turn)).and_then(|()| self.settle_doubts(&mut turn));
        let mut agenda = lock(&self.agenda);
        if result.is_err() {
            agenda.add_doubts(mutant, std::mem::take(&mut turn.judge.doubts));
        }
        (turn.outcomes).retain(|(test, it)| it.kills() || !agenda.is_in_doubt(mutant, *test));
        let extra_methods = &turn.judge.extra_methods;
        (agenda.reuse).record(id, &turn.outcomes, extra_methods, turn.is_in_cached_code);
        if Instant::now() >= agenda.next_save {
            drop(agenda);
            self.save(profiles);
        }
        result
    }

    /// Runs the mutant's pairs. If it survives and turns out to be in cached code, it also meets
    /// the tests that may read the cached result.
    fn take_turn(&self, turn: &mut Turn) -> Result<()> {
        let is_resumed = lock(&self.agenda).tests_met(turn.mutant) > 0;
        self.run_pairs(turn)?;
        if self.task.sample.is_some() || turn.outcomes.iter().any(|(_, it)| it.kills()) {
            return Ok(());
        }
        match turn.judge.find_cache(is_resumed)? {
            // None of the runs so far could reach the mutant, so their passes say nothing.
            Some(Cache::Jvm) => {
                turn.outcomes.clear();
                lock(&self.agenda).discard_outcomes(turn.mutant);
            }
            Some(Cache::Classes) if !turn.is_in_cached_code => {}
            _ => return Ok(()),
        }
        turn.is_in_cached_code = true;
        lock(&self.agenda).add_cache_readers(turn.mutant);
        self.run_pairs(turn)
    }

    /// Once a mutant has passed all its tests, those in doubt run again as the build would run them.
    fn settle_doubts(&self, turn: &mut Turn) -> Result<()> {
        let mut agenda = lock(&self.agenda);
        if self.task.sample.is_none() {
            agenda.add_doubts(turn.mutant, std::mem::take(&mut turn.judge.doubts));
        }
        let Some(doubts) = agenda.ripe_doubts(turn.mutant) else {
            return Ok(());
        };
        drop(agenda);
        // A new JVM replaces the warm one, so it waits until the other mutants have had their turns.
        if doubts.needs_jvm && !turn.outcomes.is_empty() {
            return Ok(());
        }
        let confirmation = turn.judge.confirm(&doubts)?;
        let stored = lock(&self.agenda).settle(turn.mutant, &confirmation);
        turn.outcomes.extend(stored);
        Ok(())
    }

    fn run_pairs(&self, turn: &mut Turn) -> Result<()> {
        let stops_at_kill = !self.settings.full_matrix && self.task.sample.is_none();
        let queue = lock(&self.agenda).queue(turn.mutant, turn.round);
        for (at, test) in queue {
            let outcome = turn.judge.outcome(test)?;
            lock(&self.agenda).record(turn.mutant, at, outcome);
            turn.outcomes.extend(outcome.map(|outcome| (test, outcome)));
            if stops_at_kill && outcome.is_some_and(Outcome::kills) {
                break;
            }
        }
        Ok(())
    }

    fn save(&self, profiles: &Mutex<Profiles>) {
        let set_aside = lock(profiles).set_aside();
        let cached_methods = lock(profiles).cached_methods.clone();
        lock(&self.agenda).save(&set_aside, &cached_methods);
    }
}
