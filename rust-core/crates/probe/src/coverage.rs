//! Which tests reach each site. What many tests share is stored once, and expanded site by site.

use super::class_dependencies::ClassDependencies;
use super::log::{Log, Trace};
use super::observations::Observations;
use super::{Observation, Test};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use witness_jvm::table::ClassTable;

/// Where a test reaches a site.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Serialize, Deserialize)]
pub enum Phase {
    Test,
    /// The site runs in discovery, or in a container's set-up or tear-down.
    SetUp,
    /// The site runs in a class initialiser, which belongs to every test that uses the class.
    Initialiser,
}

/// How one test reaches one site.
#[derive(Clone, Copy)]
pub struct Reach {
    pub test: u32,
    /// The first phase, in the order of [`Phase`], in which the test reaches the site.
    pub phase: Phase,
    /// What the probes recorded in `phase` alone.
    pub in_phase: Observation,
    /// What the probes recorded in all phases together.
    pub observed: Observation,
}

impl Reach {
    /// Whether set-up or a class initialiser reaches the site for this test.
    pub fn is_shared(&self) -> bool {
        self.phase != Phase::Test || self.observed.reached() > self.in_phase.reached()
    }
}

/// A part of the run, and the tests that it belongs to.
#[derive(Serialize, Deserialize)]
struct Scope {
    phase: Phase,
    tests: Vec<u32>,
}

#[derive(Serialize, Deserialize, Default)]
pub struct Coverage {
    scopes: Vec<Scope>,
    /// For each site, the observation of each scope that reached it, by index into `scopes`.
    by_site: Vec<Observations>,
    initialiser_sites: FxHashSet<u32>,
    /// The steps of all class initialisers together.
    pub initialiser_steps: u64,
    pub dependencies: ClassDependencies,
    /// The test of each scope in the log that belongs to one test, or `None` if that test is left
    /// out.
    pub owners: BTreeMap<u32, Option<u32>>,
}

impl Coverage {
    /// Keeps the tests that ran and passed, sorted by name, and fills in what each of them did.
    pub(crate) fn build(mut log: Log, table: &ClassTable, sites: u32) -> (Vec<Test>, Self) {
        let mut kept: Vec<(u32, Test)> = (0..).zip(std::mem::take(&mut log.tests)).collect();
        kept.retain(|(number, test)| {
            !test.unique_ids.is_empty() && !log.failures.contains_key(number)
        });
        kept.sort_by_cached_key(|(_, test)| test.id());
        let renumbered: FxHashMap<u32, u32> =
            kept.iter().map(|(number, _)| *number).zip(0..).collect();
        let mut tests: Vec<Test> = kept.into_iter().map(|(_, test)| test).collect();

        let initialiser_steps = log.initialisers.values().map(|trace| trace.steps).sum();
        let mut coverage = Self {
            scopes: Vec::new(),
            by_site: vec![Observations::default(); sites as usize],
            initialiser_sites: FxHashSet::default(),
            initialiser_steps,
            dependencies: ClassDependencies::new(&log, table),
            owners: log
                .members
                .iter()
                .filter(|(_, tests)| tests.len() == 1)
                .map(|(scope, tests)| (*scope, renumbered.get(&tests[0]).copied()))
                .collect(),
        };
        for (scope, trace) in log.scopes {
            let all = log.members.get(&scope).map_or(&[][..], Vec::as_slice);
            let members: Vec<u32> = all
                .iter()
                .filter_map(|test| renumbered.get(test).copied())
                .collect();
            let phase = if all.len() == 1 {
                Phase::Test
            } else {
                Phase::SetUp
            };
            for &member in &members {
                let test = &mut tests[member as usize];
                test.methods.extend(&trace.methods);
                if phase == Phase::Test {
                    test.steps += trace.steps;
                    test.assertions += trace.assertions;
                    test.sites += trace.site_count;
                } else {
                    test.set_up_steps += trace.steps;
                }
            }
            coverage.add(phase, members, &trace);
        }

        let mut users = vec![Vec::new(); table.classes.len()];
        for (number, test) in (0..).zip(&mut tests) {
            coverage
                .dependencies
                .complete(&mut test.methods, table)
                .into_iter()
                .for_each(|class| users[class as usize].push(number));
        }
        for (method, trace) in &log.initialisers {
            coverage.add(
                Phase::Initialiser,
                users[table.owner(*method) as usize].clone(),
                trace,
            );
        }
        coverage
            .by_site
            .iter_mut()
            .for_each(Observations::shrink_to_fit);
        (tests, coverage)
    }

    fn add(&mut self, phase: Phase, tests: Vec<u32>, trace: &Trace) {
        if tests.is_empty() || trace.site_count == 0 {
            return;
        }
        for (site, observed) in trace.sites.iter() {
            // Shared code has no position among one test's steps, so it counts as coming first.
            let observed = if phase == Phase::Test {
                observed
            } else {
                Observation {
                    first_step: 0,
                    last_step: 0,
                    assertions_before: 0,
                    ..observed
                }
            };
            self.by_site[site as usize].push(self.scopes.len() as u32, &observed);
            if phase == Phase::Initialiser {
                self.initialiser_sites.insert(site);
            }
        }
        self.scopes.push(Scope { phase, tests });
    }

    /// The tests that reach the site, sorted by their numbers.
    pub fn reaches(&self, site: u32) -> Vec<Reach> {
        let mut reaches = Vec::new();
        for (scope, observed) in self.by_site[site as usize].iter() {
            let scope = &self.scopes[scope as usize];
            reaches.extend(scope.tests.iter().map(|test| Reach {
                test: *test,
                phase: scope.phase,
                in_phase: observed,
                observed,
            }));
        }
        reaches.sort_by_key(|reach| (reach.test, reach.phase));
        reaches.dedup_by(|later, earlier| {
            if later.test == earlier.test {
                earlier.observed.extend(&later.observed);
                if later.phase == earlier.phase {
                    earlier.in_phase = earlier.observed;
                }
            }
            later.test == earlier.test
        });
        reaches
    }

    /// Whether a class initialiser reaches the site, so that its mutants need a fresh class loader.
    pub fn runs_in_initialiser(&self, site: u32) -> bool {
        self.initialiser_sites.contains(&site)
    }
}
