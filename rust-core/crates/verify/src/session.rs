//! The state of one `verify` run, which its workers share.

use super::reuse::Reuse;
use super::rounds::Round;
use super::run_once::widen;
use super::schedule::Siblings;
use super::{Sample, Task, Verified};
use crate::Budget;
use crate::Settings;
use crate::execute::{Bench, Judge, is_long};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use witness_base::error::Result;
use witness_base::logging::Progress;
use witness_probe::Analysis;
use witness_probe::Infection;
use witness_results::matrix::{Matrix, Outcome, Pair};

/// An interrupted run loses at most this much work.
const SAVE_EVERY: Duration = Duration::from_secs(2);

pub(crate) struct Session<'a> {
    analysis: &'a Analysis,
    settings: &'a Settings,
    pub task: Task<'a>,
    state: Mutex<State<'a>>,
}

struct State<'a> {
    rows: Vec<Vec<Pair>>,
    /// Pairs, as mutant and test, whose runs broke or whose test was set aside.
    void: BTreeSet<(usize, u32)>,
    set_aside: BTreeMap<u32, String>,
    reused: BTreeSet<(usize, u32)>,
    siblings: Siblings,
    reuse: Reuse<'a>,
    next_save: Instant,
    progress: (Progress, usize),
}

impl<'a> Session<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        analysis: &'a Analysis,
        mut rows: Vec<Vec<Pair>>,
        settings: &'a Settings,
        reuse: Reuse<'a>,
    ) -> Self {
        let set_aside: BTreeMap<u32, String> = (0..analysis.probed.tests.len() as u32)
            .filter_map(|test| Some((test, reuse.set_aside(test)?.clone())))
            .collect();
        let (mut reused, mut siblings) = (BTreeSet::new(), Siblings::default());
        for (index, (mutant, row)) in analysis.mutation.mutants.iter().zip(&mut rows).enumerate() {
            if task.is_settled(index) {
                continue;
            }
            if reuse.runs_once(&mutant.id) {
                widen(row, analysis);
            }
            for pair in row
                .iter_mut()
                .filter(|pair| !set_aside.contains_key(&pair.test))
            {
                pair.outcome = reuse.outcome(&mutant.id, pair.test);
                if let Some(outcome) = pair.outcome {
                    reused.insert((index, pair.test));
                    siblings.record(mutant, pair.test, outcome);
                }
            }
        }
        let progress = (Progress::new("", 0), 0);
        let state = State {
            rows,
            void: BTreeSet::new(),
            set_aside,
            reused,
            siblings,
            reuse,
            next_save: Instant::now(),
            progress,
        };
        Self {
            analysis,
            settings,
            task,
            state: Mutex::new(state),
        }
    }

    /// The mutants that have pairs left to run in the round.
    pub(crate) fn open_mutants(&self, round: Round) -> Vec<usize> {
        let state = self.state();
        let has_work = |index: &usize| match self.task.sample {
            Some(sample) => !self.drawn(sample, &state, *index, round).is_empty(),
            None => {
                self.allowance(&state, *index, round) > 0
                    && state.rows[*index]
                        .iter()
                        .any(|pair| self.is_wanted(&state, *index, pair, round))
            }
        };
        let mut open: Vec<usize> = (0..state.rows.len()).filter(has_work).collect();
        let (mutants, coverage) = (
            &self.analysis.mutation.mutants,
            &self.analysis.probed.coverage,
        );
        if self.task.sample.is_some() {
            // Ids are hashes, so a round that is cut short is still a fair sample.
            open.sort_by_key(|index| &mutants[*index].id);
        } else if round.long_tests {
            // Libraries that have met a second copy of a class run slower from then on.
            open.sort_by_cached_key(|index| {
                let mutant = &mutants[*index];
                state.reuse.runs_once(&mutant.id) || coverage.runs_in_initialiser(mutant.site)
            });
        }
        open
    }

    /// The tests of all the pairs that are left.
    pub(crate) fn tests_in_use(&self, long_tests: bool) -> Vec<u32> {
        let round = Round {
            long_tests,
            ..Round::WHOLE
        };
        let open = self.open_mutants(round);
        let state = self.state();
        let wanted = |index: &usize| {
            state.rows[*index]
                .iter()
                .filter(|pair| self.is_wanted(&state, *index, pair, round))
                .map(|pair| pair.test)
                .collect::<Vec<_>>()
        };
        open.iter()
            .flat_map(wanted)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The sites of the open mutants, and the steps of their tests if none were killed.
    pub(crate) fn work_left(&self) -> (BTreeSet<u32>, u64) {
        let (open, state) = (self.open_mutants(Round::WHOLE), self.state());
        let (mutants, tests) = (&self.analysis.mutation.mutants, &self.analysis.probed.tests);
        let steps = |index: &usize| {
            let row = state.rows[*index].iter();
            row.filter(|pair| self.is_wanted(&state, *index, pair, Round::WHOLE))
                .map(|pair| tests[pair.test as usize].steps)
                .sum::<u64>()
        };
        let sites = open.iter().map(|index| mutants[*index].site);
        (sites.collect(), open.iter().map(steps).sum())
    }

    pub(crate) fn begin_round(&self, mutants: usize) {
        self.state().progress = (Progress::new("mutants run", mutants), 0);
    }

    pub(crate) fn run_mutant(&self, bench: &mut Bench, index: usize, round: Round) -> Result<()> {
        let mutant = &self.analysis.mutation.mutants[index];
        let mut runs_once = self.state().reuse.runs_once(&mutant.id);
        let mut judge = Judge::new(bench, mutant, runs_once);
        let has_run = |pair: &Pair| pair.outcome.is_some();
        let is_resumed = self.state().rows[index].iter().any(has_run);
        let mut outcomes = Vec::new();
        let mut result = self.run_pairs(&mut judge, index, round, &mut outcomes);
        if result.is_ok()
            && self.task.sample.is_none()
            && !outcomes.iter().any(|(_, outcome)| outcome.kills())
        {
            result = judge.turns_out_to_run_once(is_resumed).and_then(|newly| {
                runs_once |= newly;
                if !newly {
                    return Ok(());
                }
                let mut state = self.state();
                if judge.needs_own_jvm() {
                    outcomes.clear();
                    let row = state.rows[index].iter_mut();
                    row.for_each(|pair| pair.outcome = None);
                }
                widen(&mut state.rows[index], self.analysis);
                drop(state);
                self.run_pairs(&mut judge, index, round, &mut outcomes)
            });
        }
        let extra_methods = judge.extra_methods;

        let mut state = self.state();
        state
            .reuse
            .record(&mutant.id, &outcomes, &extra_methods, runs_once);
        let (progress, done) = &mut state.progress;
        *done += 1;
        progress.reached(*done);
        let is_due = Instant::now() >= state.next_save;
        drop(state);
        if is_due {
            self.save(bench);
        }
        result
    }

    fn run_pairs(
        &self,
        judge: &mut Judge,
        index: usize,
        round: Round,
        outcomes: &mut Vec<(u32, Outcome)>,
    ) -> Result<()> {
        let mutant = &self.analysis.mutation.mutants[index];
        let queue = self.queue(&self.state(), index, round);
        for (at, test) in queue {
            let outcome = judge.outcome(test)?;
            let mut state = self.state();
            let Some(outcome) = outcome else {
                state.void.insert((index, test));
                continue;
            };
            state.rows[index][at].outcome = Some(outcome);
            state.siblings.record(mutant, test, outcome);
            outcomes.push((test, outcome));
            if outcome.kills() && !self.settings.full_matrix && self.task.sample.is_none() {
                break;
            }
        }
        Ok(())
    }

    /// The places in the mutant's row, and the tests, of the pairs to run next.
    fn queue(&self, state: &State, index: usize, round: Round) -> Vec<(usize, u32)> {
        let (mutant, row) = (&self.analysis.mutation.mutants[index], &state.rows[index]);
        let places = self
            .task
            .sample
            .map(|sample| self.drawn(sample, state, index, round))
            .unwrap_or_else(|| {
                let weigh_time = !matches!(self.settings.budget, Budget::TestsPerMutant(_));
                let is_wanted = |pair: &Pair| self.is_wanted(state, index, pair, round);
                let mut ranked = state.siblings.rank(
                    mutant,
                    row,
                    &self.analysis.probed.tests,
                    weigh_time,
                    is_wanted,
                );
                ranked.truncate(self.allowance(state, index, round));
                ranked
            });
        places.into_iter().map(|at| (at, row[at].test)).collect()
    }

    fn drawn(&self, sample: &Sample, state: &State, index: usize, round: Round) -> Vec<usize> {
        let row = &state.rows[index];
        let first = sample
            .order(&self.analysis.mutation.mutants[index], row)
            .into_iter()
            .take(round.limit);
        first
            .filter(|at| self.is_wanted(state, index, &row[*at], round))
            .collect()
    }

    /// Voids what the tests that were set aside have done, and stores the outcomes so far.
    pub(crate) fn save(&self, bench: &Bench) {
        let (set_aside, run_once_methods) = (
            bench.set_aside(),
            bench.knowledge().run_once_methods.clone(),
        );
        let state = &mut *self.state();
        state.set_aside.extend(set_aside.iter().cloned());
        if !set_aside.is_empty() {
            state
                .rows
                .iter_mut()
                .flatten()
                .filter(|pair| state.set_aside.contains_key(&pair.test))
                .for_each(|pair| pair.outcome = None);
        }
        let began = Instant::now();
        state.reuse.save(&set_aside, &run_once_methods);
        state.next_save = Instant::now() + SAVE_EVERY.max(50 * began.elapsed());
    }

    /// Puts the rows back in the matrix, without the pairs of tests that were set aside.
    pub(crate) fn finish(self, matrix: &mut Matrix) -> Verified {
        let State {
            mut rows,
            void,
            set_aside,
            reused,
            ..
        } = self
            .state
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        let mut unknown = Vec::new();
        for (index, row) in rows.iter_mut().enumerate() {
            let can_tell = |row: &[Pair]| {
                row.iter()
                    .any(|pair| pair.is_pending() || pair.outcome.is_some())
            };
            let (was_reached, was_infected) = (
                !row.is_empty(),
                row.iter().any(|pair| pair.infection != Infection::No),
            );
            row.retain(|pair| !set_aside.contains_key(&pair.test));
            let lost_its_tests = was_reached && row.is_empty() || was_infected && !can_tell(row);
            let broke = !row.iter().any(Pair::is_observed_kill)
                && row.iter().any(Pair::is_pending)
                && row.iter().any(|pair| void.contains(&(index, pair.test)));
            let is_unknown = (lost_its_tests || broke) && !self.task.is_settled(index);
            unknown.extend(is_unknown.then_some(index));
        }
        matrix.rows = rows;
        let reused_pairs = reused
            .iter()
            .filter(|(_, test)| !set_aside.contains_key(test))
            .count();
        let set_aside = set_aside
            .into_iter()
            .map(|(test, how)| (self.analysis.probed.tests[test as usize].id(), how))
            .collect();
        Verified {
            unknown,
            set_aside,
            reused_pairs,
        }
    }

    fn is_wanted(&self, state: &State, index: usize, pair: &Pair, round: Round) -> bool {
        let is_open = if self.settings.full_matrix {
            pair.outcome.is_none()
        } else {
            pair.is_pending()
        };
        is_open
            && (round.long_tests || !is_long(&self.analysis.probed.tests[pair.test as usize]))
            && !self.task.is_settled(index)
            && !state.set_aside.contains_key(&pair.test)
            && !state.void.contains(&(index, pair.test))
    }

    /// How many more tests the mutant may meet.
    fn allowance(&self, state: &State, index: usize, round: Round) -> usize {
        let row = &state.rows[index];
        let is_settled = !self.settings.full_matrix && row.iter().any(Pair::is_observed_kill);
        if is_settled {
            0
        } else {
            round
                .limit
                .saturating_sub(row.iter().filter(|pair| pair.outcome.is_some()).count())
        }
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
