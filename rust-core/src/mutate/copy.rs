//! Compiles the instrumented copy. A site that javac rejects is withdrawn: the last resort, after
//! the facts and the operators have ruled out what they can.

use super::finder::FoundSite;
use super::rewrite::Rewritten;
use crate::error::{FileContext, Result, bail};
use crate::files;
use crate::host::{Host, Job, Problem};
use crate::project::Project;
use rayon::prelude::*;
use std::path::PathBuf;

/// Errors are blamed on the innermost site at first, then on the member, then on the file.
const ROUNDS_BY_SITE: usize = 3;
const ROUNDS_BY_MEMBER: usize = 5;

pub struct FileCopy<'a> {
    pub source: &'a str,
    pub path: PathBuf,
    pub preamble: Vec<(usize, String)>,
    pub sites: Vec<FoundSite>,
    pub first_site: u32,
    pub withdrawn: Vec<bool>,
}

/// Leaves the instrumented jar, and the table of its methods in `table`.
pub fn compile(
    copies: &mut [FileCopy],
    project: &Project,
    table: PathBuf,
    digests: bool,
    host: &dyn Host,
) -> Result<()> {
    let mut job = Job {
        step: "compile",
        encoding: "UTF-8".into(),
        classpath: [
            &[project.runtime_jar()],
            &project.class_directories[..],
            &project.compile_classpath,
        ]
        .concat(),
        arguments: project.compiler_arguments.clone(),
        output: project.instrumented_jar(),
        class_directories: project.class_directories.clone(),
        test_class_directories: project.test_class_directories.clone(),
        table,
        probed_jar: project.probed_jar(),
        code: project.code_file(),
        digests,
        ..Job::default()
    };
    for round in 0.. {
        let mut active: Vec<&mut FileCopy> = copies
            .iter_mut()
            .filter(|copy| copy.withdrawn.contains(&false))
            .collect();
        let written: Vec<Rewritten> = active
            .par_iter()
            .map(|copy| copy.write())
            .collect::<Result<_>>()?;
        job.files = active.iter().map(|copy| copy.path.clone()).collect();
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
                "The instrumented copy does not compile: {}. Check the build's compiler settings.",
                problem.first_line()
            );
        }
    }
    Ok(())
}

impl FileCopy<'_> {
    fn write(&self) -> Result<Rewritten> {
        let sites = self
            .active()
            .map(|(index, site)| (self.first_site + index as u32, &site.schema));
        let rewritten = Rewritten::new(self.source, &self.preamble, sites);
        files::write(&self.path, rewritten.text.as_bytes())?;
        Ok(rewritten)
    }

    fn active(&self) -> impl Iterator<Item = (usize, &FoundSite)> + Clone {
        self.sites
            .iter()
            .enumerate()
            .filter(|(index, _)| !self.withdrawn[*index])
    }

    /// The sites to withdraw for one error: never none, so that the rounds come to an end.
    fn blame(&self, problem: &Problem, rewritten: &Rewritten, round: usize) -> Vec<usize> {
        log::debug!(
            "Withdrawing for {}:{}: {}",
            self.path.display(),
            problem.line,
            problem.first_line()
        );
        let at = rewritten.original(problem.offset);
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
        let innermost = around
            .min_by_key(|(_, site)| site.schema.range.len())
            .map(|(index, _)| index);

        let mut suspects = Vec::new();
        if problem.code.starts_with("compiler.err.limit") {
            // Tables are the usual cause. A class's initialisers share one method, and javac blames the first.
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
pub fn fresh_folder(project: &Project) -> Result<PathBuf> {
    let folder = project.work_directory.join("sources");
    if folder.exists() {
        std::fs::remove_dir_all(&folder).writing(&folder)?;
    }
    Ok(folder)
}
