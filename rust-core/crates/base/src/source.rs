//! A source file as the stages and the results hold it.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Clone)]
pub struct SourceFile {
    /// The path is relative to the module, and has forward slashes.
    pub path: String,
    /// The text is empty if the file is too large to read.
    pub text: String,
    pub is_test: bool,
}
