//! Finding, reading and safely writing files.

use crate::error::{FileContext, Result};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// The files below `root` with that extension, or all if it is empty, sorted. Links are followed, and loops passed over.
pub fn find(root: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    if !root.is_dir() {
        return Ok(found);
    }
    for entry in walkdir::WalkDir::new(root)
        .follow_links(true)
        .sort_by_file_name()
    {
        match entry {
            Ok(entry)
                if entry.file_type().is_file()
                    && (extension.is_empty()
                        || entry.path().extension().is_some_and(|e| e == extension)) =>
            {
                found.push(entry.into_path());
            }
            Err(error)
                if error
                    .io_error()
                    .is_some_and(|e| e.kind() != std::io::ErrorKind::NotFound) =>
            {
                return Err(error).reading(root);
            }
            _ => {}
        }
    }
    Ok(found)
}

/// `path` as seen from `base`, with forward slashes.
pub fn relative(path: &Path, base: &Path) -> String {
    let common = base
        .components()
        .zip(path.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = base.components().skip(common).map(|_| "..".into());
    let down = path
        .components()
        .skip(common)
        .map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

/// Replaces the file in one step, so that a reader or a crash never meets half of it.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.partial", std::process::id()));
    let attempt = || -> std::io::Result<()> {
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder)?;
        }
        let mut out = BufWriter::with_capacity(1 << 16, File::create(&partial)?);
        fill(&mut out)?;
        out.flush()?;
        std::fs::rename(&partial, path)
    };
    attempt()
        .inspect_err(|_| drop(std::fs::remove_file(&partial)))
        .writing(path)
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_with(path, |out| out.write_all(bytes))
}

/// Keeps other runs out of `folder` for as long as the returned file is open. While another run
/// has it, this waits for as long as `go_on` allows.
pub fn lock(folder: &Path, go_on: impl Fn() -> Result<()>) -> Result<File> {
    std::fs::create_dir_all(folder).writing(folder)?;
    let path = folder.join("lock");
    let file = File::create(&path).writing(&path)?;
    // Any other error means a file system without locks.
    let is_taken = || matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock));
    if is_taken() {
        log::info!(
            "Waiting for another WITNESS run to finish in {}",
            folder.display()
        );
        while is_taken() {
            go_on()?;
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_outside_the_base_goes_up() {
        assert_eq!(
            relative(Path::new("/a/b/src/X.java"), Path::new("/a/b")),
            "src/X.java"
        );
        assert_eq!(
            relative(Path::new("/a/c/X.java"), Path::new("/a/b")),
            "../c/X.java"
        );
    }

    #[test]
    fn a_failed_write_keeps_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept");
        write(&path, b"old").unwrap();
        let error = write_with(&path, |_| Err(std::io::Error::other("disk full"))).unwrap_err();
        assert!(error.0.contains("kept: disk full"));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_second_run_is_kept_out_until_the_first_ends() {
        let folder = tempfile::tempdir().unwrap();
        let give_up = || Err(crate::error::Error("had to wait".into()));
        let first = lock(folder.path(), give_up).unwrap();
        assert_eq!(lock(folder.path(), give_up).unwrap_err().0, "had to wait");
        drop(first);
        assert!(lock(folder.path(), give_up).is_ok());
    }
}
