//! A temporary copy of the build's root directory, without what builds have left in it.

use crate::process::Sweeper;
use std::path::{Path, PathBuf};
use tempfile::TempDir;
use witness_base::cancel::Cancel;
use witness_base::error::{FileContext, Result, bail};
use witness_jvm::project::Project;

const CACHES: [&str; 2] = [".witness", ".gradle"];
/// Each build file, and the folder beside it that its tool writes to.
const OUTPUTS: [(&str, &str); 5] = [
    ("pom.xml", "target"),
    ("build.gradle", "build"),
    ("build.gradle.kts", "build"),
    ("settings.gradle", "build"),
    ("settings.gradle.kts", "build"),
];

/// Dropping the copy deletes it.
pub(crate) struct ProjectCopy {
    /// The copy has the original's name, from which Gradle may name the project.
    pub root: PathBuf,
    original: PathBuf,
    /// The module's own outputs, by their paths in the original.
    outputs: Vec<PathBuf>,
    _folder: TempDir,
    _sweeper: Sweeper,
}

impl ProjectCopy {
    pub(crate) fn of(project: &Project, history: &Path, cancel: &dyn Cancel) -> Result<Self> {
        let (original, temporary) = (&project.root_directory, std::env::temp_dir());
        let real = original.canonicalize().reading(original)?;
        let mut builder = tempfile::Builder::new();
        builder.prefix("witness-cross-check-");
        // The build's own reports may list its settings, so only this user may read the copy.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.tempdir_in(&temporary).writing(&temporary)?;
        if (folder.path().canonicalize()).is_ok_and(|it| it.starts_with(&real)) {
            bail!(
                Setup,
                "crossCheck copies the project to {}, which is inside the project. Set TMPDIR to a folder outside it.",
                temporary.display()
            );
        }
        let name = original.file_name().unwrap_or("project".as_ref());
        let copy = Self {
            root: folder.path().join(name),
            original: original.clone(),
            outputs: outputs(project),
            _sweeper: Sweeper::of(folder.path()),
            _folder: folder,
        };
        let ours = [history, &project.reports_directory, &project.work_directory];
        let is_left_out = |path: &Path| {
            copy.outputs.iter().any(|output| output == path)
                || ours.contains(&path) && !holds_sources(path, project)
                || is_usual_output(path)
        };
        let entries = walkdir::WalkDir::new(original).follow_links(!cfg!(unix));
        for entry in
            (entries.into_iter()).filter_entry(|it| it.depth() == 0 || !is_left_out(it.path()))
        {
            cancel.check_cancelled()?;
            let entry = entry.reading(original)?;
            let (from, kind) = (entry.path(), entry.file_type());
            let to = copy.twin(from).expect("the walk stays below its start");
            if kind.is_dir() || entry.depth() == 0 {
                std::fs::create_dir(&to).writing(&to)?;
            } else if kind.is_file() {
                copy_file(from, &to).reading(from)?;
            }
            #[cfg(unix)]
            if kind.is_symlink()
                && entry.depth() > 0
                && let Ok(target) = from.canonicalize()
            {
                let inside = target.strip_prefix(&real).map(|it| copy.root.join(it));
                std::os::unix::fs::symlink(inside.unwrap_or(target.clone()), &to).writing(&to)?;
            }
        }
        Ok(copy)
    }

    fn twin(&self, path: &Path) -> Option<PathBuf> {
        Some(self.root.join(path.strip_prefix(&self.original).ok()?))
    }

    /// The copy of a file or folder of the original, if there is one. A link that leads out of the
    /// copy does not count, so that nothing of the user's is ever changed.
    pub(crate) fn existing(&self, path: &Path) -> Option<PathBuf> {
        let real = self.twin(path)?.canonicalize().ok()?;
        let root = self.root.canonicalize().ok()?;
        real.starts_with(root).then_some(real)
    }

    /// Deletes the module's classes and reports, so that no build takes any from the one before.
    pub(crate) fn delete_outputs(&self) -> Result<()> {
        for output in self.outputs.iter().filter_map(|it| self.existing(it)) {
            std::fs::remove_dir_all(&output).writing(&output)?;
        }
        Ok(())
    }
}

fn outputs(project: &Project) -> Vec<PathBuf> {
    let folders = project.suites().flat_map(|suite| {
        let classes = suite.class_directories.iter();
        (classes.chain(&suite.test_class_directories)).chain(&suite.test_report_directories)
    });
    let folders = std::iter::once(&project.build_directory).chain(folders);
    let outputs = folders.filter(|folder| !holds_sources(folder, project));
    outputs.cloned().collect()
}

/// Whether the folder holds the module, or sources of it that are not generated.
fn holds_sources(folder: &Path, project: &Project) -> bool {
    let roots = (project.source_roots.iter()).chain(&project.test_source_roots);
    let written = roots.filter(|root| !root.starts_with(&project.build_directory));
    (written.chain([&project.base_directory])).any(|kept| kept.starts_with(folder))
}

/// Whether this is a cache, or the output of any module that keeps to its build tool's layout.
fn is_usual_output(path: &Path) -> bool {
    let is_output = |(file, folder): &(&str, &str)| {
        let is_module = || OUTPUTS.iter().any(|(file, _)| path.join(file).exists());
        path.ends_with(folder)
            && path.is_dir()
            && path.with_file_name(file).exists()
            && !is_module()
    };
    CACHES.iter().any(|cache| path.ends_with(cache)) || OUTPUTS.iter().any(is_output)
}

/// Some version control systems keep sources read-only, and the copy must take mutants.
fn copy_file(from: &Path, to: &Path) -> std::io::Result<()> {
    std::fs::copy(from, to)?;
    let mut rights = std::fs::metadata(to)?.permissions();
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        rights.set_mode(rights.mode() | 0o200);
    }
    #[cfg(not(unix))]
    rights.set_readonly(false);
    std::fs::set_permissions(to, rights)
}
