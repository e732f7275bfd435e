//! `make compare-major` compares our mutants, outcomes and predictions with Major's results for the
//! same project.

use crate::label;
use crate::label_file::Labels;
use crate::markdown::table;
use crate::subject::{Analysed, Subject};
use crate::verdict_accuracy::VerdictAccuracy;
use std::path::Path;
use witness_base::error::{Error, ErrorKind, Result, bail};
use witness_base::files;
use witness_mutate::Mutant;
use witness_predict as predict;
use witness_predict::learn::Accuracy;
use witness_predict::major::{self, Imported};
use witness_predict::verdicts;
use witness_predict::{ModelChoice, Rule};
use witness_probe::Infection;
use witness_results::matrix::{Outcome, Status};
use xxhash_rust::xxh3::xxh3_64;

/// A mutant that Major ran, with the outcome of each matched test.
struct Row {
    mutant: usize,
    outcomes: Vec<(u32, Outcome)>,
}

/// Whether a method says that a mutant is killed, and whether it says so for each test of its row.
type Guess = (bool, Vec<bool>);

/// With `sample`, only that many mutants are executed, drawn by a hash of their ids.
pub(crate) fn compare(folder: &Path, results: &Path, sample: Option<usize>) -> Result<()> {
    if !folder.join("pom.xml").is_file() {
        bail!(
            Setup,
            "{} has no pom.xml. Name the folder of the Maven project that Major ran on.",
            folder.display()
        );
    }
    let mutators = major::mutators(results)?;
    let subject = Subject {
        options: format!("mutators={mutators} skipFailingTests=true"),
        ..Subject::in_folder(folder)?
    };
    let variant = format!("major-{}", mutators.to_lowercase().replace(',', "-"));
    let analysed = subject.analyse(&variant, &[])?;
    let imported = major::import(results, &analysed.analysis)?;
    if imported.rows.matched == 0 {
        return Err(Error::new(ErrorKind::Setup, imported.to_string()));
    }
    println!("{imported}");
    println!(
        "Major's mutants that we also make: {} (target 98%). We make {} more.",
        share(imported.mutants.matched, imported.mutants.total()),
        analysed.analysis.mutation.mutants.len() - imported.mutants.matched
    );

    let mut rows = rows(&analysed, &Labels::of_major(&imported, &analysed.analysis));
    print_accuracy(&analysed, &rows)?;
    let tests = |row: &Row| row.outcomes.iter().map(|(test, _)| *test).collect();
    let mutants = &analysed.analysis.mutation.mutants;
    rows.sort_by_cached_key(|row| xxh3_64(mutants[row.mutant].id.as_bytes()));
    let covered = rows.len();
    rows.truncate(sample.unwrap_or(covered));
    println!("\nExecuting {} of {covered} covered mutants", rows.len());
    let tasks = rows.iter().map(|row| (row.mutant, tests(row))).collect();
    let work = &analysed.project.work_directory;
    let ours = label::execute(&subject, &analysed, tasks, &work.join("outcomes.labels.gz"))?;
    let differences = unmatched(&imported) + &print_agreement(&analysed, &rows, &ours);
    let path = work.join("differences.tsv");
    files::write(&path, differences.as_bytes())?;
    println!("Each difference is in {}", path.display());
    Ok(())
}

fn rows(analysed: &Analysed, labels: &Labels) -> Vec<Row> {
    let names = label::names(&analysed.analysis);
    let outcomes = |mutant: &Mutant| {
        (0..)
            .zip(&names)
            .filter_map(|(test, name)| Some((test, labels.get(&mutant.id, name)?)))
            .collect()
    };
    let mutants = analysed.analysis.mutation.mutants.iter().enumerate();
    mutants
        .filter(|(_, mutant)| labels.is_killed(&mutant.id).is_some())
        .map(|(index, mutant)| Row {
            mutant: index,
            outcomes: outcomes(mutant),
        })
        .collect()
}

fn unmatched(imported: &Imported) -> String {
    let mutants = imported.unmatched_mutants.iter().map(|m| ("mutant", m));
    let tests = imported.unmatched_tests.iter().map(|test| ("test", test));
    mutants
        .chain(tests)
        .map(|(kind, name)| format!("unmatched {kind}\t{name}\n"))
        .collect()
}

/// Prints how far our outcomes agree with Major's, and returns a line for each pair that differs.
fn print_agreement(analysed: &Analysed, rows: &[Row], ours: &Labels) -> String {
    let names = label::names(&analysed.analysis);
    let (mut run, mut not_run, mut only_ours, mut only_theirs, mut same_reason) = (0, 0, 0, 0, 0);
    let mut lines = String::new();
    for row in rows {
        let mutant = &analysed.analysis.mutation.mutants[row.mutant];
        for (test, theirs) in &row.outcomes {
            let name = &names[*test as usize];
            let Some(ours) = ours.get(&mutant.id, name) else {
                not_run += 1;
                continue;
            };
            run += 1;
            only_ours += usize::from(ours.kills() && !theirs.kills());
            only_theirs += usize::from(theirs.kills() && !ours.kills());
            if ours == *theirs {
                same_reason += 1;
                continue;
            }
            let change = format!("{} |==> {}", mutant.before, mutant.after);
            lines += &format!(
                "Major {}, ours {}\t{name}\t{}:{}:{}\t{}\n",
                theirs.name(),
                ours.name(),
                mutant.class,
                mutant.line,
                mutant.column,
                change.split_whitespace().collect::<Vec<_>>().join(" ")
            );
        }
    }
    println!(
        "Executed pairs that agree on killed or not: {} (target 99%)",
        share(run - only_ours - only_theirs, run)
    );
    println!("  Only Major kills {only_theirs}, and only we kill {only_ours}");
    println!("  On the reason too: {}", share(same_reason, run));
    println!("  Without an outcome, as we set their test aside: {not_run}");
    lines
}

fn print_accuracy(analysed: &Analysed, rows: &[Row]) -> Result<()> {
    let analysis = &analysed.analysis;
    let covering = |row: &Row| (true, vec![true; row.outcomes.len()]);
    let infecting = |row: &Row| {
        let mutant = &analysis.mutation.mutants[row.mutant];
        let reaches = analysis.reaches(mutant);
        let infects = |(test, _): &(u32, Outcome)| {
            reaches.iter().any(|reach| {
                reach.test == *test && reach.observed.infection(mutant) != Infection::No
            })
        };
        let kills: Vec<bool> = row.outcomes.iter().map(infects).collect();
        (kills.contains(&true), kills)
    };
    let header =
        "Method | Pair precision | Pair recall | Pair F1 | Survivor F1 | Score error (points)";
    let lines = [
        accuracy("every covering test kills", rows, rows.iter().map(covering)),
        accuracy(
            "every infecting test kills",
            rows,
            rows.iter().map(infecting),
        ),
        accuracy("the shipped model", rows, predicted(analysed, rows)?),
    ];
    println!("\n{}", table(header, lines));
    Ok(())
}

/// Predicts as `predict` would if it had only the tests that Major ran. A pair that we do not reach
/// counts as a pass.
fn predicted(analysed: &Analysed, rows: &[Row]) -> Result<Vec<Guess>> {
    let model = predict::load_model(&ModelChoice::Shipped, &analysed.project, &analysed.host)?;
    let mut matrix = predict::matrix(&analysed.analysis, &model, None, &analysed.host)?;
    for row in rows {
        matrix.rows[row.mutant]
            .retain(|pair| row.outcomes.iter().any(|(test, _)| *test == pair.test));
    }
    let verdicts = verdicts::decide(&analysed.analysis, &mut matrix, &model, Rule::Calibrated)?;
    let guess = |row: &Row| {
        let kills = |(test, _): &(u32, Outcome)| {
            let mut pairs = matrix.rows[row.mutant].iter();
            pairs.any(|pair| pair.test == *test && pair.killed(matrix.threshold))
        };
        (
            verdicts[row.mutant].status == Status::Killed,
            row.outcomes.iter().map(kills).collect(),
        )
    };
    Ok(rows.iter().map(guess).collect())
}

fn accuracy(method: &str, rows: &[Row], guesses: impl IntoIterator<Item = Guess>) -> Vec<String> {
    let each = rows.iter().zip(guesses).map(|(row, (killed, kills))| {
        let actual = || row.outcomes.iter().map(|(_, outcome)| outcome.kills());
        Accuracy {
            pairs: kills.into_iter().zip(actual()).collect(),
            ..Accuracy::of_verdicts([(killed, actual().any(|kills| kills))].into_iter())
        }
    });
    let tally: Accuracy = each.sum();
    vec![
        method.to_owned(),
        format!("{:.3}", tally.pairs.precision()),
        format!("{:.3}", tally.pairs.recall()),
        format!("{:.3}", tally.pairs.f1()),
        format!("{:.3}", tally.survivors.f1()),
        format!("{:+.1}", tally.score_error()),
    ]
}

fn share(part: usize, whole: usize) -> String {
    let percent = 100.0 * part as f64 / whole.max(1) as f64;
    format!("{part} of {whole}, {percent:.2}%")
}
