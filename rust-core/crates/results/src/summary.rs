//! `summary.json`.

use crate::Estimate;
use crate::Results;
use crate::matrix::{Evidence, Status};
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::Path;
use witness_base::error::Result;
use witness_base::files;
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
        let having = |status| {
            results
                .verdicts
                .iter()
                .filter(|verdict| verdict.status == status)
                .count()
        };
        let shown_by = |evidence| {
            results
                .verdicts
                .iter()
                .filter(|verdict| verdict.evidence == Some(evidence))
                .count()
        };
        let (mutants, killed) = (results.verdicts.len(), having(Status::Killed));
        let (uncovered, withdrawn) = (having(Status::Uncovered), having(Status::Withdrawn));
        let covered = mutants - uncovered - withdrawn;
        let observed_kills = results
            .verdicts
            .iter()
            .filter(|verdict| {
                verdict.status == Status::Killed && verdict.evidence == Some(Evidence::Executed)
            })
            .count();
        let unsettled = shown_by(Evidence::Predicted) + having(Status::Unknown);
        let pairs = || results.matrix.rows.iter().flatten();
        let executed_pairs = pairs().filter(|pair| pair.outcome.is_some()).count();
        let chances = results
            .verdicts
            .iter()
            .filter(|verdict| !matches!(verdict.status, Status::Uncovered | Status::Withdrawn))
            .map(|verdict| verdict.kill_probability.unwrap_or(0.0));
        let skipped = results.skipped_files.clone();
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
            score_high: percent(observed_kills + unsettled, covered),
            estimate: results
                .shared_error
                .filter(|_| shown_by(Evidence::Predicted) > 0)
                .map(|shared_error| Estimate::of(chances, shared_error)),
            score_of_all: percent(killed, mutants - withdrawn),
            score_is_predicted: shown_by(Evidence::Predicted) > 0,
            threshold: results.matrix.threshold,
            skipped_files: skipped.len(),
            skipped,
            failing_tests: results.failing_tests.clone(),
            set_aside_tests: results.set_aside.clone(),
            since: results.since.clone(),
            shard: results.shard.map(|shard| shard.to_string()),
            seconds: results.seconds.clone(),
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        files::write_with(&folder.join("summary.json"), |out| {
            serde_json::to_writer_pretty(&mut *out, self)?;
            writeln!(out)
        })
    }
}

fn percent(part: usize, whole: usize) -> f64 {
    (10_000.0 * part as f64 / whole.max(1) as f64).round() / 100.0
}
