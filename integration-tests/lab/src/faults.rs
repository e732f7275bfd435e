//! Measures how soon each order of the tests finds seeded faults. The faults are EVR mutants, which
//! the default kill matrix does not hold.

use crate::label;
use crate::label_file::Labels;
use crate::markdown::table;
use crate::subject::{Analysed, Subject};
use crate::train;
use std::collections::{BTreeSet, HashMap};
use witness_base::error::Result;
use witness_base::names;
use witness_mutate::Mutant;
use witness_order::Strategy;
use witness_order::sapient::{self, shuffled};
use witness_order::{self as order, Inputs};
use witness_predict as predict;
use witness_results::Results;
use witness_results::matrix::Pair;

const SEEDS: u64 = 20;

pub(crate) struct Fault {
    file: String,
    mutant: Mutant,
    detected_by: BTreeSet<String>,
}

/// The EVR mutants that some test detects.
pub(crate) fn seed(subject: &Subject) -> Result<Vec<Fault>> {
    let analysed = subject.analyse("faults", &[("mutators", "DEFAULTS,EVR")])?;
    let (analysis, names) = (&analysed.analysis, label::names(&analysed.analysis));
    let seeded = || {
        analysis
            .mutation
            .mutants
            .iter()
            .enumerate()
            .filter(|(_, mutant)| mutant.operator.is("EVR"))
    };
    let tasks = seeded()
        .map(|(index, mutant)| {
            (
                index,
                analysis
                    .reaches(mutant)
                    .iter()
                    .map(|reach| reach.test)
                    .collect(),
            )
        })
        .collect();
    let labels = label::execute(subject, &analysed, tasks, &subject.labels("-faults"))?;
    let fault = |(_, mutant): (usize, &Mutant)| Fault {
        file: analysis.mutation.files[mutant.file as usize].clone(),
        mutant: mutant.clone(),
        detected_by: names
            .iter()
            .filter(|test| {
                labels
                    .get(&mutant.id, test)
                    .is_some_and(|outcome| outcome.kills())
            })
            .cloned()
            .collect(),
    };
    Ok(seeded()
        .map(fault)
        .filter(|fault| !fault.detected_by.is_empty())
        .collect())
}

pub(crate) fn report(subjects: &[&Subject]) -> Result<String> {
    let mut rows = Vec::new();
    for subject in subjects {
        let faults = seed(subject)?;
        let Analysed {
            project,
            host,
            analysis,
        } = subject.analyse("default", &[])?;
        let names = label::names(&analysis);
        let matrix = predict::matrix(&analysis, &train::shipped_model()?, None, &host)?;
        let mut results = Results::new(&analysis, matrix, Vec::new(), &project);
        let labels = Labels::read(&subject.labels(""))?;

        let every_fault = |orders: Vec<Vec<u32>>| -> Vec<(Vec<u32>, &Fault)> {
            orders
                .iter()
                .flat_map(|order| faults.iter().map(|fault| (order.clone(), fault)))
                .collect()
        };
        let additional = |results: &Results| {
            let kills = order::kills_by_test(results);
            every_fault(
                (0..SEEDS)
                    .map(|seed| sapient::order(&kills, Strategy::Additional, seed))
                    .collect(),
            )
        };
        let predicted = additional(&results);
        let knowing = faults
            .iter()
            .map(|fault| (knowing_the_change(&results, fault, &names), fault))
            .collect();
        change_pairs(&mut results, |mutant, pair| {
            pair.outcome = labels.get(mutant, &names[pair.test as usize])
        });
        let executed = additional(&results);
        change_pairs(&mut results, |_, pair| {
            (pair.outcome, pair.probability) = (None, 1.0)
        });
        for (name, trials) in [
            ("default", every_fault(vec![default_order(&results)])),
            (
                "random",
                every_fault((0..SEEDS).map(|seed| shuffled(names.len(), seed)).collect()),
            ),
            ("coverage-additional", additional(&results)),
            ("SAPIENT, predicted matrix", predicted),
            ("SAPIENT, executed matrix", executed),
            ("WITNESS, knowing the change", knowing),
        ] {
            let (apfd, time) = measure(&trials, &results, &names);
            rows.push(vec![
                subject.name.clone(),
                faults.len().to_string(),
                name.to_owned(),
                format!("{apfd:.3}"),
                format!("{time:.2}%"),
            ]);
        }
    }
    let header = "Subject | Faults | Order | APFD | Median time to the first failure";
    Ok(table(header, rows))
}

fn change_pairs(results: &mut Results, change: impl Fn(&str, &mut Pair)) {
    for (mutant, row) in results.mutants.iter().zip(&mut results.matrix.rows) {
        row.iter_mut().for_each(|pair| change(&mutant.id, pair));
    }
}

/// The order that `prioritize` gives once the fault is written into the source.
fn knowing_the_change(stored: &Results, fault: &Fault, names: &[String]) -> Vec<u32> {
    let mut current = stored.sources.clone();
    for file in current.iter_mut().filter(|file| file.path == fault.file) {
        file.text = mutated(
            &file.text,
            fault.mutant.line,
            fault.mutant.column,
            &fault.mutant.before,
            &fault.mutant.after,
        );
    }
    let inputs = Inputs {
        current: &current,
        baseline: None,
        failures: &BTreeSet::new(),
        strategy: Strategy::Additional,
        seed: 0,
    };
    order::plan(stored, &inputs)
        .tests
        .iter()
        .filter_map(|test| names.binary_search(&test.id).ok().map(|test| test as u32))
        .collect()
}

/// The text with `after` written over `before`, which starts at that line and column.
fn mutated(text: &str, line: u32, column: u32, before: &str, after: &str) -> String {
    let line_start: usize = text
        .split_inclusive('\n')
        .take(line as usize - 1)
        .map(str::len)
        .sum();
    let start = line_start
        + text[line_start..]
            .chars()
            .take(column as usize - 1)
            .map(char::len_utf8)
            .sum::<usize>();
    let rest = text[start..]
        .strip_prefix(before)
        .expect("the mutant's range holds its text");
    [&text[..start], after, rest].concat()
}

/// The order without WITNESS: classes by name, and methods by the hash code of their name, as in
/// Jupiter.
fn default_order(results: &Results) -> Vec<u32> {
    let hash_code = |name: &str| {
        name.encode_utf16().fold(0i32, |hash, unit| {
            hash.wrapping_mul(31).wrapping_add(unit.into())
        })
    };
    let mut order: Vec<u32> = (0..results.tests.len() as u32).collect();
    order.sort_by_key(|test| {
        (
            &results.tests[*test as usize].class,
            hash_code(&results.tests[*test as usize].method),
        )
    });
    order
}

/// The mean APFD, and the median share of the suite's time that has passed when the first failing
/// test ends. Each order is first grouped by class, as the runner has to follow it.
fn measure(trials: &[(Vec<u32>, &Fault)], results: &Results, names: &[String]) -> (f64, f64) {
    let micros = |test: &u32| results.tests[*test as usize].micros as f64;
    let (mut apfd, mut times) = (0.0, Vec::new());
    for (order, fault) in trials {
        let mut first_seen = HashMap::new();
        let mut keyed: Vec<([usize; 2], u32)> = Vec::new();
        for (rank, test) in order.iter().enumerate() {
            let class = results.tests[*test as usize].class.as_str();
            let outer = *first_seen.entry(names::outermost(class)).or_insert(rank);
            keyed.push(([outer, *first_seen.entry(class).or_insert(rank)], *test));
        }
        keyed.sort_by_key(|(key, _)| *key);
        let followed: Vec<u32> = keyed.into_iter().map(|(_, test)| test).collect();
        let first = followed
            .iter()
            .position(|test| fault.detected_by.contains(&names[*test as usize]))
            .unwrap_or(followed.len() - 1);
        apfd += 1.0 - (first as f64 + 0.5) / followed.len() as f64;
        times.push(
            100.0 * followed[..=first].iter().map(micros).sum::<f64>()
                / followed.iter().map(micros).sum::<f64>(),
        );
    }
    (apfd / trials.len() as f64, crate::bench::median(&mut times))
}
