//! Reads the sources as they were at a git revision, without writing to the repository.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use witness_base::error::{Result, bail};
use witness_base::files;
use witness_base::source::SourceFile;
use witness_jvm::encoding;
use witness_jvm::host::Host;
use witness_jvm::project::Project;

/// Returns `current` as it was where this branch left `revision`, so that what others have added
/// there since does not count. If the clone lacks that much history, the revision itself is used.
/// The files belong to `projects`, and their paths are relative to the first of those.
pub fn sources_at(
    revision: &str,
    current: &[SourceFile],
    projects: &[&Project],
    host: &dyn Host,
) -> Result<Vec<SourceFile>> {
    let project = projects[0];
    let folder = &project.base_directory;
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

    let list = |arguments: &[&str]| -> Result<Vec<String>> {
        let Some(output) = git(folder, &[arguments, &["--", ":/*.java"]].concat())? else {
            bail!(
                Setup,
                "git could not compare the sources with {revision}. Run 'git status' to see why."
            );
        };
        Ok(output.split_terminator('\0').map(str::to_owned).collect())
    };
    let mut changed = list(&[
        "diff",
        "--name-only",
        "-z",
        "--no-renames",
        "--no-relative",
        &base,
    ])?;
    changed.extend(list(&[
        "ls-files",
        "-z",
        "--others",
        "--exclude-standard",
        "--full-name",
    ])?);

    // git knows a file by its real path, whatever links the build reaches it through.
    let mut old: BTreeMap<PathBuf, SourceFile> = current
        .iter()
        .rev()
        .map(|file| (real(&project.resolve(&file.path)), file.clone()))
        .collect();
    let mut restored: BTreeMap<&str, (Vec<SourceFile>, Vec<Vec<u8>>)> = BTreeMap::new();
    for name in changed {
        let path = top.join(&name);
        let is_in = |roots: &[PathBuf]| roots.iter().any(|root| path.starts_with(real(root)));
        let file = match old.remove(&path) {
            Some(file) => file,
            None if path.exists() => continue,
            // A file that is gone from anywhere in the repository may have moved here.
            None => SourceFile {
                path: files::relative(&path, &real(folder)),
                text: String::new(),
                is_test: is_in(&project.test_source_roots),
            },
        };
        if let Some(bytes) = git_bytes(folder, &["cat-file", "blob", &format!("{base}:{name}")])? {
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

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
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
    let output = Command::new("git")
        .arg("--no-optional-locks")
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
