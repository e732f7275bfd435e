//! Measures how time and memory grow, on generated projects and on the whole of a large subject.

use super::alternating;
use super::generated::Shape;
use super::maven::Build;
use super::settings::Settings;
use super::table::{self, Figure, Target};
use super::watch::Measurement;
use crate::subject::Subject;
use std::path::Path;
use witness_base::error::Result;

const FACTOR: usize = 10;
const MOST_MEGABYTES: f64 = 1024.0;

pub(super) fn tenfold(settings: &Settings) -> Result<()> {
    let (classes, reach) = (settings.size, settings.size / FACTOR);
    let base = Shape {
        classes,
        tests: 5 * classes,
        reach,
    };
    // Ten times the mutants or the tests make ten times the pairs too.
    let shapes = [
        ("base", base),
        (
            "mutants",
            Shape {
                classes: FACTOR * classes,
                reach: FACTOR * reach,
                ..base
            },
        ),
        (
            "tests",
            Shape {
                tests: FACTOR * base.tests,
                ..base
            },
        ),
        (
            "pairs",
            Shape {
                reach: FACTOR * reach,
                ..base
            },
        ),
    ];
    let mut builds = Vec::new();
    for (name, shape) in shapes {
        let folder = Path::new("target/subjects").join(format!("generated-{name}"));
        shape.write(&folder)?;
        builds.push((
            name,
            Build::new(Subject::in_folder(&folder)?, settings)?,
            Vec::new(),
        ));
    }
    for _ in 0..settings.repeats {
        for (_, build, runs) in &mut builds {
            runs.push(build.fresh("predict", "predict", &[])?);
        }
    }
    let time = |runs: &[Measurement]| Figure::of(runs.iter().map(Measurement::stage_seconds), "s");
    let memory = |runs: &[Measurement]| Figure::of(runs.iter().map(|run| run.own_megabytes), "MB");
    let base = &builds[0].2;
    for (at, (name, build, runs)) in builds.iter().enumerate() {
        table::stages(
            build.name(),
            &format!("`predict` on {}", size(build)?),
            runs,
        );
        let measures = [
            ("our stages' time", time(runs), time(base)),
            ("our memory", memory(runs), memory(base)),
        ];
        for (measure, grown, base) in measures.into_iter().filter(|_| at > 0) {
            let what = format!("Ten times the {name}: {measure}");
            table::compare(
                build.name(),
                &what,
                &grown,
                &base.called("the base"),
                Target::AtMost(12.0),
            );
        }
    }
    Ok(())
}

/// Measures one `predict` with every class mutated and every test run, against the same tests in a
/// plain JVM.
pub(super) fn whole(build: &Build) -> Result<()> {
    let everything = ["-Dwitness.targetClasses=*", "-Dwitness.targetTests=*"];
    let runs = [build.fresh("predict, whole", "predict", &everything)?];
    table::stages(build.name(), "`predict`, whole", &runs);
    table::compare(
        build.name(),
        &format!("Our processes' memory, on {}", size(build)?),
        &Figure::of([runs[0].own_megabytes], "MB"),
        &Figure::of([MOST_MEGABYTES], "MB"),
        Target::AtMost(1.0),
    );
    let seconds = alternating::probed(build, &runs[0])?;
    alternating::probed_row(build.name(), "Probed tests, whole", &[seconds]);
    Ok(())
}

fn size(build: &Build) -> Result<String> {
    let (_, results) = build.results()?;
    let pairs: usize = results.matrix.rows.iter().map(Vec::len).sum();
    Ok(format!(
        "{} mutants, {} tests and {pairs} pairs",
        results.mutants.len(),
        results.tests.len()
    ))
}
