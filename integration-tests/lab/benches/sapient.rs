//! Times the Additional strategy against one pass over the same kills.
//!
//! `cargo bench --package witness-lab --bench sapient`

use std::hint::black_box;
use std::time::Instant;

use rand::seq::index;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use witness_order::Strategy;
use witness_order::sapient::{Kills, order};

const TESTS: usize = 20_000;
const MUTANTS: usize = 200_000;
const KILLS: usize = 10_000_000;
const CLASS_MUTANTS: usize = 200;
const REPEATS: usize = 9;

fn main() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    println!("{TESTS} tests, {MUTANTS} mutants, medians of {REPEATS}");
    println!("shape          kills  one pass  Additional  ratio");
    report("uniform", &uniform(&mut random));
    report("clustered", &clustered(&mut random));
}

fn uniform(random: &mut ChaCha8Rng) -> Kills {
    let mut kills = Kills::new(MUTANTS);
    for _ in 0..TESTS {
        kills.push_test(
            index::sample(random, MUTANTS, KILLS / TESTS)
                .iter()
                .map(|mutant| mutant as u32),
        );
    }
    kills
}

/// Test sizes vary a hundredfold. A test kills 20 to 80% of the mutants in each class that it
/// reaches, and a few classes are reached by very many tests: the first tenth gets about half.
fn clustered(random: &mut ChaCha8Rng) -> Kills {
    let sizes: Vec<f64> = (0..TESTS).map(|_| 100f64.powf(random.random())).collect();
    let scale = KILLS as f64 / sizes.iter().sum::<f64>();
    let classes = MUTANTS / CLASS_MUTANTS;
    let mut kills = Kills::new(MUTANTS);
    for size in sizes {
        let size = (size * scale).round() as usize;
        let (mut reached, mut mutants) = (Vec::new(), Vec::new());
        while mutants.len() < size {
            let class = (random.random::<f64>().powi(3) * classes as f64) as usize;
            if !reached.contains(&class) {
                reached.push(class);
                let share = random.random_range(0.2..0.8);
                let members = class * CLASS_MUTANTS..(class + 1) * CLASS_MUTANTS;
                mutants.extend(members.filter(|_| random.random_bool(share)));
            }
        }
        kills.push_test(mutants[..size].iter().map(|&mutant| mutant as u32));
    }
    kills
}

fn report(shape: &str, kills: &Kills) {
    let rows = || (0..TESTS as u32).map(|test| kills.of(test));
    let table = black_box(vec![1u32; MUTANTS]);
    let pass = || {
        rows()
            .map(|row| {
                row.iter()
                    .map(|&mutant| table[mutant as usize])
                    .sum::<u32>()
            })
            .sum::<u32>()
    };
    // Taking turns spreads any other load on the machine over both.
    let times = [(); REPEATS].map(|()| {
        [
            milliseconds(pass),
            milliseconds(|| order(kills, Strategy::Additional, 0)),
        ]
    });
    let [one_pass, additional] = [0, 1].map(|which| median(times.map(|time| time[which])));
    println!(
        "{shape:10} {:9} {one_pass:6.1} ms {additional:8.1} ms {:6.1}",
        pass(),
        additional / one_pass
    );
}

fn milliseconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64() * 1e3
}

fn median(mut times: [f64; REPEATS]) -> f64 {
    times.sort_by(f64::total_cmp);
    times[REPEATS / 2]
}
