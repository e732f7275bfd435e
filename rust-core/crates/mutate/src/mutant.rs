//! A mutant is one small change to the source.

use super::site::Skips;
use crate::Operator;
use crate::features::push::EnclosingCondition;
use serde::{Deserialize, Serialize};

/// Stored results hold these fields by position.
#[derive(Serialize, Deserialize, Clone)]
pub struct Mutant {
    pub id: String,
    /// An index into [`crate::Mutation::files`], or in stored results into their sources.
    pub file: u32,
    pub site: u32,
    pub variant: u8,
    pub operator: Operator,
    pub skips: Skips,
    /// Lines and columns count from 1, and the end is just past the last character.
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    /// The first and last line of the mutant's statement, with all that the statement controls.
    pub statement_lines: (u32, u32),
    pub enclosing: Option<EnclosingCondition>,
    pub class: String,
    pub method: String,
    pub before: String,
    pub after: String,
    /// Whether javac rejected the site, so that the instrumented copy lacks it.
    pub withdrawn: bool,
    /// The values of [`crate::features::OF_MUTANT`].
    pub features: Vec<f32>,
    /// The features as text. The list is empty unless [`crate::Outputs::feature_texts`] is set.
    pub feature_texts: Vec<String>,
}

impl Mutant {
    /// A mutant for tests: `a + b` made `a - b` in `p.A#add`, on line 3 of the first file.
    pub fn example() -> Self {
        Self {
            id: "m1".into(),
            file: 0,
            site: 0,
            variant: 3,
            operator: Operator::named("AOR").expect("it is a default operator"),
            skips: Skips::Nothing,
            line: 3,
            column: 12,
            end_line: 3,
            end_column: 17,
            statement_lines: (3, 3),
            enclosing: None,
            class: "p.A".into(),
            method: "add".into(),
            before: "a + b".into(),
            after: "a - b".into(),
            withdrawn: false,
            features: Vec::new(),
            feature_texts: Vec::new(),
        }
    }
}
