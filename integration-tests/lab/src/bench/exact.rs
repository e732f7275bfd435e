//! Times exact `verify` against the tests that it cannot avoid, against PIT, and when it is
//! repeated with nothing changed.

use super::maven::Build;
use super::settings::Part;
use super::table::{self, Figure, Target};
use super::watch::Measurement;
use crate::plain::PlainBuild;
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_results::matrix::Pair;

const PIT: &str = "<plugin><groupId>org.pitest</groupId><artifactId>pitest-maven</artifactId><version>1.30.2</version><dependencies><dependency><groupId>org.pitest</groupId><artifactId>pitest-junit5-plugin</artifactId><version>1.2.3</version></dependency></dependencies></plugin>";
const TIMES_AS_FAST_AS_PIT: [(&str, f64); 2] = [("commons-cli", 10.0), ("commons-csv", 3.0)];

pub(super) fn run(build: &Build, parts: &[Part]) -> Result<()> {
    let settings = build.settings;
    let (exact, pit) = match [Part::Verify, Part::Second].map(|part| parts.contains(&part)) {
        [true, _] => (settings.exact.unwrap_or(settings.repeats), settings.pit),
        [false, true] => (1, 0),
        [false, false] => return Ok(()),
    };
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    // PIT has the last turns, so that no other row waits for it when it runs once.
    for turn in 1..=exact {
        ours.push(build.fresh("verify", "verify", &[])?);
        if turn < exact && theirs.len() + 1 < pit {
            theirs.push(run_pit(build, theirs.is_empty())?);
        }
    }
    table::stages(build.name(), "exact `verify`", &ours);
    let (module, results) = build.results()?;
    if parts.contains(&Part::Second) {
        second(build)?;
    }
    if !parts.contains(&Part::Verify) {
        return Ok(());
    }
    let what = format!("Exact `verify`, {} mutants", results.mutants.len());
    let (rounds, _) = PlainBuild::new(&module)?.time(&Vec::from_iter(&results.tests), 2)?;
    let floor = floor(&results.matrix.rows, &rounds[1]) / crate::threads() as f64;
    let floor = Figure::of([floor], "s").called("the tests that it must execute");
    table::compare(
        build.name(),
        &what,
        &Figure::seconds(&ours),
        &floor,
        Target::None,
    );

    while theirs.len() < pit {
        theirs.push(run_pit(build, theirs.is_empty())?);
    }
    if let Some(run) = theirs.first() {
        let before = run
            .output
            .rsplit_once(" mutations Killed")
            .unwrap_or_default()
            .0;
        let name = format!(
            "PIT, {} mutants",
            before.rsplit(' ').next().unwrap_or_default()
        );
        let target = TIMES_AS_FAST_AS_PIT
            .iter()
            .find(|(name, _)| build.name().starts_with(name));
        let target = Target::TimesAsFast(target.map(|(_, times)| *times));
        table::compare(
            build.name(),
            &what,
            &Figure::seconds(&ours),
            &Figure::seconds(&theirs).called(&name),
            target,
        );
    }
    Ok(())
}

/// The least time that `verify` could take: the plain, warm seconds of one killer for each killed
/// mutant, and of every test that ran under a survivor.
fn floor(rows: &[Vec<Pair>], seconds: &[f64]) -> f64 {
    let time = |pair: &Pair| seconds[pair.test as usize];
    let needed = |row: &Vec<Pair>| {
        let killer = row.iter().find(|pair| pair.is_observed_kill());
        killer.map_or_else(
            || {
                row.iter()
                    .filter(|pair| pair.outcome.is_some())
                    .map(time)
                    .sum()
            },
            time,
        )
    };
    rows.iter().map(needed).sum()
}

fn second(build: &Build) -> Result<()> {
    let (mut ours, mut compile) = (Vec::new(), Vec::new());
    for _ in 0..build.settings.repeats {
        compile.push(build.maven("mvn test-compile", &["test-compile"])?);
        ours.push(build.again("a second verify", "verify", &[])?);
    }
    let compile = Figure::seconds(&compile).called("`mvn test-compile`");
    let what = "A second `verify`, with nothing changed";
    table::compare(
        build.name(),
        what,
        &Figure::seconds(&ours),
        &compile,
        Target::AtMost(1.2),
    );
    table::stages(build.name(), "a second `verify`", &ours);
    Ok(())
}

/// PIT gets a copy of the POM with its plugin, which is fetched before the first run.
fn run_pit(build: &Build, is_first: bool) -> Result<Measurement> {
    let threads = format!("-Dthreads={}", crate::threads());
    let goal = "org.pitest:pitest-maven:mutationCoverage";
    let arguments = [
        "-f",
        "pit.xml",
        "-Ppit",
        "test-compile",
        goal,
        &threads,
        "-DtargetTests=org.apache.commons.*",
    ];
    if is_first {
        let pom = build.folder.join("pom.xml");
        let profile = format!(
            "<profiles><profile><id>pit</id><build><plugins>{PIT}</plugins></build></profile>"
        );
        let text = std::fs::read_to_string(&pom).reading(&pom)?;
        let text = if text.contains("<profiles>") {
            text.replacen("<profiles>", &profile, 1)
        } else {
            text.replace("</project>", &(profile + "</profiles></project>"))
        };
        files::write(&build.folder.join("pit.xml"), text.as_bytes())?;
        build.maven(
            "PIT's set-up",
            &[&arguments[..], &["-DskipPitest"]].concat(),
        )?;
    }
    build.maven("PIT", &arguments)
}
