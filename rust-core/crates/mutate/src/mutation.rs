//! What mutating a module gives.

use crate::Mutant;
use crate::features::TestSources;
use serde::{Deserialize, Serialize};
use witness_jvm::table::ClassTable;

/// The mutants of the tested module and of its upstream modules.
#[derive(Serialize, Deserialize, Default)]
pub struct Mutation {
    /// The paths are relative to the tested module. Its own files come first.
    pub files: Vec<String>,
    /// The mutants are sorted by file, and then by position.
    pub mutants: Vec<Mutant>,
    /// The number of sites in all files.
    pub sites: u32,
    /// What the tested module has no mutants for.
    pub omitted: Omitted,
    /// What each upstream module has no mutants for.
    #[serde(skip)]
    pub omitted_upstream: Vec<Omitted>,
    pub test_sources: TestSources,
    pub table: ClassTable,
}

/// The code of one module that gets no mutants, although it is in scope.
#[derive(Serialize, Deserialize, Default)]
pub struct Omitted {
    pub skipped_files: Vec<SkippedFile>,
    /// The number of mutants that a `witness:ignore` mark kept from being made.
    pub silenced: usize,
}

#[derive(Serialize, Deserialize, Clone)]
pub struct SkippedFile {
    pub file: String,
    pub reason: String,
}
