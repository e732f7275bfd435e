//! Chooses the order in which the build runs its tests: first those that the latest changes may
//! break, then the rest in the order of SAPIENT, the paper's algorithm.
//!
//! - [`plan`] orders by a stored kill matrix, and [`plan_without_matrix`] by changes and names
//!   alone.
//! - [`sapient`] is the paper's algorithm on bare numbers.
//! - [`agent`] hands the order to the build's test JVMs and reads back what they did.
//! - [`last_failures`] reads what failed last time, from the history and the build's [`junit`]
//!   reports.

pub mod agent;
mod declared;
mod failures;
pub mod junit;
mod likely_failures;
pub mod sapient;
mod without_matrix;

use declared::ChangedTests;
pub use failures::last_failures;
use likely_failures::LikelyFailures;
use sapient::Kills;
use std::collections::BTreeSet;
pub use without_matrix::plan_without_matrix;
use witness_base::logging::count;
use witness_base::source::SourceFile;
use witness_changes as change;
use witness_results::Results;

/// The name of the file that lists the order, both among the reports and in the agent's folder.
pub const ORDER_FILE: &str = "test-order.txt";
const FAILED_LAST: &str = "failed in the last run";

/// The paper's two ways to order tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Next comes the test that kills the most mutants not yet killed. When no remaining test adds
    /// any, all mutants count as alive again.
    Additional,
    /// Tests that kill more mutants come first.
    Total,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub strategy: Strategy,
    /// The seed decides between tests that are equally good.
    pub seed: u64,
}

/// One test of a [`Plan`].
pub struct OrderedTest {
    /// The test as `class#method`, or `class#*` for the methods of a class that are not listed.
    pub id: String,
    /// Why the test has its place, as a phrase that follows its name. It may be empty.
    pub reason: String,
}

#[derive(Default)]
pub struct Plan {
    pub tests: Vec<OrderedTest>,
    /// The number of source files that differ from those that the matrix was made from.
    pub changed_files: usize,
    /// The number of source files in all.
    pub files: usize,
}

/// What an order depends on, apart from the kill matrix.
pub struct Inputs<'a> {
    /// The sources as they are now.
    pub current: &'a [SourceFile],
    /// The sources at the revision that `since` names. Without them, changes count from the sources
    /// that the matrix was made from.
    pub baseline: Option<&'a [SourceFile]>,
    /// The tests that failed last time, as `class#method`, or `class#*` for a class that failed as
    /// a whole.
    pub failures: &'a BTreeSet<String>,
    pub strategy: Strategy,
    pub seed: u64,
}

impl Inputs<'_> {
    fn has_failed(&self, test: &str) -> bool {
        self.failures.contains(test) || self.failures.contains(&failures::whole_class(test))
    }
}

impl Plan {
    /// Whether so much has changed that the matrix no longer describes the project.
    pub fn is_stale(&self) -> bool {
        let changed = self.changed_files;
        changed > 1 && (changed >= 25 || 4 * changed > self.files)
    }
}

/// Orders the tests by a stored kill matrix. New tests are added, and deleted ones left out.
pub fn plan(stored: &Results, inputs: &Inputs) -> Plan {
    let since_matrix = change::between(&stored.sources, inputs.current);
    let changed_tests = ChangedTests::of_changes(&since_matrix, &stored.sources, inputs.current);
    let mut likely = LikelyFailures::new(stored);
    likely.add_changes(&since_matrix, inputs);
    likely.add_failures(inputs);

    let kills = kills_by_test(stored);
    let order = sapient::order(&kills, inputs.strategy, inputs.seed);
    let mut ordered = likely.ranked(&order, changed_tests.added(&stored.tests));
    let placed: BTreeSet<String> = ordered.iter().map(|entry| entry.id.clone()).collect();
    let mut dead = vec![false; stored.mutants.len()];
    let kind = if stored.verified {
        "kills, or is predicted to kill,"
    } else {
        "is predicted to kill"
    };
    for test in order {
        let all = kills.of(test);
        let fresh = all
            .iter()
            .filter(|mutant| !std::mem::replace(&mut dead[**mutant as usize], true))
            .count();
        let more = if inputs.strategy == Strategy::Additional && fresh < all.len() {
            format!(", {fresh} that no earlier test does")
        } else {
            String::new()
        };
        let id = stored.tests[test as usize].id();
        if !placed.contains(&id) {
            let reason = format!("{kind} {}{more}", count(all.len(), "mutant"));
            ordered.push(OrderedTest { id, reason });
        }
    }
    let gone = changed_tests.removed(&stored.tests);
    ordered.retain(|entry| !gone.contains(&entry.id));
    Plan {
        tests: ordered,
        changed_files: since_matrix.len(),
        files: stored.sources.len().max(inputs.current.len()),
    }
}

/// The observed and the predicted kills of each test.
pub fn kills_by_test(results: &Results) -> Kills {
    let killers = results.matrix.rows.iter().map(|row| {
        let kills = row
            .iter()
            .filter(|pair| pair.killed(results.matrix.threshold));
        kills.map(|pair| pair.test)
    });
    Kills::of_killers(results.tests.len(), killers)
}

#[cfg(test)]
mod tests;
