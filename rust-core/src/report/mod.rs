//! What a run leaves: its files, and one screen on the console.

mod console;
mod formats;
pub mod join;
mod summary;
mod tables;

use crate::error::Result;
use crate::project::Project;
use crate::results::Results;
pub use formats::Format;
pub use summary::Summary;

pub fn publish(results: &Results, project: &Project) -> Result<Summary> {
    tables::write(results, &project.reports_directory)?;
    let summary = Summary::new(results);
    summary.write(&project.reports_directory)?;
    console::show(results, &summary, project);
    Ok(summary)
}
