//! Has javac read the types of each module's sources.

use super::{Module, SkippedFile};
use rayon::iter::Either;
use rayon::prelude::*;
use std::path::Path;
use witness_base::error::{FileContext, Result, bail};
use witness_jvm::host::{Host, Job, Problem, Step};
use witness_jvm::project::Project;

/// What javac made of a module's sources.
#[derive(Default)]
pub(crate) struct Typed {
    pub facts: Vec<u8>,
    pub problems: Vec<Problem>,
    /// These files are too large or too deeply nested, so javac was not given them.
    pub skipped_files: Vec<SkippedFile>,
}

/// An upstream module that javac cannot read does not stop the module's own run.
pub(crate) fn read_all_types(modules: &[Module], host: &dyn Host) -> Result<Vec<Typed>> {
    let mut all = Vec::new();
    for module in modules {
        let typed = read_types(module, &modules[0].project, host)?;
        let is_source = |path: &Path| module.main.iter().any(|source| source.path == path);
        match typed
            .problems
            .iter()
            .find(|problem| !is_source(&problem.file))
        {
            None => all.push(typed),
            Some(problem) if all.is_empty() => bail!(
                Setup,
                "The code does not compile: {}. Check the build's compiler settings.",
                problem.first_line()
            ),
            Some(problem) => {
                log::warn!(
                    "Leaving out {}, whose code does not compile: {}. Check its compiler settings.",
                    module.project.name,
                    problem.first_line()
                );
                all.push(Typed::default());
            }
        }
    }
    Ok(all)
}

fn read_types(module: &Module, tested: &Project, host: &dyn Host) -> Result<Typed> {
    let (files, skipped_files): (Vec<_>, _) =
        module
            .main
            .par_iter()
            .partition_map(|source| match source.excess() {
                None => Either::Left(source.path.clone()),
                Some(reason) => Either::Right(SkippedFile {
                    file: source.name.clone(),
                    reason,
                }),
            });
    let mut typed = Typed {
        skipped_files,
        ..Typed::default()
    };
    if !files.is_empty() {
        let job = Job {
            files,
            output: tested.work_directory.join("facts"),
            judge_jumps: module.settings.mutators.delete_jumps(),
            ..Job::of(Step::Type, &module.project)
        };
        typed.problems = host.javac(&job)?;
        typed.facts = std::fs::read(&job.output).reading(&job.output)?;
    }
    Ok(typed)
}
