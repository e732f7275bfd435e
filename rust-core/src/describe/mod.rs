//! What a goal is given: the module, the options, and the host that runs javac.

pub mod budget;
pub(crate) mod encoding;
pub mod formats;
pub mod host;
pub mod mutators;
pub mod options;
pub mod patterns;
pub mod project;
pub mod shard;
pub mod source;
pub(crate) mod upstream;
