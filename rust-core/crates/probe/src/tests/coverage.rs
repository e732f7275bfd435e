//! Reading a probe log, and the coverage that follows from it.

use super::table;
use crate::log::{Log, tag};
use crate::{Coverage, Phase, Test, read_log};
use witness_mutate::site::MAX_VARIANTS;

/// The class of each method. Methods 4 and 5 serve as class initialisers.
const OWNERS: [u32; 6] = [0, 1, 2, 3, 1, 3];
const SITES: u32 = 3;

/// Writes a probe log as Java does.
#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn bytes(mut self, bytes: &[u8]) -> Self {
        self.0.extend(bytes);
        self
    }

    fn int(self, value: u32) -> Self {
        self.bytes(&value.to_be_bytes())
    }

    fn long(self, value: u64) -> Self {
        self.bytes(&value.to_be_bytes())
    }

    fn text(self, text: &str) -> Self {
        self.int(text.len() as u32).bytes(text.as_bytes())
    }

    fn ints(self, values: &[u32]) -> Self {
        values
            .iter()
            .copied()
            .fold(self.int(values.len() as u32), Self::int)
    }

    /// A segment of 10 steps and 2 assertions, which hits each of its sites once at step 4.
    fn segment(self, tag: u8, number: u32, methods: &[u32], sites: &[u32]) -> Self {
        let head = self.bytes(&[tag]).int(number).long(10).int(2).ints(methods);
        sites
            .iter()
            .fold(head.int(sites.len() as u32), |log, site| {
                let counts = log.int(*site).long(1).long(0).long(4).long(4).int(1).int(0);
                counts.bytes(&[0; 5 + 2 * MAX_VARIANTS])
            })
    }

    fn scope(self, scope: u32, tests: &[u32], methods: &[u32], sites: &[u32]) -> Self {
        let log = self.segment(tag::SCOPE_SEGMENT, scope, methods, sites);
        log.bytes(&[tag::SCOPE_MEMBERS]).int(scope).ints(tests)
    }

    fn initialiser(self, method: u32, methods: &[u32], sites: &[u32]) -> Self {
        self.segment(tag::INITIALISER_SEGMENT, method, methods, sites)
    }

    fn ran(self, test: u32, unique_id: &str) -> Self {
        self.bytes(&[tag::RAN]).int(test).text(unique_id).long(5000)
    }

    fn failed(self, test: u32, cause: &str) -> Self {
        self.bytes(&[tag::FAILED]).int(test).text(cause)
    }

    fn end(self) -> Vec<u8> {
        self.bytes(&[tag::END]).long(64).0
    }

    fn read(self) -> Log {
        Log::read(&self.end()).unwrap()
    }
}

/// Starts a log in which these tests ran.
fn log_of(ids: &[&str]) -> Writer {
    (0..).zip(ids).fold(Writer::default(), |log, (number, id)| {
        let (class, method) = id.split_once('#').unwrap();
        log.bytes(&[tag::TEST])
            .text(class)
            .text(method)
            .text(class)
            .ran(number, id)
    })
}

fn build(log: Log) -> (Vec<Test>, Coverage) {
    Coverage::build(log, &table(&OWNERS), SITES)
}

/// The test, the phase and the hits of each reach of the site.
fn reaches(coverage: &Coverage, site: u32) -> Vec<(u32, Phase, u64)> {
    let reaches = coverage.reaches(site).into_iter();
    reaches
        .map(|reach| (reach.test, reach.phase, reach.observed.hits))
        .collect()
}

#[test]
fn tests_are_sorted_and_those_that_failed_are_left_out() {
    let log = log_of(&["B#b", "C#c", "A#a"])
        .failed(1, "first")
        .failed(1, "second");
    let log = log
        .scope(0, &[0], &[], &[0])
        .scope(1, &[1], &[], &[0])
        .scope(2, &[2], &[], &[1])
        .read();
    assert_eq!((log.failures[&1].as_str(), log.heap_bytes), ("first", 64));
    let (tests, coverage) = build(log);
    assert_eq!(Vec::from_iter(tests.iter().map(Test::id)), ["A#a", "B#b"]);
    assert_eq!(reaches(&coverage, 0), [(1, Phase::Test, 1)]);
    assert_eq!(
        Vec::from_iter(coverage.owners),
        [(0, Some(1)), (1, None), (2, Some(0))]
    );
}

#[test]
fn parameter_sets_add_up_and_so_do_the_segments_of_a_scope() {
    let log = log_of(&["A#a"]).ran(0, "A#a").ran(0, "A#a[2]");
    let log = log
        .segment(tag::SCOPE_SEGMENT, 0, &[0], &[1, 0])
        .scope(0, &[0], &[1], &[1]);
    let (tests, coverage) = build(log.scope(1, &[0], &[0], &[1]).read());
    let test = &tests[0];
    assert_eq!(
        (test.steps, test.assertions, test.sites, test.micros),
        (30, 4, 3, 10)
    );
    assert_eq!(test.methods, [0, 1]);
    assert_eq!(reaches(&coverage, 1), [(0, Phase::Test, 3)]);
    assert!(!coverage.reaches(1)[0].is_shared());
}

#[test]
fn set_up_belongs_to_all_its_tests_and_counts_as_coming_first() {
    let log = log_of(&["A#a", "A#b"]).scope(0, &[0, 1], &[1], &[0]);
    let (tests, coverage) = build(log.scope(1, &[0], &[], &[0]).read());
    assert_eq!(
        reaches(&coverage, 0),
        [(0, Phase::Test, 2), (1, Phase::SetUp, 1)]
    );
    let seen = coverage.reaches(0).into_iter();
    let seen = seen.map(|reach| {
        (
            reach.is_shared(),
            reach.in_phase.hits,
            reach.in_phase.first_step,
        )
    });
    assert_eq!(Vec::from_iter(seen), [(true, 1, 4), (true, 1, 0)]);
    assert_eq!(
        (tests[1].steps, tests[1].set_up_steps, &tests[1].methods[..]),
        (0, 10, &[1][..])
    );
    assert!(!coverage.owners.contains_key(&0) && !coverage.runs_in_initialiser(0));
}

#[test]
fn an_initialiser_belongs_to_every_test_that_uses_its_class_however_indirectly() {
    // Class 1's initialiser enters class 2, whose superclass 3 has an initialiser too.
    let log = log_of(&["A#a", "A#b", "A#c"])
        .initialiser(4, &[2], &[0])
        .initialiser(5, &[], &[1]);
    let log = log
        .scope(0, &[0], &[1], &[])
        .scope(1, &[1], &[2], &[])
        .scope(2, &[2], &[0], &[]);
    let (tests, coverage) = build(log.read());
    assert_eq!(reaches(&coverage, 0), [(0, Phase::Initialiser, 1)]);
    assert_eq!(
        reaches(&coverage, 1),
        [0, 1].map(|test| (test, Phase::Initialiser, 1))
    );
    assert_eq!(tests[0].methods, [1, 2, 4, 5]);
    assert_eq!(coverage.initialiser_steps, 20);
    assert!(coverage.runs_in_initialiser(0));
    assert!(coverage.dependencies.is_initialising(2) && !coverage.dependencies.is_initialising(1));
}

#[test]
fn a_retried_class_replaces_its_failed_run() {
    let log = log_of(&["A#a", "B#b"])
        .failed(1, "order")
        .bytes(&[tag::CLASS_FAILED])
        .text("B")
        .text("order");
    let mut log = log
        .scope(0, &[0], &[], &[0])
        .scope(1, &[1], &[], &[1])
        .read();
    assert_eq!((log.next_scope(), log.broken_classes.len()), (3, 1));
    log.replace(
        "B",
        log_of(&["B#b"])
            .initialiser(4, &[], &[1])
            .scope(3, &[0], &[1], &[2])
            .read(),
    );
    assert!(log.failures.is_empty() && log.broken_classes.is_empty());
    let (tests, coverage) = build(log);
    assert_eq!(tests.len(), 2);
    assert_eq!(reaches(&coverage, 1), [(1, Phase::Initialiser, 1)]);
    assert_eq!(reaches(&coverage, 2), [(1, Phase::Test, 1)]);
    assert_eq!(
        Vec::from_iter(coverage.owners),
        [(0, Some(0)), (1, None), (3, Some(1))]
    );
}

#[test]
fn the_scopes_of_a_discarded_retry_are_neither_a_tests_nor_set_up() {
    let mut log = log_of(&["A#a"]).scope(0, &[0], &[], &[]).read();
    log.disown(&log_of(&["B#a", "B#b"]).scope(2, &[0, 1], &[], &[0]).read());
    let (tests, coverage) = build(log);
    assert_eq!((tests.len(), reaches(&coverage, 0)), (1, vec![]));
    assert_eq!(Vec::from_iter(coverage.owners), [(0, Some(0)), (2, None)]);
}

#[test]
fn a_log_that_is_cut_short_or_names_what_does_not_exist_is_refused() {
    let is_read = |bytes: &[u8]| read_log(bytes, &table(&OWNERS), SITES).is_some();
    let log = |test, method, site| log_of(&["A#a"]).scope(0, &[test], &[method], &[site]).end();
    let whole = log(0, 5, 2);
    assert!(is_read(&whole));
    assert!(!(0..whole.len()).any(|length| is_read(&whole[..length])));
    assert!(
        ![log(1, 5, 2), log(0, 6, 2), log(0, 5, 3)]
            .iter()
            .any(|log| is_read(log))
    );
}
