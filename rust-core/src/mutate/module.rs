//! A module with its sources read, as the steps of mutation take it.

use super::Sources;
use crate::describe::encoding;
use crate::describe::host::Host;
use crate::describe::options::Options;
use crate::describe::project::Project;
use crate::describe::source::SourceFile;
use crate::mutate::syntax::{LARGEST_MEGABYTES, Syntax};
use crate::support::error::{FileContext, Result};
use crate::support::files;
use std::path::PathBuf;

pub struct Module<'a> {
    pub project: &'a Project,
    pub options: &'a Options,
    pub main: Vec<Source>,
    pub tests: Vec<Source>,
}

pub struct Source {
    pub path: PathBuf,
    /// Relative to the module whose tests run.
    pub name: String,
    /// `None` if the file is too large to read.
    text: Option<String>,
}

impl<'a> Module<'a> {
    /// `home` is the module whose tests run.
    pub fn read(
        sources: &Sources,
        project: &'a Project,
        options: &'a Options,
        home: &Project,
        host: &dyn Host,
    ) -> Result<Self> {
        let paths: Vec<&PathBuf> = sources.main.iter().chain(&sources.tests).collect();
        let (mut contents, mut fits) = (Vec::new(), Vec::new());
        for path in &paths {
            let is_small = path.metadata().reading(path)?.len() <= (LARGEST_MEGABYTES as u64) << 20;
            fits.push(is_small);
            contents.push(if is_small {
                std::fs::read(path).reading(path)?
            } else {
                Vec::new()
            });
        }
        let texts = encoding::decode(&contents, &project.encoding, home, host)?;
        let mut main: Vec<Source> = paths
            .into_iter()
            .zip(texts)
            .zip(fits)
            .map(|((path, text), fits)| Source {
                path: path.clone(),
                name: files::relative(path, &home.base_directory),
                text: fits.then_some(text),
            })
            .collect();
        Ok(Self {
            project,
            options,
            tests: main.split_off(sources.main.len()),
            main,
        })
    }

    /// The main sources, then the tests that are not generated.
    pub fn source_files(&self) -> Vec<SourceFile> {
        let file = |source: &Source, is_test| SourceFile {
            path: source.name.clone(),
            text: source.text().to_owned(),
            is_test,
        };
        let written_tests = self
            .tests
            .iter()
            .filter(|source| !source.path.starts_with(&self.project.build_directory));
        self.main
            .iter()
            .map(|source| file(source, false))
            .chain(written_tests.map(|source| file(source, true)))
            .collect()
    }
}

impl Source {
    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    /// The limit that the file is past, if any.
    pub fn excess(&self) -> Option<String> {
        match &self.text {
            None => Some(format!("it is larger than {LARGEST_MEGABYTES} MB")),
            Some(text) => Syntax::too_deep(text),
        }
    }
}
