//! The user's options: their names, defaults and checks, once for every front end.

use crate::describe::budget::Budget;
use crate::describe::formats::Format;
use crate::describe::mutators::Mutators;
use crate::describe::patterns::{ClassFilter, Patterns};
use crate::describe::shard::Shard;
use crate::support::error::{Error, Result, bail};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

const TRAINING_TIME: Duration = Duration::from_secs(120);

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

/// The paper's two ways to order tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Next comes the test that kills the most mutants not yet killed. When no remaining test adds
    /// any, all mutants count as alive again.
    Additional,
    /// Tests that kill more mutants come first.
    Total,
}

/// Thresholds that fail the build.
#[derive(Clone, Default)]
pub struct Gates {
    /// Killed mutants, in percent of all.
    pub mutation_threshold: Option<f64>,
    /// Killed mutants, in percent of the covered.
    pub test_strength_threshold: Option<f64>,
    /// Mutants that are not killed, the uncovered among them.
    pub max_surviving: Option<usize>,
    pub judge_predictions: bool,
}

#[derive(Clone, PartialEq, Debug)]
pub enum ModelChoice {
    /// `witness.model` beside the build file if it is there, else the shipped one.
    Default,
    Shipped,
    File(PathBuf),
}

/// How pairs' probabilities become a mutant's predicted verdict.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Rule {
    Calibrated,
    /// Killed if any pair reaches the threshold.
    Paper,
}

#[derive(Clone)]
pub struct Options {
    /// As the user gave them.
    pub given: BTreeMap<String, String>,
    pub classes: ClassFilter,
    pub excluded_methods: Patterns,
    pub avoid_calls_to: Vec<String>,
    pub tests: ClassFilter,
    pub mutators: Mutators,
    pub cross_module: bool,
    pub model: ModelChoice,
    pub threshold: Option<f32>,
    pub rule: Rule,
    /// Mutant ids, or places such as `Parser.java:42`.
    pub explain: Vec<String>,
    pub major_results: Vec<PathBuf>,
    pub output_formats: Vec<Format>,
    pub threads: usize,
    pub skip_failing_tests: bool,
    pub dry_run: bool,
    pub reports_directory: Option<PathBuf>,
    pub history_directory: Option<PathBuf>,
    pub since: Option<String>,
    pub shard: Option<Shard>,
    pub strategy: Strategy,
    pub seed: u64,
    pub fail_fast: bool,
    pub budget: Budget,
    /// The same option, with the default that `train` has.
    pub training_budget: Budget,
    pub full_matrix: bool,
    pub gates: Gates,
    pub inputs: Vec<PathBuf>,
}

impl Options {
    pub fn parse(values: &BTreeMap<String, String>) -> Result<Self> {
        let mut given = Given {
            values,
            known: Vec::new(),
        };
        let loggers = LOGGERS.map(str::to_owned).to_vec();
        let budget = given.value(
            "budget",
            "exact, tests per mutant such as 3, or a time such as 90s or 5m",
            Budget::parse,
        )?;
        let threshold = given.value(
            "threshold",
            "a number above 0 and at most 1, such as 0.4",
            |text| {
                text.parse()
                    .ok()
                    .filter(|value| *value > 0.0 && *value <= 1.0)
            },
        )?;
        let options = Self {
            given: values.clone(),
            classes: ClassFilter {
                included: given.globs("targetClasses")?,
                excluded: given.globs("excludedClasses")?,
            },
            excluded_methods: given.globs("excludedMethods")?,
            avoid_calls_to: Some(given.list("avoidCallsTo"))
                .filter(|list| !list.is_empty())
                .unwrap_or(loggers),
            tests: ClassFilter {
                included: given.globs("targetTests")?,
                excluded: given.globs("excludedTestClasses")?,
            },
            mutators: Mutators::parse(&given.list("mutators"))?,
            cross_module: given.switch_or("crossModule", true)?,
            model: match given.text("model") {
                None => ModelChoice::Default,
                Some(name) if name.eq_ignore_ascii_case("shipped") => ModelChoice::Shipped,
                Some(path) => ModelChoice::File(path.into()),
            },
            threshold,
            rule: given
                .value("rule", "calibrated or paper", |text| match text {
                    "calibrated" => Some(Rule::Calibrated),
                    _ => (text == "paper").then_some(Rule::Paper),
                })?
                // A threshold of the user's is meant to decide the verdicts.
                .unwrap_or(threshold.map_or(Rule::Calibrated, |_| Rule::Paper)),
            explain: given.list("explain"),
            major_results: given.paths("majorResults"),
            output_formats: Format::parse_all(&given.list("outputFormats"))?,
            threads: given
                .value("threads", "a whole number from 1 to 1024", |text| {
                    text.parse().ok().filter(|n| (1..=1024).contains(n))
                })?
                .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from)),
            skip_failing_tests: given.switch("skipFailingTests")?,
            dry_run: given.switch("dryRun")?,
            reports_directory: given.text("reportsDirectory").map(PathBuf::from),
            history_directory: given.text("historyDirectory").map(PathBuf::from),
            since: given.text("since").map(str::to_owned),
            shard: given.value("shard", "a number and a count, such as 2/8", Shard::parse)?,
            strategy: given
                .value("strategy", "additional or total", |text| match text {
                    "additional" => Some(Strategy::Additional),
                    _ => (text == "total").then_some(Strategy::Total),
                })?
                .unwrap_or(Strategy::Additional),
            seed: given
                .value("seed", "a whole number", |text| text.parse::<i64>().ok())?
                .unwrap_or(0) as u64,
            fail_fast: given.switch("failFast")?,
            budget: budget.unwrap_or(Budget::Exact),
            training_budget: budget.unwrap_or(Budget::Time(TRAINING_TIME)),
            full_matrix: given.switch("fullMutationMatrix")?,
            gates: Gates {
                mutation_threshold: given.percent("mutationThreshold")?,
                test_strength_threshold: given.percent("testStrengthThreshold")?,
                // As in PIT, -1 is no limit.
                max_surviving: given
                    .value("maxSurviving", "a whole number from 0", |text| {
                        text.parse::<i64>().ok().filter(|most| *most >= -1)
                    })?
                    .and_then(|most| most.try_into().ok()),
                judge_predictions: given.switch("gatePredictions")?,
            },
            inputs: given.paths("inputs"),
        };
        if options.full_matrix && options.budget != Budget::Exact {
            bail!(
                "fullMutationMatrix runs every pair, so it cannot keep to a budget. Leave one of the two out."
            );
        }
        if let Some(name) = values
            .keys()
            .find(|name| !given.known.contains(&name.as_str()))
        {
            bail!(
                "There is no option '{name}'. The options are {}.",
                given.known.join(", ")
            );
        }
        Ok(options)
    }
}

/// Reads the options, and notes each name that is asked for, so that any other can be refused.
struct Given<'a> {
    values: &'a BTreeMap<String, String>,
    known: Vec<&'static str>,
}

impl<'a> Given<'a> {
    fn text(&mut self, name: &'static str) -> Option<&'a str> {
        self.known.push(name);
        self.values
            .get(name)
            .map(|value| value.trim())
            .filter(|value| !value.is_empty())
    }

    fn list(&mut self, name: &'static str) -> Vec<String> {
        let items = self
            .text(name)
            .unwrap_or_default()
            .split(',')
            .map(str::trim);
        items
            .filter(|item| !item.is_empty())
            .map(str::to_owned)
            .collect()
    }

    fn paths(&mut self, name: &'static str) -> Vec<PathBuf> {
        self.list(name).into_iter().map(PathBuf::from).collect()
    }

    fn globs(&mut self, name: &'static str) -> Result<Patterns> {
        Patterns::globs(name, &self.list(name))
    }

    /// `read` gets the text in lower case.
    fn value<T>(
        &mut self,
        name: &'static str,
        allowed: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let checked = |text: &str| {
            read(&text.to_lowercase())
                .ok_or_else(|| Error(format!("Option {name} is '{text}'. Use {allowed}.")))
        };
        self.text(name).map(checked).transpose()
    }

    fn percent(&mut self, name: &'static str) -> Result<Option<f64>> {
        self.value(name, "a percentage from 0 to 100", |text| {
            text.trim_end_matches('%')
                .parse()
                .ok()
                .filter(|value| (0.0..=100.0).contains(value))
        })
    }

    fn switch(&mut self, name: &'static str) -> Result<bool> {
        self.switch_or(name, false)
    }

    fn switch_or(&mut self, name: &'static str, by_default: bool) -> Result<bool> {
        Ok(self
            .value(name, "true or false", |text| text.parse().ok())?
            .unwrap_or(by_default))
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
            ("budget", "3 days", "90s"),
            ("budget", "0", "90s"),
            ("shard", "9/8", "2/8"),
            ("strategy", "random", "additional or total"),
            ("mutationThreshold", "101", "0 to 100"),
            ("rule", "any", "calibrated or paper"),
            ("outputFormats", "pdf", "SARIF"),
            ("mutator", "AOR", "mutators"),
        ] {
            let message = parse(name, value).err().unwrap().0;
            assert!(
                message.contains(name) && message.contains(remedy),
                "{message}"
            );
        }
    }

    #[test]
    fn letter_case_and_spaces_do_not_matter() {
        assert!(
            parse("skipFailingTests", " TRUE ")
                .unwrap()
                .skip_failing_tests
        );
        assert_eq!(
            parse("model", "Shipped").unwrap().model,
            ModelChoice::Shipped
        );
        assert_eq!(
            parse("mutators", "aor , Ror").unwrap().mutators,
            parse("mutators", "ROR,AOR").unwrap().mutators
        );
    }

    #[test]
    fn a_threshold_implies_the_papers_rule() {
        let rule = |threshold| parse("threshold", threshold).unwrap().rule;
        assert_eq!(["0.4", " "].map(rule), [Rule::Paper, Rule::Calibrated]);
    }
}
