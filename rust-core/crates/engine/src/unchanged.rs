//! A `verify` whose inputs are all as they were gives the last one's results, and runs nothing.

use crate::run::MATRIX;
use crate::{Scope, Session, inputs};
use witness_base::error::Result;
use witness_results::Results;
use witness_results::matrix::Status;
use witness_verify::Budget;

impl Session {
    /// There is no hash if git, the clock or another module has a part in the results.
    pub(crate) fn hash_of_inputs(&self, environment: u64, scope: &Scope) -> Result<Option<u64>> {
        let is_timed = matches!(self.settings.verify.budget, Budget::Time(_));
        if is_timed || !scope.is_whole() || scope.upstream && self.has_upstream() {
            return Ok(None);
        }
        let (model, options) = (self.model_file(), &self.settings.given);
        inputs::everything(environment, self.project(), model, options).map(Some)
    }

    /// The stored results with that hash of their inputs. A run in which something broke or failed
    /// is worth another try, so it is not recalled.
    pub(crate) fn recall(&self, inputs: u64) -> Option<Results> {
        let mut results = Results::load(&self.history().path(MATRIX)).ok()??;
        let went_well = results.failing_tests.is_empty()
            && results.set_aside.is_empty()
            && (results.verdicts.iter()).all(|verdict| verdict.status != Status::Unknown);
        if results.inputs != Some(inputs) || !went_well {
            return None;
        }
        log::info!("Nothing has changed since the last verify, so its results stand.");
        let pairs = results.matrix.rows.iter().flatten();
        results.reused_pairs = pairs.filter(|pair| pair.outcome.is_some()).count();
        results.seconds.clear();
        Some(results)
    }
}
