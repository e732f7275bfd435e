//! Hashes of what a run depends on. They cover contents and not paths, so that the history can
//! move to another checkout.

use crate::noted;
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_jvm::project::Project;
use witness_probe::Analysis;
use witness_results::history::History;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// The JVM reads these variables itself, before any hook could note that.
const JVM_VARIABLES: [&str; 10] = [
    "TZ",
    "LANG",
    "LC_ALL",
    "LC_CTYPE",
    "LC_MESSAGES",
    "JAVA_TOOL_OPTIONS",
    "JDK_JAVA_OPTIONS",
    "_JAVA_OPTIONS",
    "LD_LIBRARY_PATH",
    "LD_PRELOAD",
];

/// The JVM reads the properties whose names start like this as it starts.
const JVM_PROPERTIES: [&str; 12] = [
    "java.", "jdk.", "sun.", "com.sun.", "user.", "file.", "os.", "line.", "path.", "native.",
    "stdout.", "stderr.",
];

/// Hashes what counts for every test of every suite: the class path without the module's own classes,
/// the test JDK, and the settings that the JVM reads itself. What tests read is in [`crate::noted`].
pub(crate) fn environment(project: &Project) -> Result<u64> {
    let is_own = |entry: &PathBuf| {
        project.class_directories.contains(entry) || project.test_class_directories.contains(entry)
    };
    let mut text = String::new();
    for suite in project.suites() {
        let contents = (suite.engine_classpath.par_iter())
            .chain(&suite.test_classpath)
            .map(|entry| hash_contents(entry, is_own(entry)))
            .collect::<Result<Vec<u64>>>()?;
        let java = suite.test_java.canonicalize().ok();
        let release = java.and_then(|java| {
            std::fs::read_to_string(java.parent()?.parent()?.join("release")).ok()
        });
        let mut arguments = Vec::from_iter(&suite.jvm_arguments);
        arguments.retain(|argument| noted::property_of(argument).is_none());
        let mut properties = noted::properties(suite);
        properties.retain(|name, _| JVM_PROPERTIES.iter().any(|start| name.starts_with(start)));
        let variables = noted::variables(suite);
        let variables = JVM_VARIABLES.map(|name| variables.get(name));
        let (folder, parameters) = (&suite.working_directory, &suite.platform_parameters);
        text += &format!(
            "{contents:?} {release:?} {arguments:?} {properties:?} {variables:?} {folder:?} {parameters:?}"
        );
    }
    Ok(hash_text(&text, project))
}

/// Hashes all that the results of `verify` follow from: the [`environment`], the classes, the sources,
/// the model, the build's description and the options. Only what the tests read is left out.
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
    let described = serde_json::to_string(&without_settings(project));
    let described = described.expect("a project came as JSON");
    let text = format!("{environment} {contents:?} {described} {options}");
    Ok(hash_text(&text, project))
}

/// What reusing the outcomes of earlier runs needs to know. The history learns what the tests read.
pub(crate) fn for_reuse(
    environment: u64,
    analysis: &Analysis,
    project: &Project,
    history: &History,
) -> witness_verify::Inputs {
    let reads = &analysis.probed.reads;
    witness_verify::Inputs {
        environment: environment ^ noted::renew(reads, project, history),
        sources: witness_changes::method_digests(&analysis.sources, &analysis.mutation.table),
        reflected: reads.classes.clone(),
    }
}

/// The description, less the settings that count only if something reads them.
fn without_settings(project: &Project) -> Project {
    Project {
        more_suites: project.more_suites.iter().map(without_settings).collect(),
        build_command: Vec::new(),
        jvm_arguments: Vec::new(),
        system_properties: Default::default(),
        environment: Default::default(),
        removed_environment: Vec::new(),
        ..project.clone()
    }
}

pub(crate) fn hash_text(text: &str, project: &Project) -> u64 {
    let text = text.replace(&*project.root_directory.to_string_lossy(), "");
    xxh3_64(format!("{} {text}", env!("CARGO_PKG_VERSION")).as_bytes())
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
