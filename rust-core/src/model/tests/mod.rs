//! Tests of the model as a whole, by behaviour.

mod agreement;
pub mod data;
mod files;
mod learning;
mod tables;
