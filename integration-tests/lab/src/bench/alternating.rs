//! Times the commands that take about as long as one test run. They alternate, so that a slow spell
//! of the machine hits them all, and rows that need the same command share its runs.

use super::maven::Build;
use super::settings::Part;
use super::table::{self, Figure, Target};
use super::watch::Measurement;
use crate::label_file::Labels;
use crate::plain::PlainBuild;
use crate::{modules, subject, verdicts};
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_results::matrix::Outcome;

#[derive(Default)]
struct Runs {
    tests: Vec<Measurement>,
    predict: Vec<Measurement>,
    prioritize: Vec<Measurement>,
    javac: Vec<Measurement>,
    /// For each round, the seconds of the probed test JVM and of a plain one.
    probed: Vec<[f64; 2]>,
    /// For each budget, its runs and the verdicts of the last of them.
    budgets: Vec<(Vec<Measurement>, Vec<verdicts::Row>)>,
}

pub(super) fn run(build: &Build, parts: &[Part]) -> Result<()> {
    let any = |wanted: &[Part]| wanted.iter().any(|part| parts.contains(part));
    let settings = build.settings;
    let budgets = if any(&[Part::Budget]) {
        &settings.budgets[..]
    } else {
        &[]
    };
    let shares_predict = any(&[Part::Probe]) && settings.classes.is_none();
    let mut runs = Runs::default();
    runs.budgets.resize_with(budgets.len(), Default::default);
    let mut round = || {
        if any(&[Part::Predict, Part::Prioritize]) {
            runs.tests.push(build.tests()?);
        }
        if shares_predict || any(&[Part::Predict, Part::Prioritize, Part::Mutate, Part::Budget]) {
            runs.predict.push(build.fresh("predict", "predict", &[])?);
        }
        if any(&[Part::Mutate]) {
            runs.javac.push(javac(build)?);
        }
        if shares_predict {
            runs.probed
                .push(probed(build, &runs.predict[runs.predict.len() - 1])?);
        }
        if any(&[Part::Prioritize]) {
            runs.prioritize
                .push(build.again("prioritize test", "prioritize", &["test"])?);
        }
        if let Some(globs) = settings.classes.as_ref().filter(|_| any(&[Part::Probe])) {
            let few = build.fresh(
                "predict on some tests",
                "predict",
                &[&format!("-Dwitness.targetTests={globs}")],
            )?;
            runs.probed.push(probed(build, &few)?);
        }
        for (budget, (runs, rows)) in budgets.iter().zip(&mut runs.budgets) {
            let option = format!("-Dwitness.budget={budget}");
            runs.push(build.fresh(
                &format!("verify on a budget of {budget}"),
                "verify",
                &[&option],
            )?);
            *rows = verdicts::rows(&build.folder)?;
        }
        Ok(())
    };
    // What was measured before a failure is still worth its rows.
    let outcome = (0..settings.repeats).try_for_each(|_| round());
    print(build, &runs).and(outcome)
}

fn print(build: &Build, runs: &Runs) -> Result<()> {
    let name = build.name();
    let tests = || Figure::seconds(&runs.tests).called("`mvn test`");
    if !runs.predict.is_empty() {
        if !runs.tests.is_empty() {
            table::compare(
                name,
                "`predict`",
                &Figure::seconds(&runs.predict),
                &tests(),
                Target::AtMost(1.5),
            );
        }
        table::stages(name, "`predict`", &runs.predict);
    }
    if !runs.prioritize.is_empty() {
        let what = "`prioritize test`, with a stored matrix";
        table::compare(
            name,
            what,
            &Figure::seconds(&runs.prioritize),
            &tests(),
            Target::None,
        );
    }
    if !runs.probed.is_empty() {
        let classes = build.settings.classes.as_ref();
        let what = classes.map_or("Probed tests".into(), |globs| {
            format!("Probed tests, `{globs}`")
        });
        probed_row(name, &what, &runs.probed);
    }
    if !runs.javac.is_empty() {
        let ours = Figure::of(
            runs.predict.iter().map(|run| run.stage("mutate").seconds),
            "s",
        );
        let javac = Figure::seconds(&runs.javac).called("javac");
        table::compare(
            name,
            "Parsing, mutating and extracting",
            &ours,
            &javac,
            Target::AtMost(0.25),
        );
    }
    budget_rows(build, runs)
}

fn budget_rows(build: &Build, runs: &Runs) -> Result<()> {
    let measured = runs.budgets.iter().take_while(|(_, rows)| !rows.is_empty());
    if measured.clone().count() == 0 {
        return Ok(());
    }
    let (truth, source) = truth(build)?;
    for (budget, (verify, rows)) in build.settings.budgets.iter().zip(measured) {
        let f1 = verdicts::tally(&verdicts::judged(rows, &truth))
            .survivors
            .f1();
        let goal = format!("`verify` on a budget of {budget}");
        let verdict = if f1 >= 0.9 { "reaches" } else { "is under" };
        let what = format!("{goal}: survivor F1 {f1:.3} against {source}, which {verdict} 0.90");
        let predict = Figure::seconds(&runs.predict).called("`predict`");
        table::compare(
            build.name(),
            &what,
            &Figure::seconds(verify),
            &predict,
            Target::AtMost(2.0),
        );
        table::stages(build.name(), &goal, verify);
    }
    Ok(())
}

/// The true outcomes and their name. They are the stored full matrix, or else only which mutants an
/// exact run kills.
fn truth(build: &Build) -> Result<(Labels, &'static str)> {
    let path = build.subject.labels("");
    if build.subject.role == subject::Role::Report && path.exists() {
        return Ok((Labels::read(&path)?, "the full matrix"));
    }
    build.fresh("verify", "verify", &[])?;
    let (mut labels, (_, results)) = (Labels::default(), build.results()?);
    for (mutant, row) in results.mutants.iter().zip(&results.matrix.rows) {
        let outcome = row.iter().filter_map(|pair| pair.outcome).max();
        if !row.is_empty() {
            labels.insert(&mutant.id, "", outcome.unwrap_or(Outcome::Pass));
        }
    }
    Ok((labels, "an exact run"))
}

/// How long the test JVM of the last `predict` lived, and how long a plain one takes over its tests.
pub(super) fn probed(build: &Build, predict: &Measurement) -> Result<[f64; 2]> {
    let (module, mut results) = build.results()?;
    modules::restore_unique_ids(&module, &mut results)?;
    let plain = PlainBuild::new(&module)?;
    let (_, took) = plain.time(&Vec::from_iter(&results.tests), 1)?;
    let both = [predict.stage("probe").test_jvm_seconds, took.as_secs_f64()];
    log::info!(
        "  {}: probed tests, {:.1} s; plain tests, {:.1} s",
        build.name(),
        both[0],
        both[1]
    );
    Ok(both)
}

pub(super) fn probed_row(subject: &str, what: &str, seconds: &[[f64; 2]]) {
    let [ours, plain] = [0, 1].map(|side| Figure::of(seconds.iter().map(|both| both[side]), "s"));
    let plain = plain.called("plain tests");
    table::compare(subject, what, &ours, &plain, Target::AtMost(1.5));
}

fn javac(build: &Build) -> Result<Measurement> {
    let module = modules::describe(&build.folder)?;
    let plain = PlainBuild::new(&module)?;
    let classes = plain.scratch.join("classes");
    std::fs::create_dir_all(&classes).writing(&classes)?;
    let mut javac = plain.jdk_tool("javac");
    javac.args(plain.javac_arguments(&classes)?);
    for root in &module.source_roots {
        let sources = files::find(root, "java")?;
        javac.args(
            sources
                .iter()
                .filter(|path| !path.ends_with("module-info.java")),
        );
    }
    build.time("javac", &mut javac)
}
