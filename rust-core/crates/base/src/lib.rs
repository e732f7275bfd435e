//! What every other crate of WITNESS uses: errors, files, logging, cancellation and text.

pub mod cancel;
pub mod error;
pub mod files;
pub mod logging;
pub mod memory;
pub mod names;
pub mod patterns;
pub mod source;
pub mod store;
pub mod text;
pub mod threads;
pub mod timing;
