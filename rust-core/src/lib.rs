//! The native library of WITNESS. Java calls it through `bridge`, the only module that knows of
//! JNI, and each call is one goal. The work is done by the crates in `crates/`, which
//! `CONTRIBUTING.md` maps.

mod bridge;
mod goals;
mod options;
mod upstream;

pub use goals::PROJECTS_DIRECTORY;
pub use options::Options;
