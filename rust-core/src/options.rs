//! The user's options: their names, defaults and checks, once for every front end. Each option goes
//! into the settings of the stage that uses it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;
use witness_base::error::{Error, ErrorKind, Result, bail};
use witness_base::patterns::{ClassFilter, Patterns};
use witness_crosscheck::Choice;
use witness_engine::{Scope, Settings, TestSettings, TrainingSettings};
use witness_mutate::Mutators;
use witness_order::Strategy;
use witness_predict::{ModelChoice, Rule};
use witness_report::Format;
use witness_results::{Gates, Shard};
use witness_verify::Budget;

/// The budget of `train`, unless the user sets one.
const TRAINING_TIME: Duration = Duration::from_secs(120);

pub struct Options {
    pub session: Settings,
    pub scope: Scope,
    pub order: witness_order::Settings,
    pub report: witness_report::Settings,
    pub gates: Gates,
    pub cross_check: Option<witness_crosscheck::Settings>,
    pub dry_run: bool,
    pub fail_fast: bool,
    pub reports_directory: Option<PathBuf>,
    /// The `report` goal joins the results in these files and folders.
    pub inputs: Vec<PathBuf>,
}

impl Options {
    pub fn parse(values: &BTreeMap<String, String>) -> Result<Self> {
        let given = &mut Given {
            values,
            known: Vec::new(),
        };
        let order = order(given)?;
        let options = Self {
            session: session(given)?,
            scope: Scope {
                since: given.text("since").map(str::to_owned),
                shard: given.value("shard", "a number and a count, such as 2/8", Shard::parse)?,
                upstream: given.switch_or("crossModule", true)?,
            },
            cross_check: cross_check(given, order.seed)?,
            order,
            report: witness_report::Settings {
                formats: Format::parse_all(&given.list("outputFormats"))?,
                explain: given.list("explain"),
            },
            gates: gates(given)?,
            dry_run: given.switch("dryRun")?,
            fail_fast: given.switch("failFast")?,
            reports_directory: given.text("reportsDirectory").map(PathBuf::from),
            inputs: given.paths("inputs"),
        };
        let is_unknown = |name: &&String| !given.known.contains(&name.as_str());
        if let Some(name) = values.keys().find(is_unknown) {
            let known = given.known.join(", ");
            bail!(
                InvalidOption,
                "There is no option '{name}'. The options are {known}."
            );
        }
        Ok(options)
    }
}

fn session(given: &mut Given) -> Result<Settings> {
    let allowed = "exact, tests per mutant such as 3, or a time such as 90s or 5m";
    let budget = given.value("budget", allowed, Budget::parse)?;
    // A cross-check changes no verdict, so the last run's results can stand for it.
    let mut decisive = given.values.clone();
    decisive.retain(|name, _| !["crossCheck", "seed"].contains(&name.as_str()));
    Ok(Settings {
        mutate: mutate(given)?,
        tests: TestSettings {
            classes: given.classes("targetTests", "excludedTestClasses")?,
            skip_failing: given.switch("skipFailingTests")?,
        },
        predict: predict(given)?,
        verify: verify(given, budget.unwrap_or(Budget::Exact))?,
        train: TrainingSettings {
            budget: budget.unwrap_or(Budget::Time(TRAINING_TIME)),
            major_results: given.paths("majorResults"),
        },
        history_directory: given.text("historyDirectory").map(PathBuf::from),
        given: format!("{decisive:?}"),
    })
}

fn mutate(given: &mut Given) -> Result<witness_mutate::Settings> {
    let mut settings = witness_mutate::Settings {
        classes: given.classes("targetClasses", "excludedClasses")?,
        excluded_methods: given.globs("excludedMethods")?,
        mutators: Mutators::parse(&given.list("mutators"))?,
        ..Default::default()
    };
    let avoided = given.list("avoidCallsTo");
    if !avoided.is_empty() {
        settings.avoid_calls_to = avoided;
    }
    Ok(settings)
}

fn predict(given: &mut Given) -> Result<witness_predict::Settings> {
    let allowed = "a number above 0 and at most 1, such as 0.4";
    let threshold = given.number("threshold", allowed, |it| *it > 0.0 && *it <= 1.0)?;
    let rules = [("calibrated", Rule::Calibrated), ("paper", Rule::Paper)];
    // A threshold of the user's is meant to decide the verdicts, as it does under the paper's rule.
    let usual_rule = threshold.map_or(Rule::Calibrated, |_| Rule::Paper);
    Ok(witness_predict::Settings {
        model: match given.text("model") {
            None => ModelChoice::Default,
            Some(name) if name.eq_ignore_ascii_case("shipped") => ModelChoice::Shipped,
            Some(path) => ModelChoice::File(path.into()),
        },
        threshold,
        rule: given.either("rule", rules)?.unwrap_or(usual_rule),
    })
}

fn verify(given: &mut Given, budget: Budget) -> Result<witness_verify::Settings> {
    let full_matrix = given.switch("fullMutationMatrix")?;
    if full_matrix && budget != Budget::Exact {
        bail!(
            InvalidOption,
            "fullMutationMatrix runs every pair, so it cannot keep to a budget. Leave one of the two out."
        );
    }
    let allowed = "a whole number from 1 to 1024";
    let threads = given.number("threads", allowed, |it| (1..=1024).contains(it))?;
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    Ok(witness_verify::Settings {
        budget,
        full_matrix,
        threads: threads.unwrap_or_else(cores),
    })
}

fn order(given: &mut Given) -> Result<witness_order::Settings> {
    let strategies = [
        ("additional", Strategy::Additional),
        ("total", Strategy::Total),
    ];
    let strategy = given.either("strategy", strategies)?;
    let seed: Option<i64> = given.number("seed", "a whole number", |_| true)?;
    Ok(witness_order::Settings {
        strategy: strategy.unwrap_or(Strategy::Additional),
        seed: seed.unwrap_or(0) as u64,
    })
}

fn cross_check(given: &mut Given, seed: u64) -> Result<Option<witness_crosscheck::Settings>> {
    let items = given.list("crossCheck");
    match Choice::parse(&items) {
        _ if items.is_empty() => Ok(None),
        Some(Choice::Sample(0)) => Ok(None),
        Some(choice) => Ok(Some(witness_crosscheck::Settings { choice, seed })),
        None => bail!(
            InvalidOption,
            "Option crossCheck is '{}'. Use a number of verdicts such as 30, or mutant ids and places such as Parser.java:42.",
            items.join(",")
        ),
    }
}

fn gates(given: &mut Given) -> Result<Gates> {
    // As in PIT, -1 means that there is no limit.
    let most: Option<i64> =
        given.number("maxSurviving", "a whole number from 0", |it| *it >= -1)?;
    Ok(Gates {
        mutation_threshold: given.percent("mutationThreshold")?,
        test_strength_threshold: given.percent("testStrengthThreshold")?,
        max_surviving: most.and_then(|most| most.try_into().ok()),
        judge_predictions: given.switch("gatePredictions")?,
    })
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

    fn classes(&mut self, included: &'static str, excluded: &'static str) -> Result<ClassFilter> {
        Ok(ClassFilter {
            included: self.globs(included)?,
            excluded: self.globs(excluded)?,
        })
    }

    fn number<T: std::str::FromStr>(
        &mut self,
        name: &'static str,
        allowed: &str,
        is_allowed: impl Fn(&T) -> bool,
    ) -> Result<Option<T>> {
        self.value(name, allowed, |text| text.parse().ok().filter(&is_allowed))
    }

    fn either<T: Copy>(&mut self, name: &'static str, words: [(&str, T); 2]) -> Result<Option<T>> {
        let allowed = format!("{} or {}", words[0].0, words[1].0);
        self.value(name, &allowed, |text| {
            Some(words.iter().find(|word| word.0 == text)?.1)
        })
    }

    /// Gives the option's text, in lower case, to `read`. If that refuses it, the error says what is
    /// `allowed`.
    fn value<T>(
        &mut self,
        name: &'static str,
        allowed: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let checked = |text: &str| {
            read(&text.to_lowercase()).ok_or_else(|| {
                Error::new(
                    ErrorKind::InvalidOption,
                    format!("Option {name} is '{text}'. Use {allowed}."),
                )
            })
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
    use crate::bridge::java_name;
    use java_source::JavaSource;
    use std::collections::BTreeSet;
    use witness_jvm::project::Project;
    use witness_results::history::History;

    /// The names that the core accepts, as the message for an unknown option lists them.
    fn names() -> Vec<String> {
        let message = parse("unknown", "").err().unwrap().message;
        let (_, list) = message.trim_end_matches('.').split_once(" are ").unwrap();
        list.split(", ").map(str::to_owned).collect()
    }

    #[test]
    fn java_lists_the_same_options_besides_those_that_front_ends_act_on() {
        let own = names().into_iter().map(|name| java_name(&name));
        let kept_back = JavaSource::of("witness.Options").captures(r"core\.remove\(Option\.(\w+)");
        let listed = JavaSource::of("witness.Option").enum_constants("Option");
        assert_eq!(
            BTreeSet::from_iter(own.chain(kept_back)),
            BTreeSet::from_iter(listed)
        );
    }

    /// Whether the option has the same effect in both.
    fn agree(name: &str, both: &[Options; 2]) -> bool {
        fn same<T: PartialEq>(both: &[Options; 2], part: impl Fn(&Options) -> T) -> bool {
            part(&both[0]) == part(&both[1])
        }
        let project = &Project::default();
        match name {
            "mutators" => same(both, |it| format!("{:?}", it.session.mutate.mutators)),
            "crossModule" => same(both, |it| it.scope.upstream),
            "budget" => same(both, |it| it.session.verify.budget),
            "fullMutationMatrix" => same(both, |it| it.session.verify.full_matrix),
            "skipFailingTests" => same(both, |it| it.session.tests.skip_failing),
            "dryRun" => same(both, |it| it.dry_run),
            "model" => same(both, |it| it.session.predict.model.file(project)),
            "rule" => same(both, |it| it.session.predict.rule),
            "strategy" => same(both, |it| it.order.strategy),
            "seed" => same(both, |it| it.order.seed),
            "failFast" => same(both, |it| it.fail_fast),
            "gatePredictions" => same(both, |it| it.gates.judge_predictions),
            "historyDirectory" => same(both, |it| {
                History::of(project, it.session.history_directory.as_deref()).path("")
            }),
            _ => panic!("say here which setting {name} decides"),
        }
    }

    #[test]
    fn a_default_that_java_states_as_a_value_is_the_cores() {
        let java = JavaSource::of("witness.Option");
        let stated = |name: &str| {
            let constant = format!(
                r#"(?s)\b{}\(.*?"([^"]*)"(?:,\s+Effect\.\w+)?\)[,;]"#,
                java_name(name)
            );
            java.captures(&constant).remove(0)
        };
        let plain = || Options::parse(&BTreeMap::new()).unwrap();
        // The front end chooses the usual folder for reports.
        for name in names().iter().filter(|name| *name != "reportsDirectory") {
            if let Some(text) = stated(name).strip_prefix('`') {
                let value = text.split('`').next().unwrap();
                assert!(
                    agree(name, &[plain(), parse(name, value).unwrap()]),
                    "{name}"
                );
            }
        }
        let for_train = parse("budget", stated("budget").split('`').nth(5).unwrap()).unwrap();
        assert!(for_train.session.train.budget == plain().session.train.budget);
        let file = JavaSource::of("witness.Options").string("OWN_MODEL");
        assert_eq!(
            plain().session.predict.model.file(&Project::default()),
            Some(file.into())
        );
    }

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
            ("crossCheck", "true", "Parser.java:42"),
            ("rule", "any", "calibrated or paper"),
            ("outputFormats", "pdf", "SARIF"),
            ("mutator", "AOR", "mutators"),
        ] {
            let Error { kind, message } = parse(name, value).err().unwrap();
            assert_eq!(kind, ErrorKind::InvalidOption);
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
                .session
                .tests
                .skip_failing
        );
        assert_eq!(
            parse("model", "Shipped").unwrap().session.predict.model,
            ModelChoice::Shipped
        );
        assert_eq!(
            parse("mutators", "aor , Ror")
                .unwrap()
                .session
                .mutate
                .mutators,
            parse("mutators", "ROR,AOR")
                .unwrap()
                .session
                .mutate
                .mutators
        );
    }

    #[test]
    fn a_cross_check_lets_the_last_results_stand() {
        let plain = Options::parse(&BTreeMap::new()).unwrap();
        let checking = parse("crossCheck", "30").unwrap();
        assert!(checking.cross_check.is_some() && plain.cross_check.is_none());
        assert_eq!(checking.session.given, plain.session.given);
    }

    #[test]
    fn a_threshold_implies_the_papers_rule() {
        let rule = |threshold| parse("threshold", threshold).unwrap().session.predict.rule;
        assert_eq!(["0.4", " "].map(rule), [Rule::Paper, Rule::Calibrated]);
    }
}
