//! The history is the folder of caches that outlives `clean`. Losing it costs only time, so a file
//! that cannot be read or written causes a warning and no error.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::path::{Path, PathBuf};
use witness_base::files;
use witness_base::store;
use witness_jvm::project::Project;
use xxhash_rust::xxh3::xxh3_64;

pub struct History {
    folder: PathBuf,
}

impl History {
    /// `chosen` is the folder that the `historyDirectory` option names.
    pub fn of(project: &Project, chosen: Option<&Path>) -> Self {
        // Modules may share a folder that the user names, so each gets one of its own inside it.
        let own = format!(
            "module-{:016x}",
            xxh3_64(files::relative(&project.base_directory, &project.root_directory).as_bytes())
        );
        let folder = match chosen.map(|folder| project.base_directory.join(folder)) {
            Some(shared) if project.base_directory == project.root_directory => shared,
            Some(shared) => shared.join(own),
            None => project.base_directory.join(".witness"),
        };
        Self { folder }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Reads the cache of that name. A file that cannot be used is deleted with a warning.
    pub fn load<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let path = self.path(name);
        store::read(&path).unwrap_or_else(|why| {
            log::warn!("The cache {} {why}, so it will be rebuilt.", path.display());
            let _ = std::fs::remove_file(&path);
            None
        })
    }

    /// Writes the cache of that name. A new history folder also gets a `.gitignore`.
    pub fn save(&self, name: &str, value: &impl Serialize) {
        let entries = std::fs::read_dir(&self.folder).into_iter().flatten();
        let is_new = entries
            .flatten()
            .all(|entry| files::is_partial(&entry.path()));
        let ignored = if is_new {
            files::write(&self.path(".gitignore"), b"*\n")
        } else {
            Ok(())
        };
        if let Err(error) = ignored.and_then(|()| store::write(&self.path(name), value)) {
            log::warn!("{error} The results are whole, but the next run cannot build on them.");
        }
    }
}
