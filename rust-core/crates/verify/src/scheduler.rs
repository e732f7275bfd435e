//! Takes the pending mutants through the rounds of the budget, and hands their pairs to the judges.

use crate::agenda::Agenda;
use crate::budget::Round;
use crate::judge::{Cache, Judge};
use crate::pool::{Pool, lock};
use crate::profile::Profiles;
use crate::program::Program;
use crate::reuse::Reuse;
use crate::worker::Worker;
use crate::{Budget, Settings, Task, Verified};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use witness_base::error::Result;
use witness_base::logging::{Progress, bullets, count};
use witness_results::history::History;
use witness_results::matrix::{Matrix, Outcome};

/// The outcomes are stored this often, so that an interrupted run loses little work.
const SAVE_EVERY: Duration = Duration::from_secs(2);

pub(crate) struct Scheduler<'a> {
    task: Task<'a>,
    program: &'a Program<'a>,
    settings: &'a Settings,
    state: Mutex<State<'a>>,
}

/// What the workers share and change.
struct State<'a> {
    agenda: Agenda<'a>,
    reuse: Reuse<'a>,
    next_save: Instant,
}

/// One mutant's turn on a worker.
struct Turn<'a> {
    judge: Judge<'a>,
    mutant: usize,
    round: Round,
    outcomes: Vec<(u32, Outcome)>,
    is_in_cached_code: bool,
}

impl<'a> Scheduler<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        program: &'a Program,
        matrix: &'a mut Matrix,
        settings: &'a Settings,
        history: &'a History,
    ) -> Self {
        let reuse = Reuse::load(program, task.environment, history);
        let state = Mutex::new(State {
            agenda: Agenda::new(task, program, &mut matrix.rows, settings, &reuse),
            reuse,
            next_save: Instant::now(),
        });
        Self {
            task,
            program,
            settings,
            state,
        }
    }

    /// Spends the budget. The outcomes so far are stored even after an error, and an error is the
    /// normal end of a run whose `time_is_up`.
    pub(crate) fn run(self, pool: &mut Pool, time_is_up: impl Fn() -> bool) -> Result<Verified> {
        let pending = self.pending(Round::UNLIMITED).len();
        if pending > 0 {
            log::info!("Running {}", count(pending, "mutant"));
        }
        let rounds = self.settings.budget.rounds();
        let result = (rounds.into_iter()).try_for_each(|round| self.run_round(pool, round));
        self.save(&pool.profiles);
        match result {
            Err(_) if time_is_up() => log::info!("The time budget is used up."),
            result => result?,
        }
        let verified = lock(&self.state).agenda.finish();
        if !verified.set_aside.is_empty() {
            let tests = verified.set_aside.iter();
            log::warn!(
                "Set aside {} that failed with no mutant on, and so can kill none:{}",
                count(tests.len(), "test"),
                bullets(tests.map(|(test, how)| format!("{test} {how}")))
            );
        }
        Ok(verified)
    }

    fn run_round(&self, pool: &mut Pool, round: Round) -> Result<()> {
        // A round with a limit takes the cheapest pairs, which would not repay a reduced copy.
        let may_reduce = round == Round::UNLIMITED;
        let pending = self.pending(Round {
            limit: usize::MAX,
            ..round
        });
        let mut work = lock(&self.state).agenda.workload(&pending, round);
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
            let pending = self.pending(round);
            if pending.is_empty() {
                return Ok(());
            }
            if may_reduce {
                let work = lock(&self.state).agenda.workload(&pending, round);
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

    /// The mutants that have pairs left to run in the round, in the order in which they run.
    fn pending(&self, round: Round) -> Vec<usize> {
        let (state, mutants) = (lock(&self.state), self.program.mutants);
        let mut pending = state.agenda.pending(round);
        if self.task.sample.is_some() {
            // Ids are hashes, so a round that is cut short is still a fair sample.
            pending.sort_by_key(|index| &mutants[*index].id);
        } else if round.long_tests {
            // Mutants that need a class loader come last, because libraries that have met a second
            // copy of a class run slower from then on.
            pending.sort_by_cached_key(|index| {
                state.reuse.is_in_cached_code(&mutants[*index].id)
                    || (self.program.initialiser_sites).contains(&mutants[*index].site)
            });
        }
        pending
    }

    fn run_mutant(&self, worker: Worker, mutant: usize, round: Round) -> Result<()> {
        let (id, profiles) = (&self.program.mutants[mutant].id, worker.profiles);
        let is_in_cached_code = lock(&self.state).reuse.is_in_cached_code(id);
        let mut turn = Turn {
            judge: Judge::new(worker, mutant, is_in_cached_code),
            mutant,
            round,
            outcomes: Vec::new(),
            is_in_cached_code,
        };
        let result = self.take_turn(&mut turn);
        let mut state = lock(&self.state);
        let extra_methods = &turn.judge.extra_methods;
        (state.reuse).record(id, &turn.outcomes, extra_methods, turn.is_in_cached_code);
        if Instant::now() >= state.next_save {
            drop(state);
            self.save(profiles);
        }
        result
    }

    /// Runs the mutant's pairs. If it survives and turns out to be in cached code, it also meets
    /// the tests that may read the cached result.
    fn take_turn(&self, turn: &mut Turn) -> Result<()> {
        let is_resumed = lock(&self.state).agenda.tests_met(turn.mutant) > 0;
        self.run_pairs(turn)?;
        if self.task.sample.is_some() || turn.outcomes.iter().any(|(_, it)| it.kills()) {
            return Ok(());
        }
        match turn.judge.find_cache(is_resumed)? {
            // No run so far could reach the mutant, so their passes say nothing.
            Some(Cache::Jvm) => {
                turn.outcomes.clear();
                lock(&self.state).agenda.discard_outcomes(turn.mutant);
            }
            Some(Cache::Classes) if !turn.is_in_cached_code => {}
            _ => return Ok(()),
        }
        turn.is_in_cached_code = true;
        lock(&self.state).agenda.add_cache_readers(turn.mutant);
        self.run_pairs(turn)
    }

    fn run_pairs(&self, turn: &mut Turn) -> Result<()> {
        let stops_at_kill = !self.settings.full_matrix && self.task.sample.is_none();
        let queue = lock(&self.state).agenda.queue(turn.mutant, turn.round);
        for (at, test) in queue {
            let outcome = turn.judge.outcome(test)?;
            lock(&self.state).agenda.record(turn.mutant, at, outcome);
            turn.outcomes.extend(outcome.map(|outcome| (test, outcome)));
            if stops_at_kill && outcome.is_some_and(Outcome::kills) {
                break;
            }
        }
        Ok(())
    }

    /// Discards the outcomes of the tests that were set aside, and stores all others.
    fn save(&self, profiles: &Mutex<Profiles>) {
        let set_aside = lock(profiles).set_aside();
        let cached_methods = lock(profiles).cached_methods.clone();
        let mut state = lock(&self.state);
        state.agenda.set_aside(&set_aside);
        let began = Instant::now();
        state.reuse.save(&set_aside, &cached_methods);
        // Saving a large history takes no more than a fiftieth of the time.
        state.next_save = Instant::now() + SAVE_EVERY.max(50 * began.elapsed());
    }
}
