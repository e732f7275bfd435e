//! Keeps the kill matrix while it is being filled in, and knows which pairs still need a run.

use crate::budget::Round;
use crate::cached_code;
use crate::confirm::Confirmation;
use crate::doubts::Doubts;
use crate::program::Program;
use crate::ranking::Siblings;
use crate::reuse::Reuse;
use crate::{Budget, Sample, Settings, Task, Verified};
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};
use witness_probe::Infection;
use witness_results::history::History;
use witness_results::matrix::{Matrix, Outcome, Pair};

/// The outcomes are stored this often, so that an interrupted run loses little work.
const SAVE_EVERY: Duration = Duration::from_secs(2);

pub(crate) struct Agenda<'a> {
    task: Task<'a>,
    program: &'a Program<'a>,
    settings: &'a Settings,
    rows: &'a mut [Vec<Pair>],
    /// The pairs, as mutant and test, for which the judge found no outcome.
    abandoned: BTreeSet<(usize, u32)>,
    /// The pairs, as mutant and test, whose outcomes came from the history.
    reused: BTreeSet<(usize, u32)>,
    /// The doubts of each mutant that has any. The history gets no pass that is in doubt.
    doubts: BTreeMap<usize, Doubts>,
    /// The mutants whose doubts have been put to the test.
    settled: BTreeSet<usize>,
    set_aside: BTreeMap<u32, String>,
    siblings: Siblings,
    pub reuse: Reuse<'a>,
    pub next_save: Instant,
}

/// What some pending mutants would need if none of them were killed.
pub(crate) struct Workload {
    /// The tests of their pending pairs, sorted.
    pub tests: Vec<u32>,
    pub sites: BTreeSet<u32>,
    pub steps: u64,
}

impl<'a> Agenda<'a> {
    /// Fills in the outcomes that can be reused.
    pub(crate) fn new(
        task: Task<'a>,
        program: &'a Program,
        matrix: &'a mut Matrix,
        settings: &'a Settings,
        history: &'a History,
    ) -> Self {
        let reuse = Reuse::load(program, task.inputs, history);
        let set_aside = (0..program.tests.len() as u32)
            .filter_map(|test| Some((test, reuse.set_aside(test)?.clone())));
        let mut agenda = Self {
            task,
            program,
            settings,
            rows: &mut matrix.rows,
            abandoned: BTreeSet::new(),
            reused: BTreeSet::new(),
            doubts: BTreeMap::new(),
            settled: BTreeSet::new(),
            set_aside: set_aside.collect(),
            siblings: Siblings::default(),
            reuse,
            next_save: Instant::now(),
        };
        for (index, mutant) in program.mutants.iter().enumerate() {
            if agenda.is_killed_upstream(index) {
                continue;
            }
            if agenda.reuse.is_in_cached_code(&mutant.id) {
                agenda.add_cache_readers(index);
            }
            let row = agenda.rows[index].iter_mut();
            for pair in row.filter(|pair| !agenda.set_aside.contains_key(&pair.test)) {
                pair.outcome = agenda.reuse.outcome(&mutant.id, pair.test);
                if let Some(outcome) = pair.outcome {
                    agenda.reused.insert((index, pair.test));
                    agenda.siblings.record(mutant, pair.test, outcome);
                }
            }
        }
        agenda
    }

    /// The mutants that have pairs left to run in the round, in the order in which they run.
    pub(crate) fn pending(&self, round: Round) -> Vec<usize> {
        let is_pending = |&mutant: &usize| match self.task.sample {
            Some(sample) => !self.drawn(sample, mutant, round).is_empty(),
            None => {
                self.allowance(mutant, round) > 0
                    && (self.rows[mutant].iter()).any(|pair| self.needs_run(mutant, pair, round))
                    || self.ripe_doubts(mutant).is_some()
            }
        };
        let mut pending = Vec::from_iter((0..self.rows.len()).filter(is_pending));
        let mutants = self.program.mutants;
        if self.task.sample.is_some() {
            // Ids are hashes, so a round that is cut short is still a fair sample.
            pending.sort_by_key(|index| &mutants[*index].id);
        } else if round.long_tests {
            // Mutants that need a class loader come last, because libraries that have met a second
            // copy of a class run slower from then on.
            pending.sort_by_cached_key(|index| {
                self.reuse.is_in_cached_code(&mutants[*index].id)
                    || (self.program.initialiser_sites).contains(&mutants[*index].site)
            });
        }
        pending
    }

    pub(crate) fn workload(&self, mutants: &[usize], round: Round) -> Workload {
        let (mut tests, mut sites, mut steps) = (BTreeSet::new(), BTreeSet::new(), 0);
        for &mutant in mutants {
            sites.insert(self.program.mutants[mutant].site);
            for pair in (self.rows[mutant].iter()).filter(|it| self.needs_run(mutant, it, round)) {
                tests.insert(pair.test);
                steps += self.program.test(pair.test).steps;
            }
        }
        let tests = tests.into_iter().collect();
        Workload {
            tests,
            sites,
            steps,
        }
    }

    /// The pairs that the mutant runs next, each as its index in the row and its test.
    pub(crate) fn queue(&self, mutant: usize, round: Round) -> Vec<(usize, u32)> {
        let row = &self.rows[mutant];
        let indices = match self.task.sample {
            Some(sample) => self.drawn(sample, mutant, round),
            None => self.ranked(mutant, round),
        };
        indices.into_iter().map(|at| (at, row[at].test)).collect()
    }

    fn ranked(&self, mutant: usize, round: Round) -> Vec<usize> {
        let weigh_time = !matches!(self.settings.budget, Budget::TestsPerMutant(_));
        let needs_run = |pair: &Pair| self.needs_run(mutant, pair, round);
        let (row, Program { mutants, tests, .. }) = (&self.rows[mutant], self.program);
        let mut ranked = (self.siblings).rank(&mutants[mutant], row, tests, weigh_time, needs_run);
        ranked.truncate(self.allowance(mutant, round));
        ranked
    }

    fn drawn(&self, sample: &Sample, mutant: usize, round: Round) -> Vec<usize> {
        let row = &self.rows[mutant];
        let mut drawn = sample.draw(&self.program.mutants[mutant], row);
        drawn.truncate(round.limit);
        drawn.retain(|at| self.needs_run(mutant, &row[*at], round));
        drawn
    }

    fn needs_run(&self, mutant: usize, pair: &Pair, round: Round) -> bool {
        (pair.is_pending() || self.settings.full_matrix && pair.outcome.is_none())
            && (round.long_tests || !self.program.is_long(pair.test))
            && !self.is_killed_upstream(mutant)
            && !self.set_aside.contains_key(&pair.test)
            && !self.abandoned.contains(&(mutant, pair.test))
    }

    /// How many more tests the mutant may meet in the round.
    fn allowance(&self, mutant: usize, round: Round) -> usize {
        if !self.settings.full_matrix && self.rows[mutant].iter().any(Pair::is_observed_kill) {
            return 0;
        }
        round.limit.saturating_sub(self.tests_met(mutant))
    }

    pub(crate) fn tests_met(&self, mutant: usize) -> usize {
        let row = self.rows[mutant].iter();
        row.filter(|pair| pair.outcome.is_some()).count()
    }

    fn is_killed_upstream(&self, mutant: usize) -> bool {
        self.task.killed_upstream.binary_search(&mutant).is_ok()
    }

    /// Takes the judge's answer for the pair with index `at` in the mutant's row.
    pub(crate) fn record(&mut self, mutant: usize, at: usize, outcome: Option<Outcome>) {
        let pair = &mut self.rows[mutant][at];
        pair.outcome = outcome;
        match outcome {
            Some(outcome) => {
                (self.siblings).record(&self.program.mutants[mutant], pair.test, outcome)
            }
            None => _ = self.abandoned.insert((mutant, pair.test)),
        }
    }

    pub(crate) fn add_doubts(&mut self, mutant: usize, doubts: Doubts) {
        if !doubts.tests.is_empty() {
            self.doubts.entry(mutant).or_default().add(doubts);
            self.settled.remove(&mutant);
        }
    }

    pub(crate) fn is_in_doubt(&self, mutant: usize, test: u32) -> bool {
        (self.doubts.get(&mutant)).is_some_and(|doubts| doubts.tests.contains(&test))
    }

    /// The mutant's doubts, if they are all that stands between it and its survival.
    pub(crate) fn ripe_doubts(&self, mutant: usize) -> Option<Doubts> {
        let (doubts, row) = (self.doubts.get(&mutant)?, &self.rows[mutant]);
        let is_open =
            |pair: &Pair| pair.is_observed_kill() || self.needs_run(mutant, pair, Round::UNLIMITED);
        (!self.settled.contains(&mutant) && !row.iter().any(is_open)).then(|| doubts.clone())
    }

    /// Takes the answer to the mutant's doubts, and gives the outcomes that the history may now keep.
    pub(crate) fn settle(&mut self, mutant: usize, answer: &Confirmation) -> Vec<(u32, Outcome)> {
        self.settled.insert(mutant);
        let row = &mut self.rows[mutant];
        match *answer {
            Confirmation::Survived(_) => {
                let Doubts { tests, fields, .. } = &self.doubts[&mutant];
                let doubted = row.iter_mut().filter(|pair| tests.contains(&pair.test));
                doubted.for_each(|pair| pair.outcome = Some(Outcome::Pass));
                // Any new test might share a static field, so such a survival is not kept.
                if !fields.is_empty() {
                    return Vec::new();
                }
                let doubted = self.doubts.remove(&mutant).unwrap_or_default().tests;
                doubted
                    .into_iter()
                    .map(|test| (test, Outcome::Pass))
                    .collect()
            }
            Confirmation::KilledBy(test, outcome) => {
                let at = row
                    .iter()
                    .position(|pair| pair.test == test)
                    .unwrap_or_else(|| {
                        row.push(cached_code::unreaching_pair(test));
                        row.len() - 1
                    });
                row[at].outcome = Some(outcome);
                Vec::new()
            }
            Confirmation::Unknown => {
                let doubted = &self.doubts[&mutant].tests;
                for pair in row.iter_mut().filter(|pair| doubted.contains(&pair.test)) {
                    pair.outcome = None;
                    self.abandoned.insert((mutant, pair.test));
                }
                Vec::new()
            }
        }
    }

    pub(crate) fn discard_outcomes(&mut self, mutant: usize) {
        (self.rows[mutant].iter_mut()).for_each(|pair| pair.outcome = None);
    }

    pub(crate) fn add_cache_readers(&mut self, mutant: usize) {
        cached_code::add_readers(&mut self.rows[mutant], self.program);
    }

    /// Discards the outcomes of the tests that were set aside, and stores all others.
    pub(crate) fn save(&mut self, set_aside: &[(u32, String)], cached_methods: &BTreeSet<u32>) {
        if !set_aside.is_empty() {
            self.set_aside.extend(set_aside.iter().cloned());
            (self.rows.iter_mut().flatten())
                .filter(|pair| self.set_aside.contains_key(&pair.test))
                .for_each(|pair| pair.outcome = None);
        }
        let began = Instant::now();
        self.reuse.save(set_aside, cached_methods);
        // Saving a large history takes no more than a fiftieth of the time.
        self.next_save = Instant::now() + SAVE_EVERY.max(50 * began.elapsed());
    }

    /// Takes the tests that were set aside out of the matrix, and finds the mutants that cannot be
    /// decided.
    pub(crate) fn finish(&mut self) -> Verified {
        let mut unknown = Vec::new();
        for mutant in 0..self.rows.len() {
            // If the time ran out before the doubts were settled, those passes do not count.
            let unsettled = self.ripe_doubts(mutant).unwrap_or_default().tests;
            let row = &mut self.rows[mutant];
            (row.iter_mut().filter(|pair| unsettled.contains(&pair.test)))
                .for_each(|pair| pair.outcome = None);
            let was_reached = !row.is_empty();
            let was_infected = row.iter().any(|pair| pair.infection != Infection::No);
            row.retain(|pair| !self.set_aside.contains_key(&pair.test));
            let is_pending = row.iter().any(Pair::is_pending);
            let can_be_decided = is_pending || row.iter().any(|pair| pair.outcome.is_some());
            let lost_its_tests = was_reached && row.is_empty() || was_infected && !can_be_decided;
            let broke = is_pending
                && !row.iter().any(Pair::is_observed_kill)
                && (row.iter()).any(|pair| self.abandoned.contains(&(mutant, pair.test)));
            if (lost_its_tests || broke) && !self.is_killed_upstream(mutant) {
                unknown.push(mutant);
            }
        }
        let still_counts = |(_, test): &&(usize, u32)| !self.set_aside.contains_key(test);
        let named = |(test, how): (&u32, &String)| (self.program.test(*test).id(), how.clone());
        Verified {
            unknown,
            set_aside: self.set_aside.iter().map(named).collect(),
            reused_pairs: self.reused.iter().filter(still_counts).count(),
        }
    }
}
