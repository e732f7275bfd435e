//! A module on which a goal has run, as its `request.json` describes it.

use serde::Deserialize;
use std::path::{Path, PathBuf};
use witness_core::error::{Error, FileContext, Result};
use witness_core::project::Project;
use witness_core::report::join;
use witness_core::results::Results;
use witness_core::store;

pub const REQUEST: &str = "request.json";

pub struct Module {
    pub project: Project,
    /// The entries of the test class path that are on the module path instead.
    pub module_path: Vec<PathBuf>,
}

impl Module {
    pub fn read(request: &Path) -> Result<Self> {
        let bytes = std::fs::read(request).reading(request)?;
        let json: serde_json::Value = serde_json::from_slice(&bytes).reading(request)?;
        Ok(Self {
            project: Project::deserialize(&json["project"]).reading(request)?,
            module_path: Vec::deserialize(&json["project"]["modulePath"]).unwrap_or_default(),
        })
    }

    /// The modules in or below `folder`, under either build tool.
    pub fn all_in(folder: &Path) -> Result<Vec<Self>> {
        let is_request = |path: &Path| {
            ["witness-work", "tmp/witness"]
                .iter()
                .any(|work| path.ends_with(Path::new(work).join(REQUEST)))
        };
        walkdir::WalkDir::new(folder)
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .filter(|entry| is_request(entry.path()))
            .map(|entry| Self::read(entry.path()))
            .collect()
    }

    /// `None` if the module had nothing to analyse.
    pub fn results(&self) -> Result<Option<Results>> {
        let path = join::whole_run(&self.project);
        store::read(&path).map_err(|why| {
            Error(format!(
                "The result {} {why}. Run make install, and the goal again.",
                path.display()
            ))
        })
    }
}
