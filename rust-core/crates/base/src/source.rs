//! A source file as the steps and the results hold it.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Clone)]
pub struct SourceFile {
    /// Relative to the module.
    pub path: String,
    /// Empty if the file is too large to read.
    pub text: String,
    pub is_test: bool,
}
