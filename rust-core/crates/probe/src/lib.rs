//! The probed run: the one run of the tests in which every site measures what its mutants would
//! have done. [`run`] starts it, and gives the three things that a kill needs:
//!
//! - [`Coverage`] says which tests reach each site;
//! - an [`Observation`] says whether a mutant would have infected the state there;
//! - [`flow`] estimates whether that infection propagates to a failure.
//!
//! `suite` takes each suite through `jvm`, which drives the test JVM. `log` reads what it recorded, and `coverage` indexes that by site. An
//! [`Analysis`] joins the result with the sources and the mutants, for all later stages.

mod analysis;
mod class_dependencies;
mod coverage;
pub mod flow;
mod jvm;
mod log;
mod observation;
mod observations;
mod packed;
pub mod reads;
mod run;
mod suite;
#[cfg(test)]
mod tests;

pub use analysis::{Analysis, UpstreamModule, fingerprint};
pub use class_dependencies::ClassDependencies;
pub use coverage::{Coverage, Phase, Reach};
pub use observation::{Infection, Observation};
pub use run::{Probed, Settings, run};

use serde::{Deserialize, Serialize};
use witness_jvm::table::ClassTable;

/// A test method, with all its parameter sets.
#[derive(Serialize, Deserialize, Default, Clone)]
pub struct Test {
    pub class: String,
    pub method: String,
    /// The class whose source holds the method.
    pub declaring_class: String,
    /// The JUnit Platform's ids for the test, by which it can be run again.
    pub unique_ids: Vec<String>,
    pub micros: u64,
    pub steps: u64,
    /// The steps of the set-up and tear-down that the test shares with others.
    pub set_up_steps: u64,
    /// The number of calls of assertions that returned.
    pub assertions: u32,
    /// The number of sites that the test reached, summed over its parameter sets.
    pub sites: u32,
    /// The sorted numbers in [`ClassTable`] of the methods that the test entered, itself or through
    /// set-up and class initialisers.
    pub methods: Vec<u32>,
    #[serde(skip)]
    pub place: Place,
}

/// Where a test stands among the others in the build's run.
#[derive(Default, Clone)]
pub struct Place {
    /// The test's suite, as an index into the project's suites.
    pub suite: usize,
    /// The tests ran in the order of these numbers.
    pub position: u32,
    /// The Platform's id for the test's outermost class.
    pub class_id: String,
    /// Whether the test may behave differently alone than in a run of its whole class.
    pub is_coupled: bool,
}

impl Test {
    pub fn id(&self) -> String {
        format!("{}#{}", self.class, self.method)
    }
}

/// Reads the tests and their coverage from one JVM's probe log, or gives `None` if it is damaged.
pub fn read_log(bytes: &[u8], table: &ClassTable, sites: u32) -> Option<(Vec<Test>, Coverage)> {
    let log = log::Log::read(bytes).filter(|log| log.is_consistent(table, sites))?;
    Some(Coverage::build(log, table, sites))
}
