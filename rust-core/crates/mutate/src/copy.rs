//! Compiles the instrumented copy. A site that javac rejects is withdrawn: the last resort, after
//! the facts and the operators have ruled out what they can.

use super::finder::FoundSite;
use super::rewrite::Rewritten;
use super::site::Schema;
use super::{Module, Outputs, reduced};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use witness_base::error::{FileContext, Result, bail};
use witness_base::files;
use witness_jvm::host::{Host, Job, Problem, Step};
use witness_jvm::project::Project;

/// Errors are blamed on the innermost site at first, then on the member, then on the file.
const ROUNDS_BY_SITE: usize = 3;
const ROUNDS_BY_MEMBER: usize = 5;

/// One source file, with the sites that its instrumented copy gets.
pub(crate) struct FileCopy<'a> {
    pub source: &'a str,
    pub original: &'a Path,
    pub path: PathBuf,
    pub preamble: Vec<(usize, String)>,
    pub sites: Vec<FoundSite>,
    pub first_site: u32,
    pub withdrawn: Vec<bool>,
}

/// Compiles each module's files into the instrumented jar, and writes the table of that jar's
/// methods to `table`. The first module is the tested one.
pub(crate) fn compile(
    copies: &mut [Vec<FileCopy>],
    modules: &[Module],
    table: &Path,
    outputs: Outputs,
    host: &dyn Host,
) -> Result<()> {
    let tested = &modules[0].project;
    let weaving = |step, project: &Project, woven: &[Module]| Job {
        class_directories: woven
            .iter()
            .flat_map(|module| module.project.class_directories.clone())
            .collect(),
        ..job(step, project, tested)
    };
    for (at, module) in modules.iter().enumerate().skip(1) {
        if copies[at].iter().any(|copy| !copy.sites.is_empty()) {
            let stage = weaving(Step::Stage, &module.project, &modules[..at]);
            until_accepted(&mut copies[at], stage, &module.project, host)?;
        }
    }
    let mut last = Job {
        output: tested.instrumented_jar(),
        test_class_directories: tested.test_class_directories.clone(),
        table: table.to_owned(),
        digests: outputs.for_runs,
        ..weaving(Step::Compile, tested, modules)
    };
    if outputs.for_probes {
        (last.probed_jar, last.code) = (Some(tested.probed_jar()), Some(tested.code_file()));
    }
    let class_directories = last.class_directories.clone();
    until_accepted(&mut copies[0], last, tested, host)?;
    if outputs.for_runs {
        reduced::save_schemata(&copies[0], class_directories, tested)?;
    }
    Ok(())
}

/// A job for javac on the instrumented files of `project`, which the tests of `tested` will run.
pub(crate) fn job(step: Step, project: &Project, tested: &Project) -> Job {
    Job {
        encoding: "UTF-8".into(),
        classpath: [&[tested.runtime_jar()], &project.compile_classpath[..]].concat(),
        staged: folder(tested).join("classes"),
        ..Job::of(step, project)
    }
}

/// Compiles the files, withdraws the sites that javac rejects, and tries again until none is.
fn until_accepted(
    copies: &mut [FileCopy],
    mut job: Job,
    project: &Project,
    host: &dyn Host,
) -> Result<()> {
    for round in 0.. {
        let mut active: Vec<&mut FileCopy> =
            copies.iter_mut().filter(|copy| copy.has_sites()).collect();
        let written: Vec<Rewritten> = active
            .par_iter()
            .map(|copy| copy.write())
            .collect::<Result<_>>()?;
        job.files = active.iter().map(|copy| copy.path.clone()).collect();
        job.originals = active.iter().map(|copy| copy.original.into()).collect();
        let problems = host.javac(&job)?;
        if problems.is_empty() {
            break;
        }
        for (copy, rewritten) in active.iter_mut().zip(&written) {
            let own: Vec<&Problem> = problems
                .iter()
                .filter(|problem| problem.file == copy.path)
                .collect();
            let blamed: Vec<usize> = own
                .iter()
                .flat_map(|problem| copy.blame(problem, rewritten, round))
                .collect();
            blamed
                .into_iter()
                .for_each(|site| copy.withdrawn[site] = true);
        }
        if let Some(problem) = problems
            .iter()
            .find(|problem| !job.files.contains(&problem.file))
        {
            bail!(
                Setup,
                "The instrumented copy of {} does not compile: {}. Check the build's compiler settings.",
                project.name,
                problem.first_line()
            );
        }
    }
    Ok(())
}

impl FileCopy<'_> {
    fn write(&self) -> Result<Rewritten> {
        let rewritten = Rewritten::new(self.source, &self.preamble, self.schemata());
        files::write(&self.path, rewritten.text.as_bytes())?;
        Ok(rewritten)
    }

    /// Whether any site is not withdrawn. A file without one is not compiled.
    pub(crate) fn has_sites(&self) -> bool {
        self.withdrawn.contains(&false)
    }

    /// The schemata of the sites that are not withdrawn, each with its site's number.
    pub(crate) fn schemata(&self) -> impl Iterator<Item = (u32, &Schema)> {
        self.active()
            .map(|(index, site)| (self.first_site + index as u32, &site.schema))
    }

    fn active(&self) -> impl Iterator<Item = (usize, &FoundSite)> + Clone {
        self.sites
            .iter()
            .enumerate()
            .filter(|(index, _)| !self.withdrawn[*index])
    }

    /// Chooses the sites to withdraw for one error. It chooses at least one, so that the rounds
    /// end.
    fn blame(&self, problem: &Problem, rewritten: &Rewritten, round: usize) -> Vec<usize> {
        log::debug!(
            "Withdrawing for {}:{}: {}",
            self.path.display(),
            problem.line,
            problem.first_line()
        );
        let (at, nearest) = rewritten.original(problem.offset);
        let those = |wanted: &dyn Fn(&FoundSite) -> bool| -> Vec<usize> {
            self.active()
                .filter(|(_, site)| wanted(site))
                .map(|(index, _)| index)
                .collect()
        };
        let in_member = |site: &FoundSite| site.member.contains(&at);
        let around = self
            .active()
            .filter(|(_, site)| site.schema.range.start <= at && at <= site.schema.range.end);
        // Of several sites on one node, the one whose text has the error is to blame.
        let is_other = |index: usize| nearest != Some(self.first_site + index as u32);
        let innermost = around
            .min_by_key(|(index, site)| (site.schema.range.len(), is_other(*index)))
            .map(|(index, _)| index);

        let mut suspects = Vec::new();
        if problem.code.starts_with("compiler.err.limit") {
            // A method is too large, and tables are the usual cause. A class's initialisers share
            // one method, for which javac blames the first of them.
            let in_method = self
                .sites
                .iter()
                .any(|site| in_member(site) && site.in_method);
            let shares_code = |site: &FoundSite| {
                if in_method {
                    in_member(site)
                } else {
                    !site.in_method
                }
            };
            suspects.push(those(&|site| {
                shares_code(site) && site.in_array_initialiser
            }));
            suspects.push(those(&shares_code));
        } else if round < ROUNDS_BY_SITE {
            suspects.push(innermost.into_iter().collect());
        }
        if round < ROUNDS_BY_MEMBER {
            suspects.push(those(&in_member));
        }
        suspects
            .into_iter()
            .find(|sites| !sites.is_empty())
            .unwrap_or_else(|| those(&|_| true))
    }
}

/// Empties the folder of copies, so that none outlives its source.
pub(crate) fn fresh_folder(project: &Project) -> Result<PathBuf> {
    let folder = folder(project);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).writing(&folder)?;
    }
    Ok(folder)
}

/// The path of a file's copy. It keeps the file's name, which javac requires of a public class.
pub(crate) fn path(folder: &Path, index: usize, original: &Path) -> PathBuf {
    let name = original.file_name().unwrap_or_default();
    folder.join(index.to_string()).join(name)
}

pub(crate) fn folder(project: &Project) -> PathBuf {
    project.work_directory.join("sources")
}
