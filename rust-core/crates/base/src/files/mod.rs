//! Finding, reading and safely writing files.

mod partial;

use crate::cancel::Cancel;
use crate::error::{FileContext, Result, bail};
pub use partial::is_partial;
use std::fs::File;
use std::io::{BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// Lists the files below `root` with that extension, or all if it is empty, sorted. It follows
/// links, and passes over those that loop.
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

/// The relative path from `base` to `path`, with forward slashes.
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

/// A file of more than `megabytes` is refused unread, with an error of the kind `FileTooLarge`.
pub fn read_at_most(path: &Path, megabytes: u64) -> std::io::Result<Vec<u8>> {
    let file = File::open(path)?;
    if file.metadata()?.len() > megabytes << 20 {
        return Err(too_large(megabytes));
    }
    take_at_most(file, megabytes)
}

/// Does what [`read_at_most`] does for a stream, whose length shows only as it is read.
pub fn take_at_most(source: impl Read, megabytes: u64) -> std::io::Result<Vec<u8>> {
    let (mut bytes, mut source) = (Vec::new(), source.take(megabytes << 20));
    source.read_to_end(&mut bytes)?;
    match source.into_inner().read(&mut [0])? {
        0 => Ok(bytes),
        _ => Err(too_large(megabytes)),
    }
}

fn too_large(megabytes: u64) -> std::io::Error {
    let cause = format!("it holds more than the limit of {megabytes} MB");
    std::io::Error::new(ErrorKind::FileTooLarge, cause)
}

/// Replaces the file in one step, so that a reader or a crash never meets half of it.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    replace(path, |file| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        fill(&mut out)?;
        out.flush()
    })
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, |mut file| file.write_all(bytes))
}

/// Writes a file that is costly to make again. Even a power cut leaves the old file or the new one.
pub fn write_durably(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, |mut file| {
        file.write_all(bytes)?;
        file.sync_all()
    })?;
    // Syncing the folder makes the rename last. Not every system can do it.
    let _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
    Ok(())
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> std::io::Result<()>) -> Result<()> {
    let folder = folder_of(path);
    create_folder(folder)?;
    partial::sweep(folder);
    let partial = partial::create(folder).writing(path)?;
    fill(partial.as_file()).writing(path)?;
    // Unlike `persist`, this replaces a file that a reader has open on Windows.
    std::fs::rename(partial.path(), path).writing(path)
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

/// Checks that a folder can be written, so that a goal fails before its long stages. It leaves
/// nothing behind.
pub fn check_writable(folder: &Path) -> Result<()> {
    match folder.ancestors().find(|above| above.exists()) {
        Some(nearest) if nearest.is_dir() => {
            tempfile::tempfile_in(nearest).map(drop).writing(folder)
        }
        _ => create_folder(folder),
    }
}

fn create_folder(folder: &Path) -> Result<()> {
    let created = std::fs::create_dir_all(folder);
    if created.is_err()
        && let Some(file) = folder.ancestors().find(|path| path.is_file())
    {
        bail!(
            File,
            "Cannot write into {}, because {} is a file. Move or delete it.",
            folder.display(),
            file.display()
        );
    }
    created.writing(folder)
}

/// Keeps other runs out of `folder` for as long as the returned file is open. While another run
/// has the folder, this waits until that run ends or this one is cancelled.
pub fn lock(folder: &Path, cancel: &dyn Cancel) -> Result<File> {
    create_folder(folder)?;
    let path = folder.join("lock");
    let file = File::create(&path).writing(&path)?;
    // An error other than `WouldBlock` means that the file system has no locks.
    let is_taken = || matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock));
    if is_taken() {
        log::info!(
            "Waiting for another WITNESS run to finish in {}",
            folder.display()
        );
        while is_taken() {
            cancel.check_cancelled()?;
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
        assert!(error.message.contains("kept: disk full"));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn threads_that_write_one_file_never_mix() {
        let folder = tempfile::tempdir().unwrap();
        let path = &folder.path().join("shared");
        std::thread::scope(|scope| {
            for byte in 0..4 {
                scope.spawn(move || {
                    for _ in 0..100 {
                        write(path, &[byte; 1 << 14]).unwrap();
                        let read = std::fs::read(path).unwrap();
                        assert_eq!(read, [read[0]; 1 << 14]);
                    }
                });
            }
        });
        assert_eq!(find(folder.path(), "").unwrap(), [path.as_path()]);
    }

    #[test]
    fn a_write_clears_what_a_killed_run_left_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name| folder.path().join(name);
        std::fs::write(at(".killed.witness-partial"), "half").unwrap();
        std::fs::write(at("notes.partial"), "the user's").unwrap();
        write_with(&at("outer"), |out| {
            write_durably(&at("inner"), b"inner").unwrap();
            out.write_all(b"outer")
        })
        .unwrap();
        let names = ["inner", "notes.partial", "outer"];
        assert_eq!(find(folder.path(), "").unwrap(), names.map(at));
        let rights = |name| std::fs::metadata(at(name)).unwrap().permissions();
        assert_eq!(rights("outer"), rights("notes.partial"));
    }

    #[test]
    fn a_stream_may_reach_the_limit_and_not_pass_it() {
        let take = |length| take_at_most(std::io::repeat(1).take(length), 1);
        assert_eq!(take(1 << 20).unwrap().len(), 1 << 20);
        let error = take((1 << 20) + 1).unwrap_err();
        assert_eq!(error.to_string(), "it holds more than the limit of 1 MB");
    }

    #[test]
    fn a_second_run_is_kept_out_until_the_first_ends() {
        let folder = tempfile::tempdir().unwrap();
        let give_up = &|| true;
        let first = lock(folder.path(), give_up).unwrap();
        let kind = lock(folder.path(), give_up).unwrap_err().kind;
        assert_eq!(kind, crate::error::ErrorKind::Cancelled);
        drop(first);
        assert!(lock(folder.path(), give_up).is_ok());
    }
}
