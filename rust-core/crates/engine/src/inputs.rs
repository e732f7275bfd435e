//! Hashes of what a run depends on. They cover contents and not paths, so that the history can
//! move to another checkout.

use rayon::prelude::*;
use std::path::{Path, PathBuf};
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_jvm::project::Project;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// Hashes the class path without the module's own classes, the test JDK and the JVM's settings.
pub(crate) fn environment(project: &Project) -> Result<u64> {
    let is_own = |entry: &PathBuf| {
        project.class_directories.contains(entry) || project.test_class_directories.contains(entry)
    };
    let contents = (project.engine_classpath.par_iter())
        .chain(&project.test_classpath)
        .map(|entry| hash_contents(entry, is_own(entry)))
        .collect::<Result<Vec<u64>>>()?;
    let settings = (
        &project.jvm_arguments,
        &project.system_properties,
        &project.environment,
        &project.platform_parameters,
    );
    Ok(hash_text(&format!("{contents:?} {settings:?}"), project))
}

/// Hashes all that the results of `verify` follow from: the [`environment`], the classes, the sources,
/// the model, the build's description and the options.
pub(crate) fn everything(
    environment: u64,
    project: &Project,
    model: Option<PathBuf>,
    options: &str,
) -> Result<u64> {
    let entries = [
        &project.class_directories[..],
        &project.test_class_directories,
        &project.source_roots,
        &project.test_source_roots,
        model.as_slice(),
    ];
    let contents = entries
        .concat()
        .par_iter()
        .map(|entry| hash_contents(entry, false))
        .collect::<Result<Vec<u64>>>()?;
    let described = serde_json::to_string(project).expect("a project came as JSON");
    let text = format!("{environment} {contents:?} {described} {options}");
    Ok(hash_text(&text, project))
}

fn hash_text(text: &str, project: &Project) -> u64 {
    let java = project.test_java.canonicalize().ok();
    let release = java
        .and_then(|java| std::fs::read_to_string(java.parent()?.parent()?.join("release")).ok());
    let text = text.replace(&*project.root_directory.to_string_lossy(), "");
    xxh3_64(format!("{} {release:?} {text}", env!("CARGO_PKG_VERSION")).as_bytes())
}

fn hash_contents(entry: &Path, without_classes: bool) -> Result<u64> {
    let mut paths = if entry.is_file() {
        vec![entry.to_owned()]
    } else {
        files::find(entry, "")?
    };
    paths.retain(|path| !without_classes || path.extension().is_none_or(|kind| kind != "class"));
    paths.iter().try_fold(0u64, |sum, path| {
        let name = xxh3_64(files::relative(path, entry).as_bytes());
        let hash = xxh3_64_with_seed(&std::fs::read(path).reading(path)?, name);
        Ok(sum.wrapping_add(hash))
    })
}
