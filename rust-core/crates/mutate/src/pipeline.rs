//! Runs the stages of mutation on a module and its upstream modules.

use crate::copy::{self, FileCopy};
use crate::facts::{CallGraph, FileFacts};
use crate::features::{EnclosingCondition, TestSources};
use crate::syntax::Syntax;
use crate::typing::{Typed, read_all_types};
use crate::{
    Module, Mutant, Mutation, Omitted, Settings, SkippedFile, finder, languages, rewrite, sources,
};
use rayon::prelude::*;
use std::path::Path;
use witness_base::error::{FileContext, Result, bail};
use witness_base::timing::Timings;
use witness_base::{files, logging};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_jvm::table::ClassTable;

/// What some goals need besides the mutants, and others should not pay for.
#[derive(Clone, Copy, Default)]
pub struct Outputs {
    /// Whether each mutant gets its features as text too.
    pub feature_texts: bool,
    /// Whether to write the jar and the code file of the probed run.
    pub for_probes: bool,
    /// Whether to write what running mutants needs: a hash of each method's code, by which outcomes
    /// are reused, and the schemata from which a reduced copy is made.
    pub for_runs: bool,
}

/// Makes the mutants of the tested module and of the upstream modules that follow it, and compiles
/// the instrumented copy into the work directory.
pub fn run(
    modules: &[Module],
    outputs: Outputs,
    host: &dyn Host,
    timings: &mut Timings,
) -> Result<Mutation> {
    let tested = &modules[0].project;
    files::write(
        &tested.runtime_jar(),
        &host.resource("witness-runtime.jar")?,
    )?;
    let (typed, test_sources) =
        rayon::join(|| read_all_types(modules, host), || read_tests(&modules[0]));
    let typed = typed?;
    let facts: Option<Vec<_>> = typed
        .iter()
        .map(|typed| FileFacts::read_all(&typed.facts))
        .collect();
    let facts = facts
        .ok_or("it is cut short")
        .reading(&tested.work_directory.join("facts"))?;
    timings.finish("type");

    let folder = copy::fresh_folder(tested)?;
    let mut mutation = Mutation {
        test_sources,
        ..Mutation::default()
    };
    let (mut copies, mut omitted): (Vec<_>, Vec<_>) = (0..modules.len())
        .map(|at| {
            let (facts, typed, settings) = (&facts[at], &typed[at], &modules[at].settings);
            mutation.add(facts, typed, settings, outputs, &folder, tested)
        })
        .unzip();
    let own_skipped = &omitted[0].skipped_files;
    if !own_skipped.is_empty() && copies[0].is_empty() {
        bail!(
            Setup,
            "No source file could be analysed. Make sure that the code compiles with plain javac.{}",
            listed(own_skipped)
        );
    }
    timings.finish("mutate");

    log::info!(
        "Compiling one copy with {}",
        logging::count(mutation.mutants.len(), "mutant")
    );
    let table_path = tested.work_directory.join("methods.json");
    copy::compile(&mut copies, modules, &table_path, outputs, host)?;
    let copies = copies.into_iter().flatten();
    let withdrawn: Vec<bool> = copies.flat_map(|copy| copy.withdrawn).collect();
    for mutant in &mut mutation.mutants {
        mutant.withdrawn = withdrawn[mutant.site as usize];
    }
    mutation.report_withdrawn();
    mutation.table = ClassTable::read(&table_path)?;
    for (omitted, module) in omitted.iter_mut().zip(modules) {
        let others = languages::left_out(&mutation.table, &module.project, &tested.base_directory);
        omitted.skipped_files.extend(others);
    }
    mutation.omitted = omitted.remove(0);
    mutation.omitted_upstream = omitted;
    let skipped_files = &mutation.omitted.skipped_files;
    if !skipped_files.is_empty() {
        log::warn!(
            "Skipped {}:{}",
            logging::count(skipped_files.len(), "file"),
            listed(skipped_files)
        );
    }
    timings.finish("compile");
    Ok(mutation)
}

impl Mutation {
    fn report_withdrawn(&self) {
        let withdrawn: Vec<&Mutant> = self.mutants.iter().filter(|one| one.withdrawn).collect();
        let places = withdrawn.chunk_by(|a, b| a.file == b.file).map(|own| {
            let file = &self.files[own[0].file as usize];
            format!("{file}: {}, from line {}", own.len(), own[0].line)
        });
        if !withdrawn.is_empty() {
            log::warn!(
                "Withdrew {} that javac rejects in the copy. The usual cause is a method near the 64 KB limit:{}",
                logging::count(withdrawn.len(), "mutant"),
                logging::bullets(places)
            );
        }
    }

    /// Adds one module's files and mutants, and gives the copies that go into `folder`.
    fn add<'a>(
        &mut self,
        facts: &'a [FileFacts],
        typed: &Typed,
        settings: &Settings,
        outputs: Outputs,
        folder: &Path,
        tested: &Project,
    ) -> (Vec<FileCopy<'a>>, Omitted) {
        let calls = CallGraph::new(facts);
        let mutate_file = |facts: &FileFacts| {
            let mut problems = typed.problems.iter();
            if let Some(problem) = problems.find(|problem| problem.file == facts.path) {
                return Err(format!(
                    "javac stopped at line {}: {}",
                    problem.line,
                    problem.first_line()
                ));
            }
            let syntax = Syntax::parse(facts.text);
            match syntax.refusal() {
                _ if sources::is_generated(&syntax) => Ok(Default::default()),
                Some(reason) => Err(reason),
                None => Ok((
                    finder::find(&syntax, facts, &calls, settings, outputs.feature_texts),
                    rewrite::preamble(&syntax, &facts.defaults),
                )),
            }
        };
        let results: Vec<_> = facts.par_iter().map(mutate_file).collect();

        let found = results.iter().flatten().map(|found| found.0.mutants.len());
        self.mutants.reserve_exact(found.sum());
        let mut copies = Vec::new();
        let mut omitted = Omitted {
            skipped_files: typed.skipped_files.clone(),
            silenced: 0,
        };
        for (facts, result) in facts.iter().zip(results) {
            let (index, first_site) = (self.files.len(), self.sites);
            let file = files::relative(&facts.path, &tested.base_directory);
            self.files.push(file.clone());
            let (found, preamble) = match result {
                Ok(found) => found,
                Err(reason) => {
                    omitted.skipped_files.push(SkippedFile { file, reason });
                    continue;
                }
            };
            omitted.silenced += found.silenced;
            if !found.left_out.is_empty() {
                let reason = format!("in part, since {}", found.left_out.join("; "));
                omitted.skipped_files.push(SkippedFile { file, reason });
            }
            self.sites += found.sites.len() as u32;
            let numbered = |mutant: Mutant| Mutant {
                file: index as u32,
                site: first_site + mutant.site,
                enclosing: mutant.enclosing.map(|outer| EnclosingCondition {
                    site: first_site + outer.site,
                    ..outer
                }),
                ..mutant
            };
            self.mutants.extend(found.mutants.into_iter().map(numbered));
            copies.push(FileCopy {
                source: facts.text,
                original: &facts.path,
                path: copy::path(folder, index, &facts.path),
                preamble,
                withdrawn: vec![false; found.sites.len()],
                sites: found.sites,
                first_site,
            });
        }
        (copies, omitted)
    }
}

fn read_tests(module: &Module) -> TestSources {
    TestSources::read(&Vec::from_iter(module.tests.iter().map(|test| test.text())))
}

fn listed(skipped: &[SkippedFile]) -> String {
    let line = |skipped: &SkippedFile| format!("{}: {}", skipped.file, skipped.reason);
    logging::bullets(skipped.iter().map(line))
}
