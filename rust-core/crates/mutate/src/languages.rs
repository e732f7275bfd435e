//! Names the main code that is not Java, and so has no mutants.

use super::SkippedFile;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use witness_base::files;
use witness_jvm::project::Project;
use witness_jvm::table::ClassTable;

/// Lists the sources of `project`'s classes that are in other languages, with paths relative to
/// `base`.
pub(crate) fn left_out(table: &ClassTable, project: &Project, base: &Path) -> Vec<SkippedFile> {
    let mut found = BTreeMap::new();
    for class in table.classes.iter().filter(|class| !class.test) {
        let language = match class.source_file.rsplit_once('.') {
            // Kotlin's copies of a library's inlined code name the library's file.
            _ if class.name.contains("$$inlined$") => continue,
            None | Some((_, "java")) => continue,
            Some((_, "kt" | "kts")) => "Kotlin",
            Some((_, "groovy")) => "Groovy",
            Some((_, "scala")) => "Scala",
            Some(_) => "in another language",
        };
        let compiled = PathBuf::from(format!("{}.class", class.name.replace('.', "/")));
        let mut folders = project.class_directories.iter();
        if folders.any(|folder| folder.join(&compiled).exists()) {
            found.insert(compiled.with_file_name(&class.source_file), language);
        }
    }
    let skipped = |(in_package, language): (PathBuf, &str)| SkippedFile {
        file: locate(&in_package, language, project).map_or_else(
            || files::relative(&project.base_directory.join(&in_package), base),
            |path| files::relative(&path, base),
        ),
        reason: format!("it is {language}, and only Java is mutated"),
    };
    found.into_iter().map(skipped).collect()
}

/// Looks for a source file in the source roots, and in a folder such as `kotlin` beside each.
fn locate(in_package: &Path, language: &str, project: &Project) -> Option<PathBuf> {
    let roots = project.source_roots.iter();
    let name = Path::new(in_package.file_name()?);
    roots
        .flat_map(|root| [root.clone(), root.with_file_name(language.to_lowercase())])
        .flat_map(|root| [root.join(in_package), root.join(name)])
        .find(|path| path.is_file())
}
