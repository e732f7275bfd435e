//! Changed files that are not code, and the tests that read them.

use super::code::Code;
use crate::git::real;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use witness_base::source::SourceFile;
use witness_base::{files, names};
use witness_jvm::project::Project;
use witness_probe::reads::{Attribution, Readers, Reads, Use};

pub(super) struct DataFile {
    /// The real path.
    pub path: PathBuf,
    pub is_new: bool,
    /// Whether it has lost or changed a line, so that its readers may reach less than they did.
    pub has_lost: bool,
}

/// Whether the file is documentation or a tool's setting that no source names. A change to only such
/// files runs no test. `path` is relative to the build's root.
pub(super) fn is_inert(path: &str, sources: &[SourceFile]) -> bool {
    const ANYWHERE: &str = "README LICENSE LICENCE NOTICE CHANGELOG CHANGES CONTRIBUTING CODEOWNERS \
        mvnw gradlew Jenkinsfile .git .editorconfig";
    const LOGGING: &str = "logback log4j simplelogger logging.properties";
    let name = names::file_name(path);
    let starts = |starts: &str| starts.split(' ').any(|start| name.starts_with(start));
    let is_in = |folders: &str| {
        path.split('/')
            .any(|part| folders.split(' ').any(|it| it == part))
    };
    let is_prose = !path.contains('/') && (name.ends_with(".md") || name.ends_with(".adoc"));
    let is_apart = starts(ANYWHERE) || is_prose || is_in("docs .github .idea .vscode .mvn .gradle");
    let is_named = || (sources.iter()).any(|source| source.text.contains(&format!("{name}\"")));
    (starts(LOGGING) || is_apart && !is_in("src resources")) && !is_named()
}

impl DataFile {
    pub(super) fn new(path: PathBuf, old: Option<Vec<u8>>) -> Self {
        let has_lost = old.as_ref().is_some_and(|old| {
            let new = files::read_at_most(&path, 16).unwrap_or_default();
            let mut new = lines(&new);
            !path.exists() || !lines(old).all(|line| new.any(|it| it == line))
        });
        Self {
            is_new: old.is_none(),
            has_lost,
            path,
        }
    }

    pub(super) fn name(&self) -> String {
        let name = self.path.file_name().unwrap_or_default();
        name.to_string_lossy().into_owned()
    }

    /// Whether a use of `read` saw this file, or the copy that the build made of it.
    fn is_seen_by(&self, read: &Path, how: Use, class_path: &[PathBuf], build: &Path) -> bool {
        let resource = class_path.iter().find_map(|it| read.strip_prefix(it).ok());
        let is = |path: &Path| match resource {
            Some(name) if name.as_os_str().is_empty() => path.ends_with("resources"),
            Some(name) => path.ends_with(name),
            None => path == read,
        };
        if how == Use::Listing {
            // A folder may have come or gone with the file.
            let has_come_or_gone = self.is_new || !self.path.exists();
            let folders = self.path.ancestors().skip(1);
            let nearest = folders.clone().position(Path::exists).unwrap_or_default();
            return has_come_or_gone && folders.take(nearest + 1).any(is);
        }
        let is_copy = || {
            let content = |path: &Path| files::read_at_most(path, 16).ok();
            read.starts_with(build)
                && read.file_name() == self.path.file_name()
                && (!self.path.exists() || content(read) == content(&self.path))
        };
        is(&self.path) || how == Use::Content && is_copy()
    }
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let all = bytes.split(|byte| b"\r\n".contains(byte));
    all.filter(|line| !line.is_empty())
}

/// Gives the tests that read each of the files.
pub(super) fn readers(
    changed: &[DataFile],
    reads: &Reads,
    attribution: &Attribution,
    code: &Code,
    project: &Project,
) -> Vec<BTreeSet<u32>> {
    let class_path = project.suites().flat_map(|suite| &suite.test_classpath);
    let class_path = Vec::from_iter(class_path.map(|entry| real(entry)));
    let build = real(&project.build_directory);
    let read = reads.files.iter();
    let read = Vec::from_iter(read.map(|((path, how), readers)| (real(path), *how, readers)));
    let may_keep = |class: &str| code.may_keep(class.rsplit(['.', '$']).next().unwrap_or(class));
    let tests = |readers: &Readers| {
        Vec::from_iter((readers.0.iter()).flat_map(|stack| attribution.tests(stack, may_keep)))
    };
    let of_file = |file: &DataFile| {
        let on_disk = read.iter();
        let on_disk =
            on_disk.filter(|(path, how, _)| file.is_seen_by(path, *how, &class_path, &build));
        let in_jars = reads.jar_entries.iter();
        let in_jars = in_jars.filter(|(name, _)| !name.is_empty() && file.path.ends_with(name));
        let all = on_disk.map(|it| it.2).chain(in_jars.map(|it| it.1));
        all.flat_map(tests).collect()
    };
    changed.iter().map(of_file).collect()
}
