//! The project's own experiments: labelling subjects, training the shipped model, and measuring it.
//! The Makefile runs it from the repository's root. It is not part of what users install.

mod accuracy;
mod dataset;
mod jdk;
mod label;
mod subject;
mod train;

use std::process::ExitCode;
use std::sync::Arc;
use subject::{Subject, Use};
use witness_core::error::{Error, Result};
use witness_core::{goals, logging};

const USAGE: &str = "usage: witness-lab label|rows [SUBJECT...] | train | leave-one-out | evaluate";

fn main() -> ExitCode {
    logging::route(Some(Arc::new(|level, line| {
        if level < log::Level::Debug || std::env::var_os("WITNESS_DEBUG").is_some() {
            eprintln!("{line}");
        }
    })));
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match goals::on_threads(threads(), || run(&arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn threads() -> usize {
    let wanted = std::env::var("WITNESS_THREADS").ok().and_then(|text| text.parse().ok());
    wanted.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

fn run(arguments: &[String]) -> Result<()> {
    let (command, names) = arguments.split_first().ok_or(Error(USAGE.into()))?;
    let subjects = Subject::named(names)?;
    let used_to = |purpose| subjects.iter().filter(|subject| subject.purpose == purpose).collect::<Vec<_>>();
    match command.as_str() {
        "label" => subjects.iter().try_for_each(label::run),
        "rows" => subjects.iter().try_for_each(|subject| dataset::of(subject).map(drop)),
        "train" => train::shipped(&used_to(Use::Train)),
        "leave-one-out" => train::leave_one_out(&used_to(Use::Train)),
        "evaluate" => accuracy::report(&used_to(Use::Report)),
        _ => Err(Error(USAGE.into())),
    }
}
