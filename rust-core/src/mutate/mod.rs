//! From sources to mutants, and one compiled copy that holds them all behind a switch.

mod copy;
mod effects;
mod finder;
mod identity;
mod mutators;
mod operators;
pub mod place;
mod rewrite;
mod silence;
pub mod site;
mod sources;

use crate::error::{FileContext, Result, bail};
use crate::facts::{CallGraph, FileFacts};
use crate::features::TestSources;
use crate::features::push::Enclosing;
use crate::host::{Host, Job, Problem};
use crate::options::Options;
use crate::probe::ClassTable;
use crate::project::Project;
use crate::syntax::Syntax;
use crate::timing::Timings;
use crate::{files, logging};
use copy::FileCopy;
pub use mutators::{Mutators, Operator};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use site::Skips;
pub use sources::Sources;

#[derive(Serialize, Deserialize, Clone)]
pub struct Mutant {
    pub id: String,
    /// An index into [`Mutation::files`].
    pub file: u32,
    pub site: u32,
    pub variant: u8,
    pub operator: Operator,
    pub skips: Skips,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    /// The first and last line of its statement, with all that the statement controls.
    pub statement_lines: (u32, u32),
    pub enclosing: Option<Enclosing>,
    pub class: String,
    pub method: String,
    pub before: String,
    pub after: String,
    pub withdrawn: bool,
    /// The values of [`crate::features::OF_MUTANT`].
    pub features: Vec<f32>,
    /// The same as text, if a description was asked for.
    pub feature_texts: Vec<String>,
}

#[derive(Serialize, Deserialize, Clone)]
pub struct SkippedFile {
    pub file: String,
    pub reason: String,
}

/// What some goals need besides the mutants, and others should not pay for.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    pub feature_texts: bool,
    /// Hashes of each method's code, by which outcomes are reused.
    pub digests: bool,
}

#[derive(Serialize, Deserialize, Default)]
pub struct Mutation {
    /// Relative to the module.
    pub files: Vec<String>,
    /// By file, then by position.
    pub mutants: Vec<Mutant>,
    pub sites: u32,
    pub skipped_files: Vec<SkippedFile>,
    /// Mutants that a `witness:ignore` mark kept from being made.
    pub silenced: usize,
    pub test_sources: TestSources,
    pub table: ClassTable,
}

/// Makes the mutants and leaves the instrumented jar.
pub fn run(
    sources: &Sources,
    project: &Project,
    options: &Options,
    wanted: Wanted,
    host: &dyn Host,
    timings: &mut Timings,
) -> Result<Mutation> {
    files::write(
        &project.runtime_jar(),
        &host.resource("witness-runtime.jar")?,
    )?;
    let (bytes, problems) = read_types(sources, project, options, host)?;
    let all_facts = FileFacts::read_all(&bytes)
        .ok_or("it is cut short")
        .reading(&project.work_directory.join("facts"))?;
    let (facts, test_facts) = all_facts.split_at(sources.main.len());
    timings.finish("type");

    let calls = CallGraph::new(facts);
    let mutate_file = |facts: &FileFacts| {
        if let Some(problem) = problems.iter().find(|problem| problem.file == facts.path) {
            return Err(format!(
                "javac stopped at line {}: {}",
                problem.line,
                problem.first_line()
            ));
        }
        let syntax = Syntax::parse(facts.text);
        match syntax.first_error() {
            _ if sources::is_generated(&syntax) => Ok(Default::default()),
            Some(line) => Err(format!("the parser cannot read line {line}")),
            None => Ok((
                finder::find(&syntax, facts, &calls, options, wanted.feature_texts),
                rewrite::preamble(&syntax, &facts.defaults),
            )),
        }
    };
    let results: Vec<_> = facts.par_iter().map(mutate_file).collect();

    let silenced = results
        .iter()
        .flatten()
        .map(|(found, _)| found.silenced)
        .sum();
    let folder = copy::fresh_folder(project)?;
    let (mut names, mut mutants, mut skipped_files, mut copies, mut sites) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new(), 0);
    for (index, (facts, result)) in facts.iter().zip(results).enumerate() {
        names.push(files::relative(&facts.path, &project.base_directory));
        match result {
            Err(reason) => skipped_files.push(SkippedFile {
                file: names[index].clone(),
                reason,
            }),
            Ok((found, preamble)) => {
                mutants.extend(found.mutants.into_iter().map(|mutant| Mutant {
                    file: index as u32,
                    site: sites + mutant.site,
                    enclosing: mutant.enclosing.map(|outer| Enclosing {
                        site: sites + outer.site,
                        ..outer
                    }),
                    ..mutant
                }));
                let path = folder
                    .join(index.to_string())
                    .join(facts.path.file_name().unwrap_or_default());
                let withdrawn = vec![false; found.sites.len()];
                copies.push(FileCopy {
                    source: facts.text,
                    path,
                    preamble,
                    sites: found.sites,
                    first_site: sites,
                    withdrawn,
                });
                sites += copies[copies.len() - 1].sites.len() as u32;
            }
        }
    }
    report_skipped(&skipped_files, names.len())?;
    let test_sources = TestSources::read(test_facts);
    timings.finish("mutate");

    log::info!(
        "Compiling one copy with {}",
        logging::count(mutants.len(), "mutant")
    );
    let table_path = project.work_directory.join("methods.json");
    copy::compile(
        &mut copies,
        project,
        table_path.clone(),
        wanted.digests,
        host,
    )?;
    let withdrawn: Vec<bool> = copies.into_iter().flat_map(|copy| copy.withdrawn).collect();
    mutants
        .iter_mut()
        .for_each(|mutant| mutant.withdrawn = withdrawn[mutant.site as usize]);
    let table = ClassTable::read(&table_path)?;
    timings.finish("compile");
    Ok(Mutation {
        files: names,
        mutants,
        sites,
        skipped_files,
        silenced,
        test_sources,
        table,
    })
}

fn read_types(
    sources: &Sources,
    project: &Project,
    options: &Options,
    host: &dyn Host,
) -> Result<(Vec<u8>, Vec<Problem>)> {
    let job = Job {
        step: "type",
        files: sources.main.clone(),
        test_files: sources.tests.clone(),
        encoding: project.encoding.clone(),
        classpath: [&project.class_directories[..], &project.compile_classpath].concat(),
        arguments: project.compiler_arguments.clone(),
        output: project.work_directory.join("facts"),
        judge_jumps: options.mutators.has(Operator::Jumps),
        ..Job::default()
    };
    let problems = host.javac(&job)?;
    if let Some(problem) = problems
        .iter()
        .find(|problem| !job.files.contains(&problem.file))
    {
        bail!(
            "The code does not compile: {}. Check the build's compiler settings.",
            problem.first_line()
        );
    }
    Ok((std::fs::read(&job.output).reading(&job.output)?, problems))
}

fn report_skipped(skipped: &[SkippedFile], total: usize) -> Result<()> {
    let list = logging::bullets(
        skipped
            .iter()
            .map(|skipped| format!("{}: {}", skipped.file, skipped.reason)),
    );
    if skipped.len() == total {
        bail!(
            "No source file could be analysed. Make sure that the code compiles with plain javac.{list}"
        );
    }
    if !skipped.is_empty() {
        log::warn!(
            "Skipped {}, which will have no mutants:{list}",
            logging::count(skipped.len(), "file")
        );
    }
    Ok(())
}

#[cfg(test)]
impl Mutant {
    /// `a + b` made `a - b` in `p.A#add`, on line 3 of the first file.
    pub fn example() -> Self {
        Self {
            id: "m1".into(),
            file: 0,
            site: 0,
            variant: 3,
            operator: Operator::Aor,
            skips: Skips::Nothing,
            line: 3,
            column: 12,
            end_line: 3,
            end_column: 17,
            statement_lines: (3, 3),
            enclosing: None,
            class: "p.A".into(),
            method: "add".into(),
            before: "a + b".into(),
            after: "a - b".into(),
            withdrawn: false,
            features: Vec::new(),
            feature_texts: Vec::new(),
        }
    }
}
