//! Times our evaluator against the libraries' own predictors, on the same model, rows and threads.
//!
//! `cargo bench --package witness-lab --bench evaluator -- <stored TrainingSet> <its name>`
//!
//! It prints rows of the table of `make bench`. The libraries get their rows already coded. Our
//! time includes the coding.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::sync::Barrier;
use std::time::Instant;

use witness_model::{
    Instructions, LibraryModels, Model, Table, TrainingSet, TrainingSettings, train_with_libraries,
};

const ROWS: usize = 100_000;
const STRETCHES: usize = 20;
const REPEATS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    // Cargo adds `--bench` to the arguments.
    let arguments = Vec::from_iter(std::env::args().filter(|argument| !argument.starts_with("--")));
    let [_, path, name] = &arguments[..] else {
        println!("Skipped: give the path of a training set and its name, after `--`.");
        return Ok(());
    };
    let set: TrainingSet = witness_base::store::read(Path::new(path))
        .map_err(|cause| format!("{path} {cause}"))?
        .ok_or_else(|| format!("{path} is missing"))?;
    let start = Instant::now();
    let (model, libraries) = train_with_libraries(&set, &TrainingSettings::default())?;
    let (rows, seconds) = (set.table.rows(), start.elapsed().as_secs_f64());
    eprintln!(
        "Trained on {rows} rows in {seconds:.1} s: {model:?}, {} bytes",
        model.to_bytes().len()
    );

    let table = stretches(&set.table);
    let reference = libraries.predictor(&table)?;
    let ours = model.predict_by_ensemble(&table)?;
    let theirs = [reference.forest()?, reference.boosting()?].concat();
    let pairs = ours.forest.iter().chain(&ours.boosting).zip(theirs);
    let difference = pairs
        .map(|(&ours, theirs)| (f64::from(ours) - theirs).abs())
        .fold(0.0, f64::max);
    eprintln!("Largest difference from the libraries: {difference:.1e}");
    if difference > 1e-6 {
        return Err("the evaluator disagrees with the libraries".into());
    }

    let verdict = |ratio: f64, least: f64| {
        let word = if ratio >= least { "met" } else { "missed" };
        format!("{ratio:.2} times as fast | at least {least}: {word}")
    };
    let pools = [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let mut speeds = Vec::new();
    for pool in pools {
        let pool = pool?;
        let threads = pool.current_num_threads();
        // Taking turns spreads any other load on the machine over all three.
        let times = [(); REPEATS].map(|()| {
            [
                time_libraries(&libraries, &table, threads),
                pool.install(|| time_ours(&model, &table, Instructions::Best)),
                pool.install(|| time_ours(&model, &table, Instructions::Portable)),
            ]
        });
        let [theirs, best, portable] =
            [0, 1, 2].map(|which| table.rows() as f64 / median(times.map(|time| time[which])));
        println!(
            "| {name} | The evaluator on {} rows, {} | {best:.0} rows a second, {portable:.0} without AVX2 | the libraries, {theirs:.0} | {} |",
            table.rows(),
            witness_base::logging::count(threads, "thread"),
            verdict(best / theirs, 20.0)
        );
        speeds.push(best);
    }
    println!(
        "| {name} | The evaluator on 2 threads | {:.0} rows a second | on one, {:.0} | {} |",
        speeds[1],
        speeds[0],
        verdict(speeds[1] / speeds[0], 1.8)
    );
    Ok(())
}

/// Samples up to [`ROWS`] rows from all over the table, and keeps neighbours together as in real
/// use.
fn stretches(table: &Table) -> Table {
    let mut sample = Table::new(table.features.clone());
    let width = table.features.len();
    for part in table.cells.chunks(table.rows().div_ceil(STRETCHES) * width) {
        sample
            .cells
            .extend(part.iter().take(ROWS / STRETCHES * width));
    }
    sample
}

fn time_ours(model: &Model, table: &Table, instructions: Instructions) -> f64 {
    let start = Instant::now();
    black_box(
        model
            .predict_with(table, instructions)
            .expect("it predicted before")
            .mean(),
    );
    start.elapsed().as_secs_f64()
}

/// Neither library has threads of its own here, so each thread takes an equal share of the rows.
fn time_libraries(libraries: &LibraryModels, table: &Table, threads: usize) -> f64 {
    let shares = table
        .cells
        .chunks(table.rows().div_ceil(threads) * table.features.len());
    let ready = Barrier::new(shares.len());
    let time_share = |cells: &[f32]| {
        let share = Table {
            features: table.features.clone(),
            cells: cells.to_vec(),
        };
        let predictor = libraries.predictor(&share);
        ready.wait();
        let predictor = predictor.expect("it loaded before");
        let start = Instant::now();
        black_box(
            predictor
                .forest()
                .and(predictor.boosting())
                .expect("it predicted before"),
        );
        start.elapsed().as_secs_f64()
    };
    std::thread::scope(|scope| {
        let running: Vec<_> = shares
            .map(|cells| scope.spawn(|| time_share(cells)))
            .collect();
        running
            .into_iter()
            .map(|thread| thread.join().expect("no thread panics"))
            .fold(0.0, f64::max)
    })
}

fn median(mut times: [f64; REPEATS]) -> f64 {
    times.sort_by(f64::total_cmp);
    times[REPEATS / 2]
}
