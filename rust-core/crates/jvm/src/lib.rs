//! The Java side as the core sees it. `docs/internals/protocols.md` lists what the two exchange.
//!
//! - [`project`] is a module as its build tool describes it.
//! - [`host`] is the JVM that called the core, which runs javac and carries the bundled files.
//!   [`encoding`] has it decode sources, and [`java_data`] reads the binary files that it writes.
//! - [`table`] lists the instrumented classes and methods, and [`spans`] finds them in the sources.
//! - [`test_jvm`] forks a JVM that runs tests, and talks to it.
//! - [`output`] reads what a process prints, and [`secrets`] masks the build's settings in it.

pub mod encoding;
pub mod host;
pub mod java_data;
pub mod output;
pub mod project;
pub mod secrets;
pub mod spans;
pub mod table;
pub mod test_jvm;
