//! Reads the file that Java's `Recorder` and `ProbeLog` write.

use super::observations::{self, Observations};
use super::{Observation, Test};
use std::collections::{BTreeMap, BTreeSet};
use witness_jvm::java_data::Reader;
use witness_jvm::table::ClassTable;

/// One trace of execution: a test, a container's set-up, or a class initialiser.
#[derive(Default)]
pub struct Trace {
    pub steps: u64,
    pub assertions: u32,
    pub methods: Vec<u32>,
    /// Sorted by site.
    pub sites: Observations,
    pub site_count: u32,
    last_site: Option<u32>,
}

/// An initialiser that starts in the middle of a trace cuts it into several of these.
struct Segment {
    steps: u64,
    assertions: u32,
    methods: Vec<u32>,
    sites: Vec<(u32, Observation)>,
}

impl Trace {
    fn extend(&mut self, later: Segment) {
        self.steps = self.steps.saturating_add(later.steps);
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
pub struct Log {
    pub tests: Vec<Test>,
    /// The first failure of each test that failed.
    pub failures: BTreeMap<u32, String>,
    /// Classes that failed outside any test, and why.
    pub broken_classes: Vec<(String, String)>,
    pub scopes: BTreeMap<u32, Trace>,
    /// The tests that each scope belongs to.
    pub members: BTreeMap<u32, Vec<u32>>,
    /// By the number of the initialiser's method.
    pub initialisers: BTreeMap<u32, Trace>,
    pub heap_bytes: u64,
}

impl Log {
    /// `None` if the file is not whole.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (mut log, reader) = (Self::default(), &mut Reader(bytes));
        let text = |reader: &mut Reader| reader.text().map(str::to_owned);
        loop {
            match reader.u8()? {
                b'S' => log
                    .scopes
                    .entry(reader.u32()?)
                    .or_default()
                    .extend(segment(reader)?),
                b'I' => log
                    .initialisers
                    .entry(reader.u32()?)
                    .or_default()
                    .extend(segment(reader)?),
                b'G' => drop(log.members.insert(reader.u32()?, reader.list(Reader::u32)?)),
                b'T' => log.tests.push(Test {
                    class: text(reader)?,
                    method: text(reader)?,
                    declaring_class: text(reader)?,
                    ..Test::default()
                }),
                b'R' => {
                    let test = log.tests.get_mut(reader.u32()? as usize)?;
                    let (unique_id, nanos) = (text(reader)?, reader.u64()?);
                    if !test.unique_ids.contains(&unique_id) {
                        test.unique_ids.push(unique_id);
                        test.micros = test.micros.saturating_add(nanos / 1000);
                    }
                }
                b'F' => drop(log.failures.entry(reader.u32()?).or_insert(text(reader)?)),
                b'C' => log.broken_classes.push((text(reader)?, text(reader)?)),
                b'E' => {
                    return Some(Self {
                        heap_bytes: reader.u64()?,
                        ..log
                    });
                }
                _ => return None,
            }
        }
    }

    /// Whether all its numbers are those of this program's methods, sites and tests.
    pub fn fits(&self, table: &ClassTable, sites: u32) -> bool {
        let traces = || self.scopes.values().chain(self.initialisers.values());
        let mut methods = traces()
            .flat_map(|trace| &trace.methods)
            .chain(self.initialisers.keys());
        let mut tests = self.members.values().flatten().chain(self.failures.keys());
        methods.all(|method| (*method as usize) < table.methods.len())
            && tests.all(|test| (*test as usize) < self.tests.len())
            && traces().all(|trace| trace.last_site.is_none_or(|last| last < sites))
    }

    /// The first scope number that it has not used.
    pub fn next_scope(&self) -> u32 {
        self.members.keys().last().map_or(0, |last| last + 1) + 1
    }

    /// Takes another JVM's run of `class` in place of its own.
    pub fn replace(&mut self, class: &str, again: Self) {
        let ids: BTreeSet<String> = again.tests.iter().map(Test::id).collect();
        for (number, test) in (0..).zip(&mut self.tests) {
            if ids.contains(&test.id()) {
                test.unique_ids.clear();
                self.failures.remove(&number);
            }
        }
        self.broken_classes.retain(|(name, _)| name != class);
        let first = self.tests.len() as u32;
        self.tests.extend(again.tests);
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

    /// Gives the scopes of a run that is not kept to no test, since the flow log has them.
    pub fn disown(&mut self, other: &Self) {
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
