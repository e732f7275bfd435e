//! What every step uses: errors, files, logging and text.

pub mod error;
pub mod files;
pub(crate) mod java_data;
pub mod logging;
pub(crate) mod memory;
pub mod names;
pub(crate) mod packed;
pub mod store;
pub mod text;
pub mod timing;
