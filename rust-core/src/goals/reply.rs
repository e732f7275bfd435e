//! What a goal tells Java. Each type has the fields of its Java twin, which documents them.

use serde::Serialize;
use std::collections::BTreeMap;
use witness_results::Summary;

/// The twin of Java's `Core.Reply`. A goal leaves at their defaults the fields that are not its own.
#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub(super) struct Reply {
    pub result: Headline,
    pub mutants: Vec<ListedMutant>,
    pub needs_compiled_project: bool,
    pub agent_argument: Option<String>,
}

/// The twin of Java's `Result`.
#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub(super) struct Headline {
    pub nothing_to_analyse: Option<String>,
    pub mutants: usize,
    pub covered: usize,
    pub killed: usize,
    pub score: f64,
    pub model_written: bool,
}

/// The twin of Java's `Mutant`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ListedMutant {
    pub id: String,
    pub site: u32,
    pub variant: u8,
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub class_name: String,
    pub method: String,
    pub operator: &'static str,
    pub before: String,
    pub after: String,
    pub withdrawn: bool,
    pub features: BTreeMap<&'static str, String>,
}

impl From<Headline> for Reply {
    fn from(result: Headline) -> Self {
        Self {
            result,
            ..Self::default()
        }
    }
}

impl From<Summary> for Reply {
    fn from(summary: Summary) -> Self {
        Self::from(Headline {
            mutants: summary.mutants,
            covered: summary.covered,
            killed: summary.killed,
            score: summary.score,
            ..Headline::default()
        })
    }
}
