//! Lists the Java files of a module.

use crate::syntax::{Syntax, parts};
use std::collections::BTreeMap;
use std::path::PathBuf;
use witness_base::error::Result;
use witness_base::files;
use witness_jvm::project::Project;

pub struct Sources {
    /// Generated code, which is whatever lies in the build directory, is not among the main
    /// sources.
    pub main: Vec<PathBuf>,
    pub tests: Vec<PathBuf>,
}

impl Sources {
    pub fn find(project: &Project) -> Result<Self> {
        let list = |roots: &[PathBuf]| -> Result<Vec<PathBuf>> {
            let mut found = Vec::new();
            for root in roots {
                found.extend(files::find(root, "java")?);
            }
            found.retain(|path| {
                !path.ends_with("module-info.java") && !path.ends_with("package-info.java")
            });
            found.sort();
            Ok(found)
        };
        let mut main = list(&project.source_roots)?;
        let is_compiled = |path: &PathBuf| !project.excluded_sources.contains(path);
        main.retain(|path| !path.starts_with(&project.build_directory) && is_compiled(path));
        Ok(Self {
            main: once_each(main),
            tests: once_each(list(&project.test_source_roots)?),
        })
    }
}

/// Of the paths that lead to one file, keeps the one with the fewest links in it.
fn once_each(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let links = |path: &PathBuf| path.ancestors().filter(|part| part.is_symlink()).count();
    let mut by_file: BTreeMap<PathBuf, PathBuf> = BTreeMap::new();
    for path in paths {
        by_file
            .entry(path.canonicalize().unwrap_or_else(|_| path.clone()))
            .and_modify(|kept| {
                if links(&path) < links(kept) {
                    kept.clone_from(&path);
                }
            })
            .or_insert(path);
    }
    let mut kept: Vec<PathBuf> = by_file.into_values().collect();
    kept.sort();
    kept
}

/// Whether a comment at the top of the file says that a tool wrote it.
pub(crate) fn is_generated(syntax: &Syntax) -> bool {
    let header = &syntax.text[..parts(syntax.root())
        .next()
        .map_or(0, |first| first.start_byte())];
    let header = header.to_lowercase();
    header.contains("@generated") || header.contains("generated") && header.contains("do not edit")
}
