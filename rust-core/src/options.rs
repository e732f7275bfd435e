//! The user's options: their names, defaults and checks, once for every front end.

use crate::error::{Error, Result, bail};
use crate::mutate::Mutators;
use crate::patterns::{ClassFilter, Patterns};
use std::collections::BTreeMap;
use std::path::PathBuf;

const LOGGERS: [&str; 8] = [
    "java.util.logging",
    "java.lang.System$Logger",
    "org.apache.log4j",
    "org.apache.logging.log4j",
    "org.apache.commons.logging",
    "org.slf4j",
    "org.jboss.logging",
    "com.google.common.flogger",
];

#[derive(Clone, PartialEq, Debug)]
pub enum ModelChoice {
    /// `witness.model` beside the build file if it is there, else the shipped one.
    Default,
    Shipped,
    File(PathBuf),
}

#[derive(Clone)]
pub struct Options {
    pub classes: ClassFilter,
    pub excluded_methods: Patterns,
    pub avoid_calls_to: Vec<String>,
    pub tests: ClassFilter,
    pub mutators: Mutators,
    pub model: ModelChoice,
    pub threshold: Option<f32>,
    pub threads: usize,
    pub skip_failing_tests: bool,
    pub dry_run: bool,
}

impl Options {
    pub fn parse(values: &BTreeMap<String, String>) -> Result<Self> {
        let mut given = Given { values, known: Vec::new() };
        let loggers = LOGGERS.map(str::to_owned).to_vec();
        let options = Self {
            classes: ClassFilter { included: given.globs("targetClasses")?, excluded: given.globs("excludedClasses")? },
            excluded_methods: given.globs("excludedMethods")?,
            avoid_calls_to: Some(given.list("avoidCallsTo")).filter(|list| !list.is_empty()).unwrap_or(loggers),
            tests: ClassFilter { included: given.globs("targetTests")?, excluded: given.globs("excludedTestClasses")? },
            mutators: Mutators::parse(&given.list("mutators"))?,
            model: match given.text("model") {
                None => ModelChoice::Default,
                Some(name) if name.eq_ignore_ascii_case("shipped") => ModelChoice::Shipped,
                Some(path) => ModelChoice::File(path.into()),
            },
            threshold: given.value("threshold", "a number above 0 and at most 1, such as 0.4", |text| {
                text.parse().ok().filter(|value| *value > 0.0 && *value <= 1.0)
            })?,
            threads: given
                .value("threads", "a whole number from 1 to 1024", |text| text.parse().ok().filter(|n| (1..=1024).contains(n)))?
                .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)),
            skip_failing_tests: given.switch("skipFailingTests")?,
            dry_run: given.switch("dryRun")?,
        };
        if let Some(name) = values.keys().find(|name| !given.known.contains(&name.as_str())) {
            bail!("There is no option '{name}'. The options are {}.", given.known.join(", "));
        }
        Ok(options)
    }
}

struct Given<'a> {
    values: &'a BTreeMap<String, String>,
    known: Vec<&'static str>,
}

impl<'a> Given<'a> {
    fn text(&mut self, name: &'static str) -> Option<&'a str> {
        self.known.push(name);
        self.values.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
    }

    fn list(&mut self, name: &'static str) -> Vec<String> {
        let items = self.text(name).unwrap_or_default().split(',').map(str::trim);
        items.filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }

    fn globs(&mut self, name: &'static str) -> Result<Patterns> {
        Patterns::globs(name, &self.list(name))
    }

    /// `read` gets the text in lower case.
    fn value<T>(&mut self, name: &'static str, allowed: &str, read: impl Fn(&str) -> Option<T>) -> Result<Option<T>> {
        let checked = |text: &str| read(&text.to_lowercase()).ok_or_else(|| Error(format!("Option {name} is '{text}'. Use {allowed}.")));
        self.text(name).map(checked).transpose()
    }

    fn switch(&mut self, name: &'static str) -> Result<bool> {
        Ok(self.value(name, "true or false", |text| text.parse().ok())?.unwrap_or(false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(name: &str, value: &str) -> Result<Options> {
        Options::parse(&BTreeMap::from([(name.to_owned(), value.to_owned())]))
    }

    #[test]
    fn a_bad_value_is_named_with_what_is_allowed() {
        for (name, value, remedy) in [
            ("threshold", "1.5", "at most 1"),
            ("threshold", "NaN", "at most 1"),
            ("threads", "0", "from 1"),
            ("skipFailingTests", "yes", "true or false"),
            ("mutators", "AOR,XYZ", "DEFAULTS"),
            ("mutator", "AOR", "mutators"),
        ] {
            let message = parse(name, value).err().unwrap().0;
            assert!(message.contains(name) && message.contains(remedy), "{message}");
        }
    }

    #[test]
    fn letter_case_and_spaces_do_not_matter() {
        assert!(parse("skipFailingTests", " TRUE ").unwrap().skip_failing_tests);
        assert_eq!(parse("model", "Shipped").unwrap().model, ModelChoice::Shipped);
        assert_eq!(parse("mutators", "aor , Ror").unwrap().mutators, parse("mutators", "ROR,AOR").unwrap().mutators);
    }
}
