//! The sources as they were at a git revision. Nothing in the repository is written to.

use crate::error::{Error, Result, bail};
use crate::files;
use crate::project::Project;
use crate::results::SourceFile;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

/// `current` as it was where this branch left `revision`, so that what others have added there
/// since does not count. Without that much history, as it was at the revision itself.
pub fn sources_at(
    revision: &str,
    current: &[SourceFile],
    project: &Project,
) -> Result<Vec<SourceFile>> {
    let folder = &project.base_directory;
    let Some(prefix) = git(folder, &["rev-parse", "--show-prefix"])? else {
        bail!(
            "The since option needs git, and {} is in no repository that git will read. Run it in a clone, or leave since out.",
            folder.display()
        );
    };
    let commit = resolve(revision, folder)?;
    let base = git(folder, &["merge-base", &commit, "HEAD"])?
        .map_or(commit, |base| base.trim().to_owned());

    let list = |arguments: &[&str]| -> Result<Vec<String>> {
        let output = git(folder, &[arguments, &["--", ":/*.java"]].concat())?;
        let output = output.ok_or_else(|| {
            Error(format!(
                "git could not compare the sources with {revision}. Run 'git status' to see why."
            ))
        })?;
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

    let mut old: BTreeMap<String, SourceFile> = current
        .iter()
        .map(|file| (file.path.clone(), file.clone()))
        .collect();
    for name in changed {
        let path = files::relative(Path::new(&name), Path::new(prefix.trim_end_matches('\n')));
        let now = old.remove(&path);
        // A file that is gone from anywhere in the repository may have moved here.
        if now.is_some() || !folder.join(&path).exists() {
            let is_test = project
                .test_source_roots
                .iter()
                .any(|root| folder.join(&path).starts_with(root));
            let text = git(folder, &["cat-file", "blob", &format!("{base}:{name}")])?;
            old.extend(text.map(|text| {
                (
                    path.clone(),
                    SourceFile {
                        path,
                        text,
                        is_test,
                    },
                )
            }));
        }
    }
    Ok(old.into_values().collect())
}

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
            "This shallow clone lacks the revision '{revision}' that since names. Fetch it, as with 'git fetch --unshallow', or clone with the full history."
        );
    }
    bail!(
        "git does not know the revision '{revision}' that since names. Check its spelling, or run 'git fetch'."
    );
}

/// `None` if git ran and refused.
fn git(folder: &Path, arguments: &[&str]) -> Result<Option<String>> {
    let output = Command::new("git")
        .arg("--no-optional-locks")
        .args(arguments)
        .current_dir(folder)
        .output();
    let output = output.map_err(|cause| Error(format!("The since option needs git, which could not run ({cause}). Install git, or leave since out.")))?;
    if !output.status.success() {
        log::debug!(
            "git {arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
    Ok(output
        .status
        .success()
        .then(|| String::from_utf8_lossy(&output.stdout).into_owned()))
}
