//! The core of WITNESS: mutation, feature extraction, prediction and reporting.
//!
//! [`goals`] is the entry point, and `bridge` the only module that knows of JNI. `docs/design.md`
//! walks through the pipeline.

pub mod advice;
pub mod analysis;
mod bridge;
pub mod change;
mod encoding;
pub mod error;
pub mod estimate;
pub mod execute;
mod facts;
pub mod features;
pub mod files;
pub mod flow;
pub mod gates;
pub mod goals;
pub mod history;
pub mod host;
mod java_data;
pub mod labels;
pub mod learn;
pub mod logging;
pub mod major;
pub mod matrix;
pub mod model;
pub mod mutate;
pub mod options;
pub mod order;
pub mod patterns;
pub mod predict;
pub mod predictor;
pub mod probe;
pub mod project;
pub mod report;
pub mod results;
pub mod sapient;
pub mod scope;
pub mod store;
mod syntax;
pub mod text;
pub mod timing;
mod upstream;
pub mod verdicts;
pub mod verify;
pub mod worker;
