//! A file that is being written beside the one that it will replace. Its writer holds a lock on it,
//! so one without a lock was left by a run that was killed.

use std::fs::File;
use std::io::Result;
use std::path::Path;
use tempfile::NamedTempFile;

const SUFFIX: &str = ".witness-partial";

pub fn is_partial(path: &Path) -> bool {
    let name = path.as_os_str().as_encoded_bytes();
    name.ends_with(SUFFIX.as_bytes())
}

/// Creates and locks a partial file. Its name is random, because threads share a process id and so
/// can containers.
pub(super) fn create(folder: &Path) -> Result<NamedTempFile> {
    loop {
        // The builder's own way to create a file would hide it from other users.
        let partial = tempfile::Builder::new()
            .prefix(".")
            .suffix(SUFFIX)
            .make_in(folder, |path| File::create_new(path))?;
        // Another run may have swept the file away before it was locked. An error from `lock` means
        // that the file system has no locks.
        if partial.as_file().lock().is_err() || partial.path().exists() {
            return Ok(partial);
        }
    }
}

/// Deletes the folder's partial files that nobody is writing.
pub(super) fn sweep(folder: &Path) {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let paths = entries.map(|entry| entry.path());
    for path in paths.filter(|path| is_partial(path) && path.is_file()) {
        if let Ok(file) = File::options().write(true).open(&path)
            && file.try_lock().is_ok()
        {
            let _ = std::fs::remove_file(&path);
        }
    }
}
