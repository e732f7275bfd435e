//! Narrows a run to the mutants that one change can affect.
//!
//! Before the tests run, `edits` compares the `code`, and `build_files` and `data` look at the other
//! files. Afterwards, `select` joins that with the probes, and asks `reach` about lost tests.

mod build_files;
mod code;
mod data;
mod edits;
mod reach;
mod select;
#[cfg(test)]
mod tests;

use crate::git::{Difference, overlap, real};
use crate::members::{Kind, Unit};
use code::Code;
use data::DataFile;
use edits::Edits;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use witness_base::error::Result;
use witness_base::logging::{bullets, count};
use witness_base::source::SourceFile;
use witness_base::{files, names};
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_mutate::{Mutant, Mutation};

const OTHER_LANGUAGES: [&str; 4] = ["kt", "groovy", "scala", "clj"];

/// What has changed since a revision, in today's line numbers.
#[derive(Default)]
pub struct Since {
    /// The changed lines of each main source, by its path.
    lines: Lines,
    code: Code,
    edits: Edits,
    data: Vec<DataFile>,
    /// Why every mutant counts, if they all do.
    whole: Option<String>,
}

/// Ranges of lines, by the path of their file.
type Lines = BTreeMap<String, Vec<Range<u32>>>;

/// A file as it was and as it is.
type Versions = (Option<Unit>, Option<Unit>);

impl Since {
    /// Asks git what has changed. The first of `projects` is the tested module.
    pub fn find(
        revision: &str,
        sources: &[SourceFile],
        projects: &[&Project],
        host: &dyn Host,
    ) -> Result<Self> {
        let difference = Difference::since(revision, projects)?;
        let mut since = Self::default();
        let other_tests = since.add_other_files(&difference, sources, projects)?;
        let old = difference.old_sources(sources, projects, host)?;
        since.add_sources(&old, sources, other_tests);
        Ok(since)
    }

    /// Takes in all that is not a Java source, and gives the changed tests in other languages.
    fn add_other_files(
        &mut self,
        difference: &Difference,
        sources: &[SourceFile],
        projects: &[&Project],
    ) -> Result<Vec<Versions>> {
        let project = projects[0];
        let (base, root) = (real(&project.base_directory), real(&project.root_directory));
        let tests = with_siblings(&project.test_source_roots, &base);
        let main = with_siblings(&project.source_roots, &base);
        let outputs = Vec::from_iter(projects.iter().map(|it| real(&it.build_directory)));
        let (mut other_tests, mut unmutated) = (Vec::new(), Vec::new());
        for path in difference.paths() {
            let is_in = |folders: &[PathBuf]| folders.iter().any(|it| path.starts_with(it));
            let name = files::relative(path, &base);
            let (file_name, kind) = (names::file_name(&name), name.rsplit('.').next());
            let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
            let texts = || -> Result<_> {
                let old = difference.old_content(path)?.map(text);
                Ok([old, std::fs::read(path).ok().map(text)])
            };
            let is_resource = name.split('/').any(|part| part == "resources");
            let is_code = !is_resource && kind.is_some_and(|kind| OTHER_LANGUAGES.contains(&kind));
            if is_in(&outputs) {
                continue;
            } else if kind == Some("java") && !is_resource {
                // A source that is too large to read has no text, and so no changed line.
                let is_it = |file: &&SourceFile| !file.is_test && file.path == name;
                if sources
                    .iter()
                    .find(is_it)
                    .is_some_and(|it| it.text.is_empty())
                {
                    self.lines.entry(name).or_default().push(1..u32::MAX);
                }
            } else if build_files::is_build_file(file_name) && applies_to(path, &base) {
                let [old, new] = texts()?;
                let choice = |text: Option<String>| {
                    build_files::choice_of_tests(file_name, &text.unwrap_or_default())
                };
                if choice(old) != choice(new) {
                    self.whole = Some(format!("{name} has changed which tests run"));
                }
            } else if is_code && is_in(&tests) {
                let [old, new] = texts()?.map(|it| Some(Unit::opaque(&name, &it?, true)));
                other_tests.push((old, new));
            } else if is_code {
                unmutated.extend((is_in(&main) && path.exists()).then_some(name));
            } else if kind == Some("feature") && path.starts_with(&base) && !path.exists() {
                self.whole = Some(format!("{name} is gone, and a framework ran its tests"));
            } else if (is_resource || !build_files::is_build_file(file_name))
                && !data::is_inert(&files::relative(path, &root), sources)
            {
                let old = difference.old_content(path)?;
                self.data.push(DataFile::new(path.clone(), old));
            }
        }
        let held_tests = |folder: &&PathBuf| tests.iter().any(|root| overlap(root, folder));
        if let Some(folder) = difference.lost_submodules.iter().find(held_tests) {
            let name = files::relative(folder, &base);
            self.whole = Some(format!("the submodule {name}, which held tests, is gone"));
        }
        if !unmutated.is_empty() {
            log::warn!(
                "Only Java is mutated, so no gate covers {}:{}",
                count(unmutated.len(), "changed file"),
                bullets(unmutated)
            );
        }
        Ok(other_tests)
    }

    fn add_sources(&mut self, old: &[SourceFile], new: &[SourceFile], other_tests: Vec<Versions>) {
        let changes = crate::between(old, new);
        if changes.is_empty() && other_tests.is_empty() && self.data.is_empty() {
            return;
        }
        let parse = |file: &SourceFile| Unit::parse(&file.path, &file.text, file.is_test);
        let mut units: Vec<Unit> = new.par_iter().map(parse).collect();
        let add = |units: &mut Vec<Unit>, unit: Option<Unit>| {
            units.push(unit?);
            Some(units.len() - 1)
        };
        let (before, now): (Vec<_>, Vec<_>) = other_tests.into_iter().unzip();
        let now = Vec::from_iter(now.into_iter().map(|unit| add(&mut units, unit)));
        let current = units.len();
        let before = before.into_iter().map(|unit| add(&mut units, unit));
        let mut pairs = Vec::from_iter(before.zip(now));
        for change in changes {
            let before = add(&mut units, change.old.map(|at| parse(&old[at])));
            let is_test = |unit: Option<usize>| unit.map(|unit| units[unit].is_test);
            if is_test(before) == is_test(change.new) {
                pairs.push((before, change.new));
            } else {
                pairs.extend([(before, None), (None, change.new)]);
            }
            if let Some(file) = change.new.map(|at| &new[at]).filter(|it| !it.is_test) {
                for hunk in change.hunks.into_iter().filter(|it| !it.new.is_empty()) {
                    (self.lines.entry(file.path.clone()).or_default()).push(hunk.new);
                }
            }
        }
        self.code = Code::new(units, current);
        self.edits = Edits::find(&self.code, &pairs);
    }

    /// Whether it takes the probed run to tell which mutants count.
    fn involves_tests(&self) -> bool {
        self.whole.is_some()
            || !self.edits.changed.is_empty()
            || !self.edits.losses.is_empty()
            || self.has_data()
    }

    /// Whether the probed run must note which files the tests read.
    pub fn has_data(&self) -> bool {
        !self.data.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.edits.field_users.is_empty() && !self.involves_tests()
    }

    /// Whether the file can hold a mutant in scope.
    pub fn needs(&self, path: &str) -> bool {
        let mut users = self.edits.field_users.iter();
        self.involves_tests()
            || self.lines.contains_key(path)
            || users.any(|id| self.code.units[id.0].path == path)
    }

    /// Whether the tests must run to find a mutant in scope.
    pub fn may_keep(&self, mutation: &Mutation) -> bool {
        let users = self.lines_of(&self.edits.field_users);
        let is_kept = |it| is_on(&self.lines, it, mutation) || is_on(&users, it, mutation);
        self.involves_tests() || mutation.mutants.iter().any(is_kept)
    }

    /// The lines of those of the members that are today's main code.
    fn lines_of<'a>(&self, members: impl IntoIterator<Item = &'a code::Id>) -> Lines {
        let mut lines = Lines::new();
        for id in members {
            let (unit, member) = (&self.code.units[id.0], &self.code[*id]);
            if id.0 < self.code.current && !unit.is_test && member.kind != Kind::Header {
                let own = *member.lines.start()..member.lines.end().saturating_add(1);
                lines.entry(unit.path.clone()).or_default().push(own);
            }
        }
        lines
    }
}

fn is_on(lines: &Lines, mutant: &Mutant, mutation: &Mutation) -> bool {
    let own = lines.get(&mutation.files[mutant.file as usize]);
    own.is_some_and(|own| own.iter().any(|lines| crate::is_on(mutant, lines)))
}

/// The folders that hold the source roots, such as `src/test`, so that other languages' roots are in.
fn with_siblings(roots: &[PathBuf], base: &Path) -> Vec<PathBuf> {
    let wider = |root: PathBuf| match root.parent() {
        Some(parent) if root.ends_with("java") && parent != base => parent.to_owned(),
        _ => root,
    };
    roots.iter().map(|root| wider(real(root))).collect()
}

/// Whether a build file may configure the module at `base`. That of a module beside it does not.
fn applies_to(file: &Path, base: &Path) -> bool {
    let folder = file.parent().unwrap_or(file);
    let is_modules = ["pom.xml", "build.gradle", "build.gradle.kts"]
        .iter()
        .any(|it| file.ends_with(it));
    if is_modules {
        // A parent's POM may lie in a folder of its own.
        base.starts_with(folder) || folder.to_string_lossy().ends_with("parent")
    } else {
        !folder.ends_with("resources") || file.starts_with(base.join("src"))
    }
}
