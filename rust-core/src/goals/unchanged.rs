//! A `verify` whose inputs are all as they were gives the last one's results, and runs nothing.

use super::analyse::MATRIX;
use crate::describe::budget::Budget;
use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::results::Results;
use crate::results::history::History;
use crate::results::matrix::Status;
use crate::support::error::Result;
use crate::verify::inputs;

/// The hash of the inputs, unless git, the clock or another module has a part in the results.
pub fn key(environment: u64, project: &Project, options: &Options) -> Result<Option<u64>> {
    let is_alone = project.upstream_modules.is_empty() || !options.cross_module;
    let is_whole = options.since.is_none() && options.shard.is_none();
    (is_alone && is_whole && !matches!(options.budget, Budget::Time(_)))
        .then(|| inputs::everything(environment, project, options))
        .transpose()
}

/// A run in which something broke or failed is worth another try, so it is not recalled.
pub fn recall(key: u64, project: &Project, options: &Options) -> Option<Results> {
    let mut results = Results::load(&History::of(project, options).path(MATRIX)).ok()??;
    let is_known = |verdict: &crate::results::matrix::Verdict| verdict.status != Status::Unknown;
    let went_well = results.failing_tests.is_empty()
        && results.set_aside.is_empty()
        && results.verdicts.iter().all(is_known);
    if results.inputs != Some(key) || !went_well {
        return None;
    }
    log::info!("Nothing has changed since the last verify, so its results stand.");
    let pairs = results.matrix.rows.iter().flatten();
    results.reused_pairs = pairs.filter(|pair| pair.outcome.is_some()).count();
    results.seconds.clear();
    Some(results)
}
