//! The fields of the commands to a test JVM and of its replies. Java's `MutantRun` is the other end.

use super::{Command, Loader, Run};
use witness_mutate::ReducedCopy;
use witness_results::matrix::Outcome;

const RUN: &str = "run";
pub(super) const QUIT: &str = "quit";
const RAN: &str = "ran";
/// The outcome of a test that the JVM could not find.
const MISSING: &str = "missing";
/// These system properties size the tables of entered methods and of checked sites.
pub(super) const METHODS_PROPERTY: &str = "witness.methods";
pub(super) const SITES_PROPERTY: &str = "witness.sites";

/// The JVM keeps the mutant's loader for as long as `loader_number` stays the same.
pub(super) fn run_command(
    command: &Command,
    loader_number: u64,
    steps: u64,
    millis: u64,
) -> Vec<String> {
    let mutant = command.mutant;
    let loader = match command.loader {
        Loader::System => "system".to_owned(),
        Loader::Control => "control".to_owned(),
        Loader::Single => "single".to_owned(),
        Loader::Mutant => loader_number.to_string(),
    };
    vec![
        RUN.to_owned(),
        mutant.map_or(-1, |it| i64::from(it.site)).to_string(),
        mutant.map_or(0, |it| it.variant).to_string(),
        loader,
        steps.to_string(),
        millis.to_string(),
        command.shortcut.to_string(),
    ]
}

/// Reads the run, and whether the JVM must be replaced. It is `None` unless every field is well
/// formed. What a `reduced` copy reports is translated to the numbers of the analysis.
pub(super) fn parse_reply(fields: &[String], reduced: Option<&ReducedCopy>) -> Option<(Run, bool)> {
    let [
        tag,
        outcome,
        reached,
        steps,
        retire,
        message,
        methods,
        agreed,
    ] = fields
    else {
        return None;
    };
    let outcome = match (tag.as_str(), outcome.as_str()) {
        (RAN, MISSING) => None,
        (RAN, name) => Some(Outcome::named(name)?),
        _ => return None,
    };
    let method = |number: u32| match reduced {
        Some(copy) => *copy.methods.get(number as usize)?,
        None => Some(number),
    };
    let checked = |site| Some((site, *reduced?.checked.get(&site)?));
    let run = Run {
        outcome,
        reached: reached.parse().ok()?,
        steps: steps.parse().ok()?,
        message: message.clone(),
        methods: numbers(methods)?.into_iter().filter_map(method).collect(),
        agreed: numbers(agreed)?.into_iter().filter_map(checked).collect(),
    };
    Some((run, retire.parse().ok()?))
}

fn numbers(list: &str) -> Option<Vec<u32>> {
    let numbers = list.split_ascii_whitespace();
    numbers.map(|number| number.parse().ok()).collect()
}
