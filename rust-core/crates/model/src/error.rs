//! What can go wrong in training, opening or using a model.

/// Each message gives the cause. The caller adds the file's name and the remedy.
#[derive(Debug, thiserror::Error)]
pub enum ModelError {
    /// The bytes are not an intact model file.
    #[error("the model is damaged: {0}")]
    Damaged(String),
    /// The file exceeds one of the limits in `docs/internals/model.md`.
    #[error("the model is too large: {0}")]
    TooLarge(String),
    #[error("its file cannot be read ({0})")]
    Unreadable(std::io::Error),
    /// The file is intact, but a later release wrote it.
    #[error("the model has format version {found}, and this release reads up to {supported}")]
    NewerVersion { found: u32, supported: u32 },
    /// A table lacks a feature, or has it as the other kind.
    #[error("the features do not match: {0}")]
    Mismatch(String),
    /// The training data is too small, or holds one outcome only.
    #[error("there is too little to learn from: {0}")]
    TooLittleData(String),
    /// A table, training set or setting breaks its documented rules.
    #[error("the model's input is invalid: {0}")]
    InvalidInput(String),
    /// smartcore or LightGBM failed, or gave something that we cannot read.
    #[error("{library} failed: {cause}")]
    Library {
        library: &'static str,
        cause: String,
    },
}

impl ModelError {
    pub(super) fn smartcore(cause: impl ToString) -> Self {
        Self::Library {
            library: "smartcore",
            cause: cause.to_string(),
        }
    }

    pub(super) fn lightgbm(cause: impl ToString) -> Self {
        Self::Library {
            library: "LightGBM",
            cause: cause.to_string(),
        }
    }
}
