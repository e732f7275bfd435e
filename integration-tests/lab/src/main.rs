//! The lab holds WITNESS's own experiments. It is not part of what users install, and the Makefile
//! runs it from the repository's root.
//!
//! | Target | Module | Does |
//! |---|---|---|
//! | `make labels` | `label` | Runs the subjects' pairs, and stores their outcomes |
//! | `make model` | `train` | Fits the general model to those outcomes |
//! | `make evaluate` | `evaluate` | Writes the accuracy page |
//! | `make replay` | `replay` | Checks verdicts against mutants written into the source |
//! | `make bench` | `bench` | Measures time and memory |
//! | `make compare-major` | `major` | Compares mutants and outcomes with Major's |

mod bench;
mod calibrate;
mod columns;
mod dataset;
mod evaluate;
mod faults;
mod fitting;
mod host;
mod label;
mod label_file;
mod major;
mod markdown;
mod modules;
mod plain;
mod process;
mod replay;
mod subject;
mod train;
mod verdict_accuracy;
mod verdicts;

use std::process::ExitCode;
use std::sync::Arc;
use subject::{Role, Subject};
use witness_base::error::{Error, ErrorKind, FileContext, Result};
use witness_base::logging;

const USAGE: &str =
    "usage: witness-lab label|label-faults|train|evaluate|verdicts|replay [SUBJECT...]
       witness-lab replay --project FOLDER [COUNT]
       witness-lab bench [PART...] [SUBJECT|FOLDER...] [SETTING=VALUE...]
       witness-lab major PROJECT_FOLDER MAJOR_FOLDER [MUTANTS]
WITNESS_THREADS sets the threads, WITNESS_DEBUG logs more, and WITNESS_KEEP_ANALYSIS keeps the
subjects' analyses when WITNESS is rebuilt.";

fn main() -> ExitCode {
    logging::route(Some(Arc::new(|level, line| {
        if level < log::Level::Debug || std::env::var_os("WITNESS_DEBUG").is_some() {
            eprintln!("{line}");
        }
    })));
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = witness_base::threads::run_on(threads(), || run(&arguments));
    let _ = std::fs::remove_dir_all(modules::descriptions());
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn threads() -> usize {
    let wanted = std::env::var("WITNESS_THREADS")
        .ok()
        .and_then(|text| text.parse().ok());
    wanted.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

fn run(arguments: &[String]) -> Result<()> {
    let (command, names) = arguments
        .split_first()
        .ok_or(Error::new(ErrorKind::Setup, USAGE))?;
    let number = |text: Option<&String>| {
        let parsed = text.map(|text| text.parse::<usize>()).transpose();
        parsed.map_err(|_| Error::new(ErrorKind::Setup, USAGE))
    };
    match (command.as_str(), names) {
        ("major", [project, results, rest @ ..]) if rest.len() < 2 => {
            return major::compare(project.as_ref(), results.as_ref(), number(rest.first())?);
        }
        ("major", _) => return Err(Error::new(ErrorKind::Setup, USAGE)),
        ("replay", [flag, folder, rest @ ..]) if flag == "--project" && rest.len() < 2 => {
            let folder = std::fs::canonicalize(folder).reading(folder.as_ref())?;
            return replay::project(&folder, number(rest.first())?.unwrap_or(replay::REPLAYS));
        }
        ("bench", _) => return bench::run(names),
        _ => {}
    }
    let subjects = Subject::named(names)?;
    let used_to = |role| {
        subjects
            .iter()
            .filter(|subject| subject.role == role)
            .collect::<Vec<_>>()
    };
    let (training, reported) = (used_to(Role::Train), used_to(Role::Report));
    match command.as_str() {
        "label" => subjects.iter().try_for_each(label::run),
        "label-faults" => reported
            .iter()
            .try_for_each(|subject| faults::seed(subject).map(drop)),
        "train" => train::shipped(&training),
        "evaluate" => evaluate::run(&training, &reported, &used_to(Role::Earlier)),
        "verdicts" => verdicts::report(&reported).map(|table| println!("{table}")),
        "replay" => reported
            .iter()
            .try_for_each(|subject| replay::subject(subject)),
        _ => Err(Error::new(ErrorKind::Setup, USAGE)),
    }
}
