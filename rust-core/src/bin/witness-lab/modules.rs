//! What a goal leaves of each module: its description in `request.json`, and its results.

use std::path::Path;
use witness_core::describe::project::Project;
use witness_core::goals::Request;
use witness_core::results::Results;
use witness_core::support::error::{Error, FileContext, Result};
use witness_core::support::files;

pub const REQUEST: &str = "request.json";

pub fn read(request: &Path) -> Result<Project> {
    let bytes = std::fs::read(request).reading(request)?;
    Ok(serde_json::from_slice::<Request>(&bytes)
        .reading(request)?
        .project)
}

/// The modules in or below `folder`, under either build tool.
pub fn all_in(folder: &Path) -> Result<Vec<Project>> {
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
        .map(|entry| read(entry.path()))
        .collect()
}

/// Of the whole run, or else of its first shard. `None` if the module had nothing to analyse.
pub fn results(project: &Project) -> Result<Option<Results>> {
    let stored = files::find(&project.reports_directory, "witness-results")?;
    let Some(path) = stored.first() else {
        return Ok(None);
    };
    Results::load(path).map_err(|why| {
        Error(format!(
            "The result {} {why}. Run make install, and the goal again.",
            path.display()
        ))
    })
}
