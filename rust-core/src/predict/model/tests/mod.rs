//! Tests of the model as a whole, by behaviour.

mod agreement;
pub mod data;
pub mod files;
mod learning;
mod tables;
