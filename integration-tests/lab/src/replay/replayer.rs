//! Replays one verdict. A failure counts only if the same tests pass without the mutant.

use crate::plain::{Ending, PlainBuild, Run, SHORT_LIVED};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;
use witness_base::error::{Error, ErrorKind, Result};
use witness_base::text;
use witness_jvm::project::Project;
use witness_probe::Test;
use witness_results::Results;
use witness_results::matrix::{Evidence, Status};

/// A suite that took less time than this is run whole.
const SHORT_SUITE_MICROS: u64 = 10_000_000;
const START_UP: Duration = Duration::from_secs(10);
/// A mutant may take this many times the tests' own time.
const SLOWDOWN: u32 = 4;

pub(super) enum Replay {
    Judged { agrees: bool, kind: String },
    Unjudged(&'static str),
}

pub(super) struct Replayer<'a> {
    project: &'a Project,
    results: &'a Results,
    plain: OnceLock<Result<PlainBuild<'a>>>,
    /// How each choice of tests ends without a mutant, and after how long.
    controls: Mutex<HashMap<Vec<u32>, (Ending, Duration)>>,
}

impl<'a> Replayer<'a> {
    pub(super) fn new(project: &'a Project, results: &'a Results) -> Self {
        Self {
            project,
            results,
            plain: OnceLock::new(),
            controls: Mutex::default(),
        }
    }

    fn plain(&self) -> Result<&PlainBuild<'a>> {
        let plain = self.plain.get_or_init(|| PlainBuild::new(self.project));
        plain
            .as_ref()
            .map_err(|error| Error::new(ErrorKind::Setup, error.to_string()))
    }

    fn test(&self, number: u32) -> &'a Test {
        &self.results.tests[number as usize]
    }

    pub(super) fn replay(&self, at: usize) -> Result<Replay> {
        let (mutant, verdict) = (&self.results.mutants[at], self.results.verdicts[at]);
        let (file, killed) = (
            self.results.file_of(mutant),
            verdict.status == Status::Killed,
        );
        let kind = match verdict.evidence {
            _ if killed => "killed",
            Some(Evidence::Executed) => "survived a run",
            Some(Evidence::NotReached) => "not reached",
            _ => "never infected",
        };
        let [before, after] = [&mutant.before, &mutant.after].map(|code| text::short(code, 60));
        let name = format!("{} {file}:{} {before} -> {after}", mutant.id, mutant.line);
        let classes = match self
            .plain()?
            .compile(mutant, &self.results.sources[mutant.file as usize])?
        {
            Ok(classes) => classes,
            Err(error) => {
                log::info!("  Does not compile as source: {name}: {error}");
                return Ok(Replay::Unjudged("do not compile as source"));
            }
        };
        let row = &self.results.matrix.rows[at];
        let killer = row.iter().find(|pair| pair.is_observed_kill());
        let mut ending = match killer {
            Some(pair) => self.fair_run(&[pair.test], &classes)?.ok(),
            None => None,
        };
        let (tests, scope) = self.suite(at);
        if matches!(ending, None | Some(Ending::Passed(_))) {
            match self.fair_run(&tests, &classes)? {
                Ok(fair) => ending = Some(fair),
                Err(control) => {
                    let log = classes.with_file_name("control").join("log");
                    println!(
                        "Without the mutant {name}, the plain run {control}. See {}.",
                        log.display()
                    );
                    return Ok(Replay::Unjudged("whose tests fail unmutated"));
                }
            }
        }
        let ending = ending.expect("one of the two runs was fair");
        let agrees = killed != matches!(ending, Ending::Passed(_));
        if agrees {
            log::info!("  Agrees, {kind}: {name}");
        } else {
            let log = classes.with_file_name("log");
            println!(
                "Differs from its replay: {name} is '{kind}', but {scope} {ending}. See {}.",
                log.display()
            );
        }
        let kind = if killed {
            kind.to_owned()
        } else {
            format!("{kind} on {scope}")
        };
        Ok(Replay::Judged { agrees, kind })
    }

    /// Runs the tests on the mutant's classes. If they do not pass without the mutant either, the
    /// inner error says how they end then.
    fn fair_run(
        &self,
        tests: &[u32],
        classes: &Path,
    ) -> Result<std::result::Result<Ending, Ending>> {
        let chosen = Vec::from_iter(tests.iter().map(|test| self.test(*test)));
        let own_time = Duration::from_micros(chosen.iter().map(|test| test.micros).sum());
        let mutated = Run {
            tests: &chosen,
            folder: classes.with_file_name(""),
            patch: Some(classes),
            jvm_arguments: &SHORT_LIVED,
            rounds: None,
            limit: START_UP + SLOWDOWN * own_time,
        };
        let plain = self.plain()?;
        let (ending, _) = plain.run(&mutated)?;
        if matches!(ending, Ending::Passed(_)) {
            return Ok(Ok(ending));
        }
        let controls = || self.controls.lock().expect("no replay panicked");
        let known = controls().get(tests).cloned();
        let (control, took) = match known {
            Some(known) => known,
            None => plain.run(&Run {
                folder: classes.with_file_name("control"),
                patch: None,
                limit: 10 * mutated.limit,
                ..mutated
            })?,
        };
        controls().insert(tests.to_vec(), (control.clone(), took));
        Ok(match (ending, control) {
            // Set-up, such as a framework's context, is no part of the tests' own time.
            (Ending::TimedOut, Ending::Passed(_)) if 2 * took > mutated.limit => {
                let limit = SLOWDOWN * took;
                Ok(plain.run(&Run { limit, ..mutated })?.0)
            }
            (ending, Ending::Passed(_)) => Ok(ending),
            (_, control) => Err(control),
        })
    }

    /// The tests that a survivor must pass, and what to call them.
    fn suite(&self, at: usize) -> (Vec<u32>, &'static str) {
        let Results {
            tests,
            set_aside,
            spans,
            matrix,
            mutants,
            ..
        } = self.results;
        let mut classes: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
        for (test, number) in tests.iter().zip(0..) {
            if !set_aside.contains_key(&test.id()) {
                classes.entry(&test.class).or_default().push(number);
            }
        }
        let micros = |class: &[u32]| {
            class
                .iter()
                .map(|test| self.test(*test).micros)
                .sum::<u64>()
        };
        let mut classes = Vec::from_iter(classes.into_values());
        let reaching = BTreeSet::from_iter(matrix.rows[at].iter().map(|pair| pair.test));
        let scope = if micros(&classes.concat()) < SHORT_SUITE_MICROS {
            "the whole suite"
        } else if !reaching.is_empty() {
            classes.retain(|class| class.iter().any(|test| reaching.contains(test)));
            "the classes that reach it"
        } else {
            let in_file = |method: &u32| {
                spans[*method as usize].is_some_and(|span| span.file == mutants[at].file)
            };
            let enters = |test: &u32| self.test(*test).methods.iter().any(in_file);
            classes.sort_by_cached_key(|class| (!class.iter().any(enters), micros(class)));
            let mut spent = 0;
            classes.retain(|class| {
                let before = spent;
                spent += micros(class);
                before < SHORT_SUITE_MICROS
            });
            classes.sort();
            "the nearest classes"
        };
        (classes.concat(), scope)
    }
}
