//! A module with the text of its sources, which can be brought up to date file by file.

use crate::syntax::{LARGEST_MEGABYTES, Syntax};
use crate::{Settings, Sources};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_base::source::SourceFile;
use witness_jvm::encoding;
use witness_jvm::host::Host;
use witness_jvm::project::Project;

/// A clone shares the texts, so it is cheap.
#[derive(Clone)]
pub struct Module {
    pub project: Project,
    pub settings: Settings,
    pub main: Vec<Source>,
    pub tests: Vec<Source>,
}

#[derive(Clone)]
pub struct Source {
    pub(crate) path: PathBuf,
    /// The path relative to the tested module.
    pub name: String,
    /// The text is `None` if the file is too large to read.
    text: Option<Arc<str>>,
}

impl Module {
    /// A module that has no sources until [`Self::sync`] reads them.
    pub fn new(project: Project, settings: Settings) -> Self {
        Self {
            project,
            settings,
            main: Vec::new(),
            tests: Vec::new(),
        }
    }

    /// Drops the text of a file that has changed, so that the next [`Self::sync`] reads it again.
    pub fn forget(&mut self, path: &Path) {
        let real = path.canonicalize().ok();
        let is_it = |source: &Source| {
            source.path == path || real.is_some() && source.path.canonicalize().ok() == real
        };
        self.main.retain(|source| !is_it(source));
        self.tests.retain(|source| !is_it(source));
    }

    /// Makes these the module's sources, and reads only those that it does not hold yet. `tested`
    /// is the module whose tests run.
    pub fn sync(&mut self, sources: &Sources, tested: &Project, host: &dyn Host) -> Result<()> {
        let held = self.main.iter().chain(&self.tests);
        let mut by_path: FxHashMap<PathBuf, Source> =
            held.map(|it| (it.path.clone(), it.clone())).collect();
        let listed = sources.main.iter().chain(&sources.tests);
        let new: Vec<&PathBuf> = listed.filter(|path| !by_path.contains_key(*path)).collect();
        let read = read_all(&new, &self.project.encoding, tested, host)?;
        by_path.extend(read.into_iter().map(|it| (it.path.clone(), it)));
        let take = |paths: &[PathBuf]| paths.iter().map(|path| by_path[path].clone()).collect();
        (self.main, self.tests) = (take(&sources.main), take(&sources.tests));
        Ok(())
    }

    /// The main sources, then the tests that are not generated.
    pub fn source_files(&self) -> Vec<SourceFile> {
        let file = |source: &Source, is_test| SourceFile {
            path: source.name.clone(),
            text: source.text().to_owned(),
            is_test,
        };
        let is_written = |source: &&Source| !source.path.starts_with(&self.project.build_directory);
        let main = self.main.iter().map(|source| file(source, false));
        let tests = self.tests.iter().filter(is_written);
        main.chain(tests.map(|source| file(source, true))).collect()
    }
}

fn read_all(
    paths: &[&PathBuf],
    encoding: &str,
    tested: &Project,
    host: &dyn Host,
) -> Result<Vec<Source>> {
    let (mut contents, mut too_large) = (Vec::new(), Vec::new());
    for path in paths {
        let read = files::read_at_most(path, LARGEST_MEGABYTES as u64);
        let is_too_large = matches!(&read, Err(e) if e.kind() == std::io::ErrorKind::FileTooLarge);
        too_large.push(is_too_large);
        contents.push(if is_too_large {
            Vec::new()
        } else {
            read.reading(path)?
        });
    }
    let texts = encoding::decode(&contents, encoding, tested, host)?;
    let source = |((path, text), too_large): ((&&PathBuf, String), bool)| Source {
        path: path.to_path_buf(),
        name: files::relative(path, &tested.base_directory),
        text: (!too_large).then(|| text.into()),
    };
    Ok(paths.iter().zip(texts).zip(too_large).map(source).collect())
}

impl Source {
    pub(crate) fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    /// Says which limit on size or nesting the file is past, if any.
    pub(crate) fn excess(&self) -> Option<String> {
        match &self.text {
            None => Some(format!("it is larger than {LARGEST_MEGABYTES} MB")),
            Some(text) => Syntax::too_deep(text),
        }
    }
}
