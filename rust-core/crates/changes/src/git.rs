//! Finds the files that differ from a git revision, and reads them as they were. Submodules are
//! compared with the commits that the revision recorded for them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use witness_base::error::{Result, bail};
use witness_base::files;
use witness_base::source::SourceFile;
use witness_jvm::encoding;
use witness_jvm::host::Host;
use witness_jvm::project::Project;

/// These variables point git at another repository, or change what it lists. A git hook sets some.
const MISLEADING: [&str; 15] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_IMPLICIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_NAMESPACE",
    "GIT_PREFIX",
    "GIT_CEILING_DIRECTORIES",
    "GIT_SHALLOW_FILE",
    "GIT_GRAFT_FILE",
    "GIT_LITERAL_PATHSPECS",
    "GIT_GLOB_PATHSPECS",
    "GIT_NOGLOB_PATHSPECS",
    "GIT_ICASE_PATHSPECS",
];

/// The mode that git gives to a submodule.
const SUBMODULE: &str = "160000";

/// The files that differ from where this branch left a revision, so that what others have added
/// there since does not count. If the clone lacks that much history, the revision itself is used.
#[derive(Default)]
pub(crate) struct Difference {
    /// By each file's real path, the repository and the blob that hold its old content, if it had any.
    files: BTreeMap<PathBuf, Option<(PathBuf, String)>>,
    /// The folders that were submodules, and whose old files can no longer be read.
    pub(crate) lost_submodules: Vec<PathBuf>,
}

/// Returns `current` as it was at `revision`. The files belong to `projects`, and their paths are
/// relative to the first of those.
pub fn sources_at(
    revision: &str,
    current: &[SourceFile],
    projects: &[&Project],
    host: &dyn Host,
) -> Result<Vec<SourceFile>> {
    Difference::since(revision, projects)?.old_sources(current, projects, host)
}

impl Difference {
    pub(crate) fn since(revision: &str, projects: &[&Project]) -> Result<Self> {
        let folder = &projects[0].base_directory;
        let Some(top) = git(folder, &["rev-parse", "--show-toplevel"])? else {
            bail!(
                Setup,
                "The since option needs git, and {} is in no repository that git will read. Run it in a clone, or leave since out.",
                folder.display()
            );
        };
        let top = real(Path::new(top.trim_end_matches(['\r', '\n'])));
        let commit = resolve(revision, folder)?;
        let base = git(folder, &["merge-base", &commit, "HEAD"])?
            .map_or(commit, |base| base.trim().to_owned());
        let roots = projects.iter().flat_map(|it| &it.source_roots);
        let roots = roots.chain(&projects[0].test_source_roots);
        let mut difference = Self::default();
        difference.add(&top, Some(&base), &Vec::from_iter(roots.map(|it| real(it))))?;
        Ok(difference)
    }

    /// Adds the changes of one repository and of those inside it. Without a `base`, all its files are
    /// new. `roots` are the source folders.
    fn add(&mut self, top: &Path, base: Option<&str>, roots: &[PathBuf]) -> Result<()> {
        let mut inner = BTreeMap::new();
        for entry in list(top, &["ls-files", "-z", "--stage"])? {
            let (details, name) = entry.split_once('\t').unwrap_or_default();
            if details.starts_with(SUBMODULE) {
                inner.insert(name.to_owned(), None);
            } else if base.is_none() {
                self.files.entry(top.join(name)).or_default();
            }
        }
        for name in list(top, &["ls-files", "-z", "--others", "--exclude-standard"])? {
            // git names only the folder of a repository that it does not track.
            match name.strip_suffix('/') {
                Some(folder) => _ = inner.insert(folder.to_owned(), None),
                None => _ = self.files.entry(top.join(name)).or_default(),
            }
        }
        if let Some(base) = base {
            let mut blobs = BTreeMap::new();
            let tree = list(top, &["ls-tree", "-z", "-r", base])?;
            for (details, name) in tree.iter().filter_map(|entry| entry.split_once('\t')) {
                let object = details.rsplit(' ').next().unwrap_or_default();
                if details.starts_with(SUBMODULE) {
                    inner.insert(name.to_owned(), Some(object.to_owned()));
                } else {
                    blobs.insert(name, object);
                }
            }
            let options = [
                "--name-only",
                "-z",
                "--no-renames",
                "--ignore-submodules=all",
            ];
            for name in list(top, &[&["diff"], &options[..], &[base, "--"]].concat())? {
                let blob = blobs.get(&*name).map(|it| (top.into(), it.to_string()));
                self.files.insert(top.join(name), blob);
            }
        }
        for (name, base) in inner {
            self.add_submodule(&top.join(name), base, roots)?;
        }
        Ok(())
    }

    /// `base` is the commit that the outer repository recorded for it.
    fn add_submodule(&mut self, top: &Path, base: Option<String>, roots: &[PathBuf]) -> Result<()> {
        if !top.join(".git").exists() {
            // A submodule that was never checked out is an empty folder.
            let is_empty = std::fs::read_dir(top).is_ok_and(|mut all| all.next().is_none());
            (self.lost_submodules).extend(base.filter(|_| !is_empty).map(|_| top.to_owned()));
            return Ok(());
        }
        match base {
            Some(base) if git(top, &["cat-file", "-e", &base])?.is_some() => {
                self.add(top, Some(&base), roots)
            }
            Some(base) if roots.iter().any(|root| overlap(root, top)) => bail!(
                Setup,
                "The submodule {} lacks the commit {base} that since must compare it with. Fetch it, as with 'git submodule foreach --recursive git fetch --unshallow'.",
                top.display()
            ),
            _ => self.add(top, None, roots),
        }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.keys()
    }

    /// The content that a changed file had, or `None` if it is new.
    pub(crate) fn old_content(&self, path: &Path) -> Result<Option<Vec<u8>>> {
        let Some(Some((top, blob))) = self.files.get(path) else {
            return Ok(None);
        };
        match git_bytes(top, &["cat-file", "blob", blob])? {
            None => bail!(
                Setup,
                "git could not read the old content of {}. Run 'git fetch', or clone without a filter.",
                path.display()
            ),
            content => Ok(content),
        }
    }

    /// See [`sources_at`].
    pub(crate) fn old_sources(
        &self,
        current: &[SourceFile],
        projects: &[&Project],
        host: &dyn Host,
    ) -> Result<Vec<SourceFile>> {
        let project = projects[0];
        // git knows a file by its real path, whatever links the build reaches it through.
        let mut old: BTreeMap<PathBuf, SourceFile> = current
            .iter()
            .rev()
            .map(|file| (real(&project.resolve(&file.path)), file.clone()))
            .collect();
        let mut restored: BTreeMap<&str, (Vec<SourceFile>, Vec<Vec<u8>>)> = BTreeMap::new();
        let is_java = |path: &&PathBuf| path.extension().is_some_and(|kind| kind == "java");
        for path in self.paths().filter(is_java) {
            let is_in = |roots: &[PathBuf]| roots.iter().any(|root| path.starts_with(real(root)));
            let file = match old.remove(path) {
                Some(file) => file,
                None if path.exists() => continue,
                // A file that is gone from anywhere in the repository may have moved here.
                None => SourceFile {
                    path: files::relative(path, &real(&project.base_directory)),
                    text: String::new(),
                    is_test: is_in(&project.test_source_roots),
                },
            };
            if let Some(bytes) = self.old_content(path)? {
                let owner = projects.iter().find(|other| is_in(&other.source_roots));
                let (files, contents) = restored
                    .entry(&owner.unwrap_or(&project).encoding)
                    .or_default();
                files.push(file);
                contents.push(bytes);
            }
        }
        let mut old: Vec<SourceFile> = old.into_values().collect();
        for (encoding, (files, contents)) in restored {
            let texts = encoding::decode(&contents, encoding, project, host)?;
            old.extend(
                files
                    .into_iter()
                    .zip(texts)
                    .map(|(file, text)| SourceFile { text, ..file }),
            );
        }
        old.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(old)
    }
}

/// Whether one of the two folders holds the other.
pub(crate) fn overlap(one: &Path, other: &Path) -> bool {
    one.starts_with(other) || other.starts_with(one)
}

fn list(top: &Path, arguments: &[&str]) -> Result<Vec<String>> {
    let Some(output) = git(top, arguments)? else {
        bail!(
            Setup,
            "git could not list the changes in {}. Run 'git status' there to see why.",
            top.display()
        );
    };
    Ok(output.split_terminator('\0').map(str::to_owned).collect())
}

/// The path without links. Its end need not exist.
pub(crate) fn real(path: &Path) -> PathBuf {
    (path.canonicalize()).unwrap_or_else(|_| match path.parent().zip(path.file_name()) {
        Some((parent, name)) => real(parent).join(name),
        None => path.to_owned(),
    })
}

/// Returns the hash of the commit that `revision` names.
fn resolve(revision: &str, folder: &Path) -> Result<String> {
    if let Some(commit) = git(
        folder,
        &[
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            &format!("{revision}^{{commit}}"),
        ],
    )? {
        return Ok(commit.trim().to_owned());
    }
    if git(folder, &["rev-parse", "--is-shallow-repository"])?
        .is_some_and(|answer| answer.trim() == "true")
    {
        bail!(
            Setup,
            "This shallow clone lacks the revision '{revision}' that since names. Fetch it, as with 'git fetch --unshallow', or clone with the full history."
        );
    }
    bail!(
        Setup,
        "git does not know the revision '{revision}' that since names. Check its spelling, or run 'git fetch'."
    );
}

/// Runs git and returns its output, or `None` if git ran and failed.
fn git(folder: &Path, arguments: &[&str]) -> Result<Option<String>> {
    Ok(git_bytes(folder, arguments)?.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
}

fn git_bytes(folder: &Path, arguments: &[&str]) -> Result<Option<Vec<u8>>> {
    let mut command = Command::new("git");
    for name in MISLEADING {
        command.env_remove(name);
    }
    // Without this setting, a file would differ if only its time had changed.
    let output = command
        .args(["--no-optional-locks", "-c", "diff.autoRefreshIndex=true"])
        .args(arguments)
        .current_dir(folder)
        .output();
    let output = output.or_else(|cause| {
bail!(Setup, "The since option needs git, which could not run ({cause}). Install git, or leave since out.")
})?;
    if !output.status.success() {
        log::debug!(
            "git {arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
    Ok(output.status.success().then_some(output.stdout))
}
