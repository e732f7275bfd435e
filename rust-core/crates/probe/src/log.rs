//! Reads the probe log, which Java's `Recorder` and `ProbeLog` write.
//!
//! The test JVM divides its run into numbered scopes. A scope is one parameter set of a test, or
//! set-up that belongs to several tests. What a class initialiser runs is recorded apart from the
//! scope that triggered it.

use super::observations::{self, Observations};
use super::{Observation, Test};
use std::collections::{BTreeMap, BTreeSet};
use witness_jvm::java_data::Reader;
use witness_jvm::table::ClassTable;

/// The letter that opens each kind of record, under its name in Java's `Recorder` or `ProbeLog`.
pub(crate) mod tag {
    pub(crate) const SCOPE_SEGMENT: u8 = b'S';
    pub(crate) const INITIALISER_SEGMENT: u8 = b'I';
    pub(crate) const SCOPE_MEMBERS: u8 = b'G';
    pub(crate) const TEST: u8 = b'T';
    pub(crate) const RAN: u8 = b'R';
    pub(crate) const COUPLING: u8 = b'K';
    pub(crate) const FAILED: u8 = b'F';
    pub(crate) const CLASS_FAILED: u8 = b'C';
    pub(crate) const END: u8 = b'E';
}

/// What ran in one scope or in one class initialiser.
#[derive(Default)]
pub(crate) struct Trace {
    pub steps: u64,
    pub assertions: u32,
    pub methods: Vec<u32>,
    /// The observation of each site that was reached, sorted by site.
    pub sites: Observations,
    pub site_count: u32,
    last_site: Option<u32>,
}

/// One record of a [`Trace`]. A trace has several if a class initialiser interrupts it.
struct Segment {
    steps: u64,
    assertions: u32,
    methods: Vec<u32>,
    sites: Vec<(u32, Observation)>,
}

impl Trace {
    fn extend(&mut self, later: Segment) {
        self.steps = self.steps.saturating_add(later.steps);
        // The recorder counts assertions from the start of the scope, not of the segment.
        self.assertions = later.assertions;
        self.methods.extend(later.methods);
        let mut sites: Vec<_> = self.sites.iter().chain(later.sites).collect();
        sites.sort_by_key(|(site, _)| *site);
        sites.dedup_by(|later, earlier| {
            if later.0 == earlier.0 {
                earlier.1.extend(&later.1);
            }
            later.0 == earlier.0
        });
        self.site_count = sites.len() as u32;
        self.last_site = sites.last().map(|(site, _)| *site);
        self.sites = Observations::default();
        for (site, observed) in &sites {
            self.sites.push(*site, observed);
        }
        self.sites.shrink_to_fit();
    }

    fn into_segment(self) -> Segment {
        Segment {
            steps: self.steps,
            assertions: self.assertions,
            sites: self.sites.iter().collect(),
            methods: self.methods,
        }
    }
}

#[derive(Default)]
pub(crate) struct Log {
    pub tests: Vec<Test>,
    /// The first failure of each test that failed.
    pub failures: BTreeMap<u32, String>,
    /// The classes that failed outside any test, each with the cause.
    pub broken_classes: Vec<(String, String)>,
    pub scopes: BTreeMap<u32, Trace>,
    /// The tests that each scope belongs to.
    pub members: BTreeMap<u32, Vec<u32>>,
    /// The trace of each class initialiser, by the number of its method.
    pub initialisers: BTreeMap<u32, Trace>,
    pub heap_bytes: u64,
}

impl Log {
    /// Gives `None` if the file is cut short or damaged.
    pub(crate) fn read(bytes: &[u8]) -> Option<Self> {
        let (mut log, reader) = (Self::default(), &mut Reader(bytes));
        let mut position = 0;
        let text = |reader: &mut Reader| reader.text().map(str::to_owned);
        loop {
            match reader.u8()? {
                tag::SCOPE_SEGMENT => log
                    .scopes
                    .entry(reader.u32()?)
                    .or_default()
                    .extend(segment(reader)?),
                tag::INITIALISER_SEGMENT => log
                    .initialisers
                    .entry(reader.u32()?)
                    .or_default()
                    .extend(segment(reader)?),
                tag::SCOPE_MEMBERS => {
                    drop(log.members.insert(reader.u32()?, reader.list(Reader::u32)?))
                }
                tag::TEST => log.tests.push(Test {
                    class: text(reader)?,
                    method: text(reader)?,
                    declaring_class: text(reader)?,
                    ..Test::default()
                }),
                tag::RAN => {
                    let test = log.tests.get_mut(reader.u32()? as usize)?;
                    let (unique_id, nanos) = (text(reader)?, reader.u64()?);
                    if !test.unique_ids.contains(&unique_id) {
                        test.unique_ids.push(unique_id);
                        test.micros = test.micros.saturating_add(nanos / 1000);
                    }
                }
                tag::COUPLING => {
                    let place = &mut log.tests.get_mut(reader.u32()? as usize)?.place;
                    (place.class_id, place.is_coupled) = (text(reader)?, reader.u32()? != 0);
                    (place.position, position) = (position, position + 1);
                }
                tag::FAILED => drop(log.failures.entry(reader.u32()?).or_insert(text(reader)?)),
                tag::CLASS_FAILED => log.broken_classes.push((text(reader)?, text(reader)?)),
                tag::END => {
                    return Some(Self {
                        heap_bytes: reader.u64()?,
                        ..log
                    });
                }
                _ => return None,
            }
        }
    }

    /// Whether every method, site and test that the log names exists.
    pub(crate) fn is_consistent(&self, table: &ClassTable, sites: u32) -> bool {
        let traces = || self.scopes.values().chain(self.initialisers.values());
        let mut methods = traces()
            .flat_map(|trace| &trace.methods)
            .chain(self.initialisers.keys());
        let mut tests = self.members.values().flatten().chain(self.failures.keys());
        methods.all(|method| (*method as usize) < table.methods.len())
            && tests.all(|test| (*test as usize) < self.tests.len())
            && traces().all(|trace| trace.last_site.is_none_or(|last| last < sites))
    }

    /// The first scope number that this run has not used. The scope after its last has no members,
    /// but may have events.
    pub(crate) fn next_scope(&self) -> u32 {
        self.members.keys().last().map_or(0, |last| last + 1) + 1
    }

    /// Each test or class that failed, with the cause.
    pub(crate) fn failed(&self) -> Vec<(String, String)> {
        let tests = self.failures.iter();
        let tests = tests.map(|(test, why)| (self.tests[*test as usize].id(), why.clone()));
        self.broken_classes.iter().cloned().chain(tests).collect()
    }

    /// Takes another JVM's run of `class` in place of the run in this log.
    pub(crate) fn replace(&mut self, class: &str, again: Self) {
        let ids: BTreeSet<String> = again.tests.iter().map(Test::id).collect();
        for (number, test) in (0..).zip(&mut self.tests) {
            if ids.contains(&test.id()) {
                test.unique_ids.clear();
                self.failures.remove(&number);
            }
        }
        self.broken_classes.retain(|(name, _)| name != class);
        self.append(again);
    }

    /// Adds another JVM's run, whose scopes have numbers of their own.
    pub(crate) fn append(&mut self, mut again: Self) {
        let first = self.tests.len() as u32;
        (again.tests.iter_mut()).for_each(|test| test.place.position += first);
        self.tests.extend(again.tests);
        let failures = again.failures.into_iter();
        (self.failures).extend(failures.map(|(test, why)| (first + test, why)));
        self.broken_classes.extend(again.broken_classes);
        self.heap_bytes = self.heap_bytes.max(again.heap_bytes);
        self.scopes.extend(again.scopes);
        for (scope, tests) in again.members {
            self.members
                .insert(scope, tests.iter().map(|test| first + test).collect());
        }
        for (method, trace) in again.initialisers {
            self.initialisers
                .entry(method)
                .or_default()
                .extend(trace.into_segment());
        }
    }

    /// Gives the scopes of a discarded run to a test that never ran. The flow log still has their
    /// events, which would otherwise count as set-up.
    pub(crate) fn disown(&mut self, other: &Self) {
        let nobody = self.tests.len() as u32;
        self.tests.push(Test::default());
        let scopes = other.members.keys();
        self.members
            .extend(scopes.map(|scope| (*scope, vec![nobody])));
    }
}

fn segment(reader: &mut Reader) -> Option<Segment> {
    Some(Segment {
        steps: reader.u64()?,
        assertions: reader.u32()?,
        methods: reader.list(Reader::u32)?,
        sites: reader.list(observations::read)?,
    })
}
