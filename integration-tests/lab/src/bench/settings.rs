//! The benchmark's arguments say what to measure, on which subjects, and how often.

use crate::subject::Subject;
use witness_base::error::{Error, ErrorKind, Result, bail};

const CLI: &str = "commons-cli-1.11.0";
const CSV: &str = "commons-csv-1.14.1";
const TEXT: &str = "commons-text-1.15.0";
const MATH: &str = "commons-math3-3.6.1";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Predict,
    Probe,
    Mutate,
    Budget,
    Prioritize,
    Verify,
    Second,
    Since,
    Mutant,
    Evaluator,
    Training,
    Memory,
    Scale,
    Sapient,
}

/// Each part with its name, and with the subjects that it runs on unless others are named.
const PARTS: [(Part, &str, &[&str]); 14] = [
    (Part::Predict, "predict", &[CLI, CSV, TEXT]),
    (Part::Probe, "probe", &[CLI, CSV]),
    (Part::Mutate, "mutate", &[CLI, CSV, TEXT]),
    (Part::Budget, "budget", &[CLI, CSV]),
    (Part::Prioritize, "prioritize", &[CLI]),
    (Part::Verify, "verify", &[CLI, CSV]),
    (Part::Second, "second", &[CLI, CSV]),
    (Part::Since, "since", &[CLI, CSV]),
    (Part::Mutant, "mutant", &[CSV]),
    (Part::Evaluator, "evaluator", &["jfreechart-1.0.19"]),
    (Part::Training, "training", &[CLI]),
    (Part::Memory, "memory", &[MATH]),
    (Part::Scale, "scale", &[]),
    (Part::Sapient, "sapient", &[]),
];

pub(super) struct Settings {
    pub parts: Vec<Part>,
    subjects: Vec<String>,
    pub repeats: usize,
    /// The number of runs of exact `verify`, if it differs from `repeats`.
    pub exact: Option<usize>,
    /// The number of runs of PIT. With 0 there is no comparison.
    pub pit: usize,
    pub budgets: Vec<String>,
    /// Globs of the test classes that the `probe` part runs.
    pub classes: Option<String>,
    /// The number of rows that the `training` part fits a model to.
    pub pairs: usize,
    /// The number of classes in the smallest generated project.
    pub size: usize,
}

impl Settings {
    /// Takes parts, subjects and `name=value` in any order. An empty value means the default.
    pub(super) fn parse(arguments: &[String]) -> Result<Self> {
        let mut settings = Self {
            parts: Vec::new(),
            subjects: Vec::new(),
            repeats: 3,
            exact: None,
            pit: 1,
            budgets: vec!["2".into()],
            classes: None,
            pairs: 1_000_000,
            size: 40,
        };
        for argument in arguments {
            let number = |text: &str, least: usize| {
                let number = text.parse().ok().filter(|number| *number >= least);
                number.ok_or(Error::new(
                    ErrorKind::Setup,
                    format!("{argument} needs a whole number from {least} up."),
                ))
            };
            match argument.split_once('=') {
                Some((_, "")) => {}
                Some(("repeats", value)) => settings.repeats = number(value, 1)?,
                Some(("exact", value)) => settings.exact = Some(number(value, 1)?),
                Some(("pit", value)) => settings.pit = number(value, 0)?,
                Some(("budget", list)) => {
                    settings.budgets = list.split(',').map(Into::into).collect()
                }
                Some(("classes", globs)) => settings.classes = Some(globs.to_owned()),
                Some(("pairs", value)) => settings.pairs = number(value, 1)?,
                Some(("size", value)) => settings.size = number(value, 10)?,
                Some((name, _)) => {
                    bail!(
                        Setup,
                        "There is no setting {name}. Use repeats, exact, pit, budget, classes, pairs or size."
                    );
                }
                None => match PARTS.iter().find(|(_, name, _)| name == argument) {
                    Some((part, ..)) => settings.parts.push(*part),
                    None => settings.subjects.push(argument.clone()),
                },
            }
        }
        if settings.parts.is_empty() {
            settings.parts = PARTS.iter().map(|(part, ..)| *part).collect();
        }
        Ok(settings)
    }

    /// Lists each subject with the parts to measure on it.
    pub(super) fn plan(&self) -> Result<Vec<(Subject, Vec<Part>)>> {
        let named = Vec::from_iter(self.subjects.iter().map(String::as_str));
        let mut plan: Vec<(&str, Vec<Part>)> = Vec::new();
        for (part, _, usual) in PARTS.iter().filter(|(part, ..)| self.parts.contains(part)) {
            for name in if named.is_empty() || usual.is_empty() {
                usual
            } else {
                &named[..]
            } {
                match plan.iter_mut().find(|(known, _)| known == name) {
                    Some((_, parts)) => parts.push(*part),
                    None => plan.push((name, vec![*part])),
                }
            }
        }
        let find = |(name, parts)| Ok((super::subject(name)?, parts));
        plan.into_iter().map(find).collect()
    }
}
