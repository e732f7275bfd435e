//! The core of WITNESS: mutation, feature extraction, prediction and reporting.

pub mod model;
pub mod sapient;
