//! Tests of the model as a whole, by behaviour.

mod agreement;
pub(crate) mod data;
mod files;
mod format_1;
mod learning;
mod tables;
