//! Tests of judging and scheduling against a fake JVM, and the example program that they share.

mod confirming;
mod fake;
mod history;
mod judging;
mod scheduling;

use crate::jvm::Run;
use crate::pool::Pool;
use crate::program::Program;
use crate::{Budget, Sample, Settings, Task, Verified, scheduler};
use fake::{Call, FakeJvm, Journal};
use std::sync::Mutex;
use std::time::Instant;
use tempfile::TempDir;
use witness_base::error::Result;
use witness_jvm::project::Project;
use witness_jvm::table::{Class, ClassTable, Method};
use witness_mutate::Mutant;
use witness_probe::{Analysis, Infection, Place, Test};
use witness_results::history::History;
use witness_results::matrix::{Matrix, Outcome, Pair, Status, Verdict};

/// A program in which every test infects every mutant, and earlier tests are likelier to kill.
/// Mutant `n` is at site `n`. Each of the three methods has a class of its own, and every test
/// enters method 0. The history lasts from one [`Example::verify`] to the next.
struct Example {
    analysis: Analysis,
    rows: Vec<Vec<Pair>>,
    settings: Settings,
    initialiser_sites: Vec<u32>,
    killed_upstream: Vec<usize>,
    sample: Option<Sample>,
    is_one_change: bool,
    inputs: crate::Inputs,
    time_is_up: bool,
    javac_accepts: bool,
    folder: TempDir,
}

/// What came of one [`Example::verify`].
struct Report {
    verified: Verified,
    matrix: Matrix,
    statuses: Vec<Status>,
    journal: Journal,
}

impl Example {
    fn new(mutants: u32, tests: u32) -> Self {
        let mut analysis = Analysis::default();
        let table = table();
        let log_of_no_tests = b"E\0\0\0\0\0\0\0\0";
        analysis.probed.coverage = witness_probe::read_log(log_of_no_tests, &table, mutants)
            .unwrap()
            .1;
        analysis.probed.tests = (0..tests).map(test).collect();
        analysis.mutation.table = table;
        analysis.mutation.sites = mutants;
        analysis.mutation.mutants = (0..mutants).map(mutant).collect();
        let pair = |test| Pair {
            test,
            hits: 1,
            infection: Infection::Yes,
            probability: 0.45 / (1 + test) as f32,
            outcome: None,
        };
        Self {
            analysis,
            rows: vec![(0..tests).map(pair).collect(); mutants as usize],
            settings: Settings {
                budget: Budget::Exact,
                full_matrix: false,
                threads: 1,
            },
            initialiser_sites: Vec::new(),
            killed_upstream: Vec::new(),
            sample: None,
            is_one_change: false,
            inputs: Default::default(),
            time_is_up: false,
            javac_accepts: true,
            folder: TempDir::new().unwrap(),
        }
    }

    fn verify(&self, script: impl Fn(&mut Call) -> Run + Sync) -> Report {
        self.try_verify(|call| Ok(script(call))).unwrap()
    }

    fn try_verify(&self, script: impl Fn(&mut Call) -> Result<Run> + Sync) -> Result<Report> {
        let mut program = Program::of(&self.analysis);
        program.initialiser_sites.extend(&self.initialiser_sites);
        let history = History::of(&Project::example(self.folder.path()), None);
        let task = Task {
            sample: self.sample.as_ref(),
            killed_upstream: &self.killed_upstream,
            is_one_change: self.is_one_change,
            inputs: &self.inputs,
            started: Instant::now(),
        };
        let mut matrix = Matrix {
            rows: self.rows.clone(),
            threshold: 0.5,
        };
        let journal = Mutex::default();
        let jvms = (0..self.settings.threads)
            .map(|_| FakeJvm::boxed(&script, &journal, self.javac_accepts));
        let mut pool = Pool::new(program.clone(), jvms.collect(), true);
        let verified = scheduler::run(
            task,
            &mut matrix,
            &self.settings,
            &history,
            &mut pool,
            || self.time_is_up,
        )?;
        drop(pool);
        let status = |(index, row): (usize, &Vec<Pair>)| match verified.unknown.contains(&index) {
            true => Status::Unknown,
            false => Verdict::of(&program.mutants[index], row, matrix.threshold).status,
        };
        Ok(Report {
            statuses: matrix.rows.iter().enumerate().map(status).collect(),
            verified,
            matrix,
            journal: journal.into_inner().unwrap(),
        })
    }
}

impl Report {
    /// Every run, in the notation of [`Journal::runs`].
    fn runs(&self) -> String {
        self.journal.runs.join(" ")
    }

    /// The runs that had a mutant on.
    fn mutant_runs(&self) -> String {
        let runs = self.journal.runs.iter().map(String::as_str);
        Vec::from_iter(runs.filter(|run| run.starts_with('m'))).join(" ")
    }

    fn outcomes(&self, mutant: usize) -> Vec<Option<Outcome>> {
        let row = self.matrix.rows[mutant].iter();
        row.map(|pair| pair.outcome).collect()
    }

    fn set_aside(&self) -> Vec<String> {
        let tests = self.verified.set_aside.iter();
        tests.map(|(test, how)| format!("{test} {how}")).collect()
    }
}

fn mutant(number: u32) -> Mutant {
    Mutant {
        id: format!("m{number}"),
        site: number,
        line: number,
        method: format!("method{number}"),
        ..Mutant::example()
    }
}

fn test(number: u32) -> Test {
    Test {
        class: format!("T{number}"),
        method: "test".into(),
        unique_ids: vec![number.to_string()],
        micros: 100,
        steps: 1000,
        methods: vec![0],
        place: Place {
            position: number,
            class_id: format!("T{number}"),
            ..Place::default()
        },
        ..Test::default()
    }
}

fn table() -> ClassTable {
    let class = |number| Class {
        name: format!("C{number}"),
        ..Class::default()
    };
    let method = |owner| Method {
        owner,
        name: "method".into(),
        descriptor: "()V".into(),
        first_line: 1,
        last_line: 1,
        ..Method::default()
    };
    ClassTable {
        classes: (0..3).map(class).collect(),
        methods: (0..3).map(method).collect(),
    }
}
