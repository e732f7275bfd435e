//! What a goal is given: the module, the options, and the host that runs javac.

pub(crate) mod encoding;
pub mod host;
pub mod options;
pub mod patterns;
pub mod project;
pub(crate) mod upstream;
