//! The one error type. Its kind is for programs, and its message is for the user.

use std::path::Path;

/// Why a goal stopped. Java's `WitnessException.Kind` has the same kinds, and the command line
/// takes its exit code from them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ErrorKind {
    /// An option is unknown, or has a value that is not allowed.
    InvalidOption,
    /// Something about the project or the machine must change, such as a JDK that does not start.
    Setup,
    /// A file could not be read or written.
    File,
    /// The module has no sources, no tests or no mutants.
    NothingToAnalyse,
    /// Tests fail with no mutant on.
    TestsFailed,
    /// The results were written, and they miss a threshold.
    GateFailed,
    Cancelled,
    /// WITNESS has a bug.
    Internal,
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub kind: ErrorKind,
    /// The user reads this text as it is, so it names the cause and the remedy.
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    pub fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "The run was cancelled.")
    }

    pub fn internal(cause: impl std::fmt::Display) -> Self {
        let remedy = "Please report it with the build's debug log.";
        let message = format!("WITNESS hit a bug of its own: {cause}. {remedy}");
        Self::new(ErrorKind::Internal, message)
    }
}

/// Returns an [`Error`] of a kind with a formatted message, as in `bail!(Setup, "No {tool}.")`.
#[macro_export]
macro_rules! bail {
    ($kind:ident, $($message:tt)*) => {
        return Err($crate::error::Error::new(
            $crate::error::ErrorKind::$kind,
            format!($($message)*),
        ))
    };
}
pub use bail;

/// Turns the cause of a failed read or write into an [`Error`] that names the file.
pub trait FileContext<T> {
    fn reading(self, path: &Path) -> Result<T>;
    fn writing(self, path: &Path) -> Result<T>;
}

impl<T, E: std::fmt::Display> FileContext<T> for std::result::Result<T, E> {
    fn reading(self, path: &Path) -> Result<T> {
        let remedy = "Check that it exists and is readable.";
        self.map_err(|cause| file_error("read", path, &cause, remedy))
    }

    fn writing(self, path: &Path) -> Result<T> {
        let remedy = "Check that its folder is writable and the disk is not full.";
        self.map_err(|cause| file_error("write", path, &cause, remedy))
    }
}

fn file_error(verb: &str, path: &Path, cause: &dyn std::fmt::Display, remedy: &str) -> Error {
    let message = format!("Cannot {verb} {}: {cause}. {remedy}", path.display());
    Error::new(ErrorKind::File, message)
}
