//! The Java files of a module.

use crate::error::Result;
use crate::files;
use crate::patterns::Patterns;
use crate::project::Project;
use crate::syntax::{Syntax, parts};
use std::path::PathBuf;

pub struct Sources {
    /// Without generated code, which is whatever lies in the build directory.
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
            found.dedup();
            Ok(found)
        };
        let mut main = list(&project.source_roots)?;
        let includes = Patterns::ant("the compiler's includes", &project.source_includes)?;
        let excludes = Patterns::ant("the compiler's excludes", &project.source_excludes)?;
        let is_compiled = |path: &PathBuf| {
            let root = project
                .source_roots
                .iter()
                .find(|root| path.starts_with(root))
                .unwrap_or(&project.base_directory);
            let name = files::relative(&path.with_extension("class"), root);
            (includes.is_empty() || includes.matches(&name)) && !excludes.matches(&name)
        };
        main.retain(|path| !path.starts_with(&project.build_directory) && is_compiled(path));
        Ok(Self {
            main,
            tests: list(&project.test_source_roots)?,
        })
    }
}

/// Whether a comment at the top of the file says that a tool wrote it.
pub fn is_generated(syntax: &Syntax) -> bool {
    let header = &syntax.text[..parts(syntax.root())
        .next()
        .map_or(0, |first| first.start_byte())];
    let header = header.to_lowercase();
    header.contains("@generated") || header.contains("generated") && header.contains("do not edit")
}
