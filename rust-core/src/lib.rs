//! The core of WITNESS: mutation, feature extraction, prediction and reporting.
//!
//! [`goals`] is the entry point, and `bridge` the only module that knows of JNI. The modules stand
//! here in the order in which data passes through them. `docs/design.md` walks through that.

mod bridge;
pub mod goals;

// What a goal is given.
pub mod change;
pub mod describe;

// The steps that every goal starts with. `analysis` runs them, and holds what they find.
pub mod analysis;
pub mod features;
pub mod mutate;
pub mod probe;

// What is done with that.
pub mod learn;
pub mod order;
pub mod predict;
pub mod verify;

// What a goal leaves.
pub mod report;
pub mod results;

// What several steps use.
pub mod support;
pub mod worker;
