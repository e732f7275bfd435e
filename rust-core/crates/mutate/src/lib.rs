//! Turns Java sources into mutants, and compiles one instrumented copy that holds them all behind a
//! switch.
//!
//! [`run`] drives the stages. `typing` has javac work out the [`facts`] of each file. `finder` walks
//! the file's [`syntax`] tree and asks the `operators` for each node's [`site`]s. `rewrite` writes
//! the sites' `schemata` into a copy of the source, and `copy` compiles that. [`features`] describes
//! each mutant for the model, and [`advice`] describes a survivor for the user.

pub mod advice;
mod context;
mod copy;
mod effects;
pub mod facts;
pub mod features;
mod finder;
mod identity;
mod languages;
mod module;
mod mutant;
mod mutation;
mod operator;
mod operators;
mod pipeline;
mod reduced;
mod rewrite;
mod schemata;
mod settings;
mod silence;
pub mod site;
mod sources;
pub mod syntax;
mod typing;

pub use module::{Module, Source};
pub use mutant::Mutant;
pub use mutation::{Mutation, Omitted, SkippedFile};
pub use operator::{Mutators, Operator};
pub use pipeline::{Outputs, run};
pub use reduced::ReducedCopy;
pub use settings::Settings;
pub use sources::Sources;
