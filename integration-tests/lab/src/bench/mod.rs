//! `make bench` prints the table of speed and memory. `docs/evidence/measurements.md` gives the
//! method.

mod alternating;
mod exact;
mod generated;
mod maven;
mod model;
mod mutant;
mod scale;
mod settings;
mod since;
mod table;
mod watch;

use crate::subject::Subject;
use maven::Build;
use settings::{Part, Settings};
pub(crate) use table::median;
use witness_base::error::{Error, ErrorKind, Result};

/// A part that fails is reported, and the others still run.
pub(crate) fn run(arguments: &[String]) -> Result<()> {
    let settings = Settings::parse(arguments)?;
    println!("{}", table::HEADER);
    let mut failures = 0;
    let mut note = |outcome: Result<()>| {
        outcome.unwrap_or_else(|error| {
            log::error!("Not measured: {error}");
            failures += 1;
        })
    };
    for (subject, parts) in settings.plan()? {
        match Build::new(subject, &settings) {
            Ok(build) => measure(&build, &parts, &mut note),
            Err(error) => note(Err(error)),
        }
    }
    if settings.parts.contains(&Part::Scale) {
        note(scale::tenfold(&settings));
    }
    if settings.parts.contains(&Part::Sapient) {
        note(model::cargo_bench("sapient", &[]));
    }
    match failures {
        0 => Ok(()),
        _ => Err(Error::new(
            ErrorKind::Setup,
            format!("{failures} of the measurements failed. Their causes are above."),
        )),
    }
}

fn measure(build: &Build, parts: &[Part], note: &mut impl FnMut(Result<()>)) {
    note(alternating::run(build, parts));
    note(exact::run(build, parts));
    for part in parts {
        note(match part {
            Part::Since => since::run(build),
            Part::Mutant => mutant::run(build),
            Part::Evaluator => model::evaluator(build),
            Part::Training => model::training(build),
            Part::Memory => scale::whole(build),
            _ => Ok(()),
        });
    }
}

/// A subject of the list, or the Maven project in a folder.
fn subject(name: &str) -> Result<Subject> {
    if name.contains('/') {
        Subject::in_folder(name.as_ref())
    } else {
        Ok(Subject::named(&[name.to_owned()])?.remove(0))
    }
}
