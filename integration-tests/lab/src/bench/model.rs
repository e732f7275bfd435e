//! Times the evaluator and the training against LightGBM and smartcore alone, on a subject's
//! labelled pairs.

use super::maven::Build;
use super::table::{self, Figure, Target};
use crate::dataset::Dataset;
use crate::fitting::FitPlan;
use crate::process;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use witness_base::error::Result;
use witness_base::logging::count;
use witness_model::{self as model, FeatureKind, Table, TrainingSet, TrainingSettings};
use witness_predict::learn::training_failed;

const EVALUATOR_ROWS: usize = 120_000;
/// The most by which a copy's numbers differ from the original's, as a share.
const JITTER: f32 = 0.05;
/// The share of the copies whose outcome is turned round, so that no row is learnt by heart.
const FLIPPED: f64 = 0.02;

fn labelled_rows(build: &Build, rows: usize) -> Result<TrainingSet> {
    let dataset = Dataset::of(&build.subject)?;
    FitPlan {
        rows,
        ..FitPlan::SHIPPED
    }
    .training_set(&[&dataset.examples])
}

pub(super) fn cargo_bench(name: &str, arguments: &[&Path]) -> Result<()> {
    process::run(
        Command::new("cargo")
            .args(["bench", "-q", "--locked", "--package", "witness-lab"])
            .args(["--bench", name, "--"])
            .args(arguments),
    )
}

pub(super) fn evaluator(build: &Build) -> Result<()> {
    let path = build.folder.join("target/benchmark-rows");
    witness_base::store::write(&path, &labelled_rows(build, EVALUATOR_ROWS)?)?;
    cargo_bench("evaluator", &[&path, build.name().as_ref()])
}

/// Trains only once, since that takes minutes. The libraries' calls are timed inside that one run.
pub(super) fn training(build: &Build) -> Result<()> {
    let pairs = build.settings.pairs;
    let real = labelled_rows(build, pairs)?;
    let set = stretched(&real, pairs);
    let started = Instant::now();
    let (model, libraries) =
        model::train_with_libraries(&set, &TrainingSettings::default()).map_err(training_failed)?;
    let ours = Figure::of([started.elapsed().as_secs_f64()], "s");
    log::info!("  {}: {model:?}", build.name());

    let (boosting, forest) = (
        libraries.boosting_time.as_secs_f64(),
        libraries.forest_time.as_secs_f64(),
    );
    // LightGBM's share cannot be divided among threads.
    let floor = boosting.max((boosting + forest) / crate::threads() as f64);
    let name = format!(
        "LightGBM's {boosting:.1} s and smartcore's {forest:.1} s at best on {}",
        count(crate::threads(), "thread")
    );
    let real_rows = real.killed.len().min(pairs);
    let what = format!("Training on {pairs} pairs: {real_rows} real, the rest copies with jitter");
    table::compare(
        build.name(),
        &what,
        &ours,
        &Figure::of([floor], "s").called(&name),
        Target::AtMost(1.5),
    );
    Ok(())
}

/// Fills a set of `rows` rows with the real ones, and then with jittered copies. A copy stays in
/// its original's group.
fn stretched(real: &TrainingSet, rows: usize) -> TrainingSet {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut set = TrainingSet::new(Table::new(real.table.features.clone()));
    for (place, row) in (0..real.killed.len()).cycle().take(rows).enumerate() {
        let is_copy = place != row;
        for (feature, cell) in real.table.features.iter().zip(real.table.row(row)) {
            // Flags and small counts keep their few values.
            let varies = is_copy
                && feature.kind == FeatureKind::Numeric
                && (cell.fract() != 0.0 || cell.abs() > 20.0);
            let factor = if varies {
                1.0 - random.random_range(0.0..JITTER)
            } else {
                1.0
            };
            set.table.cells.push(cell * factor);
        }
        set.killed
            .push(real.killed[row] ^ (is_copy && random.random_bool(FLIPPED)));
        set.weights.push(real.weights[row]);
        set.groups.push(real.groups[row]);
    }
    set
}
