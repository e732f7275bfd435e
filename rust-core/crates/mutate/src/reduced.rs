//! Compiles the copy again with only a few of its sites. Hooks hold the JIT back even when their
//! mutants are off, so long tests run on this one.

use super::copy::{self, FileCopy};
use super::rewrite::Rewritten;
use super::site::Schema;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use witness_base::error::Result;
use witness_base::{files, store};
use witness_jvm::host::{Host, Job, Step};
use witness_jvm::project::Project;
use witness_jvm::table::ClassTable;

/// What it takes to write the module's own copies again. Upstream modules keep all their sites.
#[derive(Serialize, Deserialize)]
struct Recipe<'a> {
    files: Vec<FileRecipe<'a>>,
    class_directories: Vec<PathBuf>,
}

#[derive(Serialize, Deserialize)]
struct FileRecipe<'a> {
    source: Cow<'a, str>,
    original: Cow<'a, Path>,
    preamble: Cow<'a, [(usize, String)]>,
    sites: Vec<(u32, Cow<'a, Schema>)>,
}

pub struct ReducedCopy {
    pub jar: PathBuf,
    pub sites: BTreeSet<u32>,
    /// By site, the variant that unmutated runs check. See Java's `WitnessAgreement`.
    pub checked: FxHashMap<u32, u8>,
    /// The number that each of its methods has in the whole copy, where javac's accessors differ.
    pub methods: Vec<Option<u32>>,
}

/// Leaves the recipe of the copies that were compiled, and woven with those folders.
pub(super) fn keep(
    copies: &[FileCopy],
    class_directories: Vec<PathBuf>,
    project: &Project,
) -> Result<()> {
    let compiled = copies.iter().filter(|copy| copy.has_sites());
    let files = compiled.map(|copy| FileRecipe {
        source: copy.source.into(),
        original: copy.original.into(),
        preamble: (&copy.preamble).into(),
        sites: Vec::from_iter(
            (copy.schemata()).map(|(site, schema)| (site, Cow::Borrowed(schema))),
        ),
    });
    let recipe = Recipe {
        files: files.collect(),
        class_directories,
    };
    store::write(&recipe_file(project), &recipe)
}

impl ReducedCopy {
    /// `whole` is the table of the copy that has all sites. `None` if that one must serve.
    pub fn compile(
        sites: BTreeSet<u32>,
        whole: &ClassTable,
        project: &Project,
        host: &dyn Host,
    ) -> Result<Option<Self>> {
        let Ok(Some(recipe)) = store::read::<Recipe>(&recipe_file(project)) else {
            return Ok(None);
        };
        let folder = copy::folder(project).join("narrow");
        let mut job = Job {
            output: project.work_directory.join("narrow.jar"),
            table: folder.join("methods.json"),
            test_class_directories: project.test_class_directories.clone(),
            class_directories: recipe.class_directories,
            ..copy::job(Step::Compile, project, project)
        };
        let mut checked = FxHashMap::default();
        for (index, file) in recipe.files.into_iter().enumerate() {
            let kept = file.sites.iter().filter(|(site, _)| sites.contains(site));
            let kept = kept.map(|(site, schema)| match &schema.check {
                Some((variant, check)) => {
                    checked.insert(*site, *variant);
                    (*site, &**check)
                }
                None => (*site, &**schema),
            });
            let path = copy::path(&folder, index, &file.original);
            let text = Rewritten::new(&file.source, &file.preamble, kept).text;
            files::write(&path, text.as_bytes())?;
            job.files.push(path);
            job.originals.push(file.original.into_owned());
        }
        if job.files.is_empty() {
            return Ok(None);
        }
        if let Some(problem) = host.javac(&job)?.first() {
            log::debug!("javac rejects the narrow copy: {problem:?}");
            return Ok(None);
        }
        Ok(Some(Self {
            methods: numbers_in(whole, &ClassTable::read(&job.table)?),
            jar: job.output,
            sites,
            checked,
        }))
    }
}

fn recipe_file(project: &Project) -> PathBuf {
    project.work_directory.join("recipe")
}

fn numbers_in(whole: &ClassTable, narrow: &ClassTable) -> Vec<Option<u32>> {
    let numbers: FxHashMap<_, u32> = signatures(whole).zip(0..).collect();
    let number = |signature| numbers.get(&signature).copied();
    signatures(narrow).map(number).collect()
}

fn signatures(table: &ClassTable) -> impl Iterator<Item = [&str; 3]> {
    table.methods.iter().map(|method| {
        let class = &table.classes[method.owner as usize];
        [&*class.name, &method.name, &method.descriptor]
    })
}
