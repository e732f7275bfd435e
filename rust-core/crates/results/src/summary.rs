//! The counts and scores of a run, as `summary.json` and the goals' replies give them.

use crate::Estimate;
use crate::Results;
use crate::matrix::{Evidence, Status, Verdict};
use serde::Serialize;
use std::collections::BTreeMap;
use witness_mutate::SkippedFile;

/// `docs/manual/results.md` defines the fields.
#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    pub mutants: usize,
    pub covered: usize,
    pub killed: usize,
    pub survived: usize,
    pub uncovered: usize,
    pub withdrawn: usize,
    pub unknown: usize,
    pub silenced: usize,
    pub verified: bool,
    pub observed_kills: usize,
    pub predicted: usize,
    pub never_infected: usize,
    pub tests: usize,
    pub pairs: usize,
    pub executed_pairs: usize,
    pub reused_pairs: usize,
    pub score: f64,
    pub score_low: f64,
    pub score_high: f64,
    pub estimate: Option<Estimate>,
    pub score_of_all: f64,
    pub score_is_predicted: bool,
    pub threshold: f32,
    pub skipped_files: usize,
    pub skipped: Vec<SkippedFile>,
    pub failing_tests: Vec<String>,
    pub set_aside_tests: BTreeMap<String, String>,
    pub since: Option<String>,
    pub shard: Option<String>,
    pub seconds: BTreeMap<String, f64>,
}

impl Summary {
    pub fn new(results: &Results) -> Self {
        let count =
            |wanted: &dyn Fn(&&Verdict) -> bool| results.verdicts.iter().filter(wanted).count();
        let having = |status| count(&|verdict| verdict.status == status);
        let shown_by = |evidence| count(&|verdict| verdict.evidence == Some(evidence));
        let (mutants, killed) = (results.verdicts.len(), having(Status::Killed));
        let (uncovered, withdrawn) = (having(Status::Uncovered), having(Status::Withdrawn));
        let covered = mutants - uncovered - withdrawn;
        let observed_kills = count(&|verdict| {
            verdict.status == Status::Killed && verdict.evidence == Some(Evidence::Executed)
        });
        let pending = shown_by(Evidence::Predicted) + having(Status::Unknown);
        let pairs = || results.matrix.rows.iter().flatten();
        let executed_pairs = pairs().filter(|pair| pair.outcome.is_some()).count();
        let probabilities = results
            .verdicts
            .iter()
            .filter(|verdict| !matches!(verdict.status, Status::Uncovered | Status::Withdrawn))
            .map(|verdict| verdict.kill_probability.unwrap_or(0.0));
        Self {
            mutants,
            covered,
            killed,
            survived: having(Status::Survived),
            uncovered,
            withdrawn,
            unknown: having(Status::Unknown),
            silenced: results.silenced,
            verified: results.verified,
            observed_kills,
            predicted: shown_by(Evidence::Predicted),
            never_infected: shown_by(Evidence::NeverInfected),
            tests: results.tests.len(),
            pairs: pairs().count(),
            executed_pairs,
            // The count takes in the pairs of upstream modules.
            reused_pairs: results.reused_pairs.min(executed_pairs),
            score: percent(killed, covered),
            score_low: percent(observed_kills, covered),
            score_high: percent(observed_kills + pending, covered),
            estimate: results
                .shared_error
                .filter(|_| shown_by(Evidence::Predicted) > 0)
                .map(|shared_error| Estimate::of(probabilities, shared_error)),
            score_of_all: percent(killed, mutants - withdrawn),
            score_is_predicted: shown_by(Evidence::Predicted) > 0,
            threshold: results.matrix.threshold,
            skipped_files: results.skipped_files.len(),
            skipped: results.skipped_files.clone(),
            failing_tests: results.failing_tests.clone(),
            set_aside_tests: results.set_aside.clone(),
            since: results.since.clone(),
            shard: results.shard.map(|shard| shard.to_string()),
            seconds: results.seconds.clone(),
        }
    }
}

fn percent(part: usize, whole: usize) -> f64 {
    (10_000.0 * part as f64 / whole.max(1) as f64).round() / 100.0
}
