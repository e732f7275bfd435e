//! What a goal leaves of each module: its description in `module.json`, and its results.

use std::path::Path;
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::files;
use witness_jvm::project::Project;
use witness_results::Results;

pub(crate) const REQUEST: &str = "module.json";

#[derive(serde::Deserialize)]
struct Request {
    project: Project,
}

pub(crate) fn read(request: &Path) -> Result<Project> {
    let bytes = std::fs::read(request).reading(request)?;
    Ok(serde_json::from_slice::<Request>(&bytes)
        .reading(request)?
        .project)
}

/// The modules in or below `folder`, under either build tool.
pub(crate) fn all_in(folder: &Path) -> Result<Vec<Project>> {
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
pub(crate) fn results(project: &Project) -> Result<Option<Results>> {
    let stored = files::find(&project.reports_directory, "witness-results")?;
    let Some(path) = stored.first() else {
        return Ok(None);
    };
    Results::load(path).map_err(|why| {
        Error::new(
            ErrorKind::Setup,
            format!(
                "The result {} {why}. Run make install, and the goal again.",
                path.display()
            ),
        )
    })
}
