//! The one error type. Its text is what the user reads, so it names the cause and the remedy.

use std::path::Path;

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub String);

pub type Result<T> = std::result::Result<T, Error>;

/// Returns an [`Error`] with a formatted message.
macro_rules! bail {
    ($($message:tt)*) => {
        return Err($crate::support::error::Error(format!($($message)*)))
    };
}
pub(crate) use bail;

/// Names the file in an I/O error.
pub trait FileContext<T> {
    fn reading(self, path: &Path) -> Result<T>;
    fn writing(self, path: &Path) -> Result<T>;
}

impl<T, E: std::fmt::Display> FileContext<T> for std::result::Result<T, E> {
    fn reading(self, path: &Path) -> Result<T> {
        let path = path.display();
        self.map_err(|cause| {
            Error(format!(
                "Cannot read {path}: {cause}. Check that it exists and is readable."
            ))
        })
    }

    fn writing(self, path: &Path) -> Result<T> {
        let path = path.display();
        self.map_err(|cause| {
            Error(format!("Cannot write {path}: {cause}. Check that its folder is writable and the disk is not full."))
        })
    }
}
