//! The reduced copy: the instrumented copy, compiled again with only the sites of undecided
//! mutants. Hooks hold the JIT back even when their mutants are off, so long tests run on this
//! copy.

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

/// All that is needed to instrument the tested module's files again. It waits on disk, since few
/// runs need it. Upstream modules keep all their sites.
#[derive(Serialize, Deserialize)]
struct SavedSchemata<'a> {
    files: Vec<SavedFile<'a>>,
    class_directories: Vec<PathBuf>,
}

#[derive(Serialize, Deserialize)]
struct SavedFile<'a> {
    source: Cow<'a, str>,
    original: Cow<'a, Path>,
    preamble: Cow<'a, [(usize, String)]>,
    sites: Vec<(u32, Cow<'a, Schema>)>,
}

pub struct ReducedCopy {
    pub jar: PathBuf,
    pub sites: BTreeSet<u32>,
    /// For each site that has one, the variant that unmutated runs check. See Java's
    /// `WitnessAgreement`.
    pub checked: FxHashMap<u32, u8>,
    /// The number that each method has in the full copy. javac's synthetic accessors may differ
    /// between the two copies, and such a method has none.
    pub methods: Vec<Option<u32>>,
}

/// Saves the schemata of the files that were compiled, and the class folders that were woven.
pub(super) fn save_schemata(
    copies: &[FileCopy],
    class_directories: Vec<PathBuf>,
    project: &Project,
) -> Result<()> {
    let compiled = copies.iter().filter(|copy| copy.has_sites());
    let files = compiled.map(|copy| SavedFile {
        source: copy.source.into(),
        original: copy.original.into(),
        preamble: (&copy.preamble).into(),
        sites: Vec::from_iter(
            (copy.schemata()).map(|(site, schema)| (site, Cow::Borrowed(schema))),
        ),
    });
    let saved = SavedSchemata {
        files: files.collect(),
        class_directories,
    };
    store::write(&schemata_file(project), &saved)
}

impl ReducedCopy {
    /// `full` is the table of the copy that has all sites. The result is `None` if that copy must
    /// serve, as when javac rejects the reduced one.
    pub fn compile(
        sites: BTreeSet<u32>,
        full: &ClassTable,
        project: &Project,
        host: &dyn Host,
    ) -> Result<Option<Self>> {
        let Ok(Some(saved)) = store::read::<SavedSchemata>(&schemata_file(project)) else {
            return Ok(None);
        };
        let folder = copy::folder(project).join("reduced");
        let mut job = Job {
            output: project.work_directory.join("reduced.jar"),
            table: folder.join("methods.json"),
            test_class_directories: project.test_class_directories.clone(),
            class_directories: saved.class_directories,
            ..copy::job(Step::Compile, project, project)
        };
        let mut checked = FxHashMap::default();
        for (index, file) in saved.files.into_iter().enumerate() {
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
            log::debug!("javac rejects the reduced copy: {problem:?}");
            return Ok(None);
        }
        Ok(Some(Self {
            methods: numbers_in(full, &ClassTable::read(&job.table)?),
            jar: job.output,
            sites,
            checked,
        }))
    }
}

fn schemata_file(project: &Project) -> PathBuf {
    project.work_directory.join("schemata")
}

fn numbers_in(full: &ClassTable, reduced: &ClassTable) -> Vec<Option<u32>> {
    let numbers: FxHashMap<_, u32> = signatures(full).zip(0..).collect();
    let number = |signature| numbers.get(&signature).copied();
    signatures(reduced).map(number).collect()
}

fn signatures(table: &ClassTable) -> impl Iterator<Item = [&str; 3]> {
    table.methods.iter().map(|method| {
        let class = &table.classes[method.owner as usize];
        [&*class.name, &method.name, &method.descriptor]
    })
}
