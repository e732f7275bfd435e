//! Runs the stages of WITNESS on one module. A [`Session`] holds what they find out, so that a
//! caller can keep it between runs and tell it which files have changed.

mod analyse;
mod findings;
mod inputs;
mod last_reads;
mod noted;
mod run;
mod session;
mod settings;
#[cfg(test)]
mod tests;
mod train;
mod unchanged;

pub use findings::advise;
pub use session::Session;
pub use settings::{Scope, Settings, TestSettings, TrainingSettings};
pub use train::Training;
