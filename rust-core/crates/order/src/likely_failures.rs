//! Finds the tests that have a reason to fail now, and ranks them by their risk per unit of time.

use super::{FAILED_LAST, Inputs, OrderedTest, declared};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};
use witness_base::names;
use witness_base::names::{overlap, words};
use witness_base::source::SourceFile;
use witness_changes::{self as change, FileChange, Outline, changed_test_code, changes_to_code};
use witness_results::{Results, Span, Test};

// Each reason to fail has a weight. The weights only need to put the kinds of reason in order.
const FAILED_BEFORE: f32 = 8.0;
const NEW_OR_CHANGED: f32 = 4.0;
const USES_CHANGED_TEST_CODE: f32 = 1.0;
const KILLS_ON_LINE: f32 = 1.0;
const KILLS_IN_METHOD: f32 = 0.6;
const KILLS_IN_CLASS: f32 = 0.2;
/// A test that merely runs changed code gets this share of the weight of one that kills there.
const RUNS: f32 = 0.1;
/// This is added to every test's time, because a shorter time says more about the JVM's warm-up
/// than about the test.
const OVERHEAD_MICROS: f32 = 20_000.0;

pub(crate) struct LikelyFailures<'a> {
    stored: &'a Results,
    /// The risk of each test that has one, by its index in the stored results.
    found: BTreeMap<u32, Risk>,
}

/// How likely one test is to fail, and why.
#[derive(Default)]
struct Risk {
    total: f32,
    /// The greatest weight that went into `total`. Its reason is the one that the user sees.
    greatest: f32,
    reason: String,
}

impl<'a> LikelyFailures<'a> {
    pub(crate) fn new(stored: &'a Results) -> Self {
        Self {
            stored,
            found: BTreeMap::new(),
        }
    }

    pub(crate) fn add_failures(&mut self, inputs: &Inputs) {
        for (number, test) in (0..).zip(&self.stored.tests) {
            if inputs.has_failed(&test.id()) {
                self.add(number, FAILED_BEFORE, || FAILED_LAST.into());
            }
        }
    }

    /// Adds the tests that changed code puts at risk. `since_matrix` holds the changes from the
    /// matrix's sources to the current ones.
    pub(crate) fn add_changes(&mut self, since_matrix: &[FileChange], inputs: &Inputs) {
        let (stored, current) = (&self.stored.sources, inputs.current);
        let since = inputs
            .baseline
            .map(|baseline| change::between(baseline, current));
        for change in since.as_deref().unwrap_or(since_matrix) {
            let old = inputs.baseline.unwrap_or(stored);
            // This change maps the file's current lines back to those that the matrix knows.
            let moved = since_matrix
                .iter()
                .find(|moved| moved.new.is_some() && moved.new == change.new);
            let path = change
                .new
                .map(|index| &current[index].path)
                .or(change.old.map(|index| &old[index].path));
            let file = moved.map_or_else(
                || stored.iter().position(|file| Some(&file.path) == path),
                |moved| moved.old,
            );
            let Some(file) = file else { continue };
            let back =
                |lines: Range<u32>| change::to_old(moved.map_or(&[], |moved| &moved.hunks), &lines);
            if stored[file].is_test {
                for lines in changed_test_code(change, old, current) {
                    let lines = if *lines.start() == 0 {
                        0..u32::MAX
                    } else {
                        back(exclusive(&lines))
                    };
                    self.add_test_code(file, &lines);
                }
            } else {
                let outline = Outline::new(&stored[file].text);
                for hunk in changes_to_code(change, old, current) {
                    self.add_main_code(
                        file,
                        &outline,
                        if since.is_some() {
                            back(hunk.new)
                        } else {
                            hunk.old
                        },
                    );
                }
            }
        }
    }

    /// Adds the tests that are declared on changed lines of a test file, or that run those lines.
    fn add_test_code(&mut self, file: usize, lines: &Range<u32>) {
        let source = &self.stored.sources[file];
        let changed: BTreeSet<String> = declared::declared_methods(&source.text)
            .into_iter()
            .filter(|method| lines.contains(&method.last_line))
            .map(|method| method.name)
            .collect();
        for test in self.tests_entering(file, lines) {
            let entry = &self.stored.tests[test as usize];
            if lines.start > 0 && changed.contains(&declared::declared_name(entry)) {
                self.add(test, NEW_OR_CHANGED, || "has changed".into());
            } else {
                self.add(test, USES_CHANGED_TEST_CODE, || {
                    format!("uses changed code in {}", file_name(source))
                });
            }
        }
    }

    /// Adds the killers of the mutants on the changed lines. If those lines have none, the mutants
    /// of their method are used, and failing that those of the file.
    fn add_main_code(&mut self, file: usize, outline: &Outline, lines: Range<u32>) {
        let name = file_name(&self.stored.sources[file]);
        let line = outline.code_in(lines.clone()).next().unwrap_or(lines.start);
        // Lines put in just before a method are not part of it.
        let method = outline
            .method_at(line)
            .filter(|(_, own)| !lines.is_empty() || *own.start() < line);
        let on_lines = self.add_killers(
            file,
            &lines,
            KILLS_ON_LINE,
            &format!("the change at {name}:{line}"),
        );
        if let Some((method, own)) = method {
            let (place, own) = (
                format!("{method}() in {name}, which has changed"),
                exclusive(own),
            );
            if !on_lines {
                self.add_killers(file, &own, KILLS_IN_METHOD, &place);
            }
            let (method_words, entering) = (words(method), self.tests_entering(file, &own));
            for &test in &entering {
                let named_after = overlap(
                    &method_words,
                    &words(&self.stored.tests[test as usize].method),
                );
                self.add(
                    test,
                    KILLS_IN_METHOD * RUNS * (1.0 + 2.0 * named_after),
                    || format!("runs {place}"),
                );
            }
            if !entering.is_empty() {
                return;
            }
        }
        if !on_lines {
            let (place, whole) = (format!("{name}, which has changed"), 0..u32::MAX);
            self.add_killers(file, &whole, KILLS_IN_CLASS, &place);
            self.tests_entering(file, &whole)
                .into_iter()
                .for_each(|test| self.add(test, KILLS_IN_CLASS * RUNS, || format!("runs {place}")));
        }
    }

    /// Adds each test with `weight` times its mean kill probability for the covered mutants on
    /// `lines`. Returns whether there are any such mutants.
    fn add_killers(&mut self, file: usize, lines: &Range<u32>, weight: f32, place: &str) -> bool {
        let all = self.stored.mutants.iter().zip(&self.stored.matrix.rows);
        let there = all.filter(|(mutant, row)| {
            mutant.file as usize == file && !row.is_empty() && change::is_on(mutant, lines)
        });
        let rows: Vec<_> = there.map(|(_, row)| row).collect();
        let mut kills: BTreeMap<u32, f32> = BTreeMap::new();
        for pair in rows.iter().copied().flatten() {
            *kills.entry(pair.test).or_default() += pair
                .outcome
                .map_or(pair.probability, |outcome| u8::from(outcome.kills()).into());
        }
        for (test, sum) in kills.into_iter().filter(|(_, sum)| *sum > 0.0) {
            self.add(test, weight * sum / rows.len() as f32, || {
                format!("is likely to kill mutants of {place}")
            });
        }
        !rows.is_empty()
    }

    /// The tests that enter a method whose last line is among `lines`.
    fn tests_entering(&self, file: usize, lines: &Range<u32>) -> Vec<u32> {
        let is_there = |span: &Span| span.file as usize == file && lines.contains(&span.last_line);
        let methods: Vec<u32> = (0..)
            .zip(&self.stored.spans)
            .filter(|(_, span)| span.as_ref().is_some_and(is_there))
            .map(|(method, _)| method)
            .collect();
        let enters = |test: &Test| {
            methods
                .iter()
                .any(|method| test.methods.binary_search(method).is_ok())
        };
        (0..)
            .zip(&self.stored.tests)
            .filter(|(_, test)| enters(test))
            .map(|(number, _)| number)
            .collect()
    }

    fn add(&mut self, test: u32, weight: f32, reason: impl FnOnce() -> String) {
        let risk = self.found.entry(test).or_default();
        // However many changes a test is near, it stays behind one that has itself changed.
        risk.total = (risk.total + weight)
            .min(2.0 * KILLS_ON_LINE)
            .max(risk.total)
            .max(weight);
        if weight > risk.greatest {
            (risk.greatest, risk.reason) = (weight, reason());
        }
    }

    /// Lists the tests at risk and the new ones, the most urgent first. Ties keep the order of
    /// `usual`.
    pub(crate) fn ranked(mut self, usual: &[u32], new_tests: Vec<String>) -> Vec<OrderedTest> {
        let known = usual.iter().filter_map(|number| {
            let Risk { total, reason, .. } = self.found.remove(number)?;
            let test = &self.stored.tests[*number as usize];
            Some((
                total / (test.micros as f32 + OVERHEAD_MICROS),
                OrderedTest {
                    id: test.id(),
                    reason,
                },
            ))
        });
        let new = new_tests.into_iter().map(|test| {
            (
                NEW_OR_CHANGED / OVERHEAD_MICROS,
                OrderedTest {
                    id: test,
                    reason: "is new".into(),
                },
            )
        });
        let mut ranked: Vec<(f32, OrderedTest)> = new.chain(known).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, entry)| entry).collect()
    }
}

pub(crate) fn file_name(file: &SourceFile) -> &str {
    names::file_name(&file.path)
}

fn exclusive(lines: &RangeInclusive<u32>) -> Range<u32> {
    *lines.start()..*lines.end() + 1
}
