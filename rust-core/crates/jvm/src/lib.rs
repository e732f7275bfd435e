//! The Java side as the core sees it: a module's description, javac behind the [`host::Host`]
//! trait, and the forked test JVMs.

pub mod encoding;
pub mod host;
pub mod java_data;
pub mod java_source;
pub mod project;
pub mod selection;
pub mod spans;
pub mod table;
pub mod test_jvm;
