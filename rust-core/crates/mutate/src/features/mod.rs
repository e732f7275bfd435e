//! The features that come from source code alone: those of a mutant, and those of a test method.
//! `docs/internals/features.md` defines each.

mod metrics;
mod of_mutant;
mod of_test;
pub(crate) mod push;
mod skeleton;
mod statement;

pub(crate) use of_mutant::MutantFeatures;
pub use of_mutant::OF_MUTANT;
pub use of_test::{OF_TEST, TestSources};
pub use push::EnclosingCondition;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The feature is one of the paper's 21.
    Paper,
    Extra,
}

pub struct Column {
    pub name: &'static str,
    pub categorical: bool,
    pub origin: Origin,
}

pub const fn number(name: &'static str, origin: Origin) -> Column {
    Column {
        name,
        categorical: false,
        origin,
    }
}

const fn category(name: &'static str, origin: Origin) -> Column {
    Column {
        name,
        categorical: true,
        origin,
    }
}

/// The cell for a category: 24 bits of a hash of its text, which an `f32` holds exactly.
///
/// Model files hold these values, so the function can never change.
fn category_cell(text: &str) -> f32 {
    (xxhash_rust::xxh3::xxh3_64(text.as_bytes()) & 0xFF_FFFF) as f32
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Value {
    Number(f32),
    Category(Cow<'static, str>),
}

impl Value {
    pub(crate) fn cell(&self) -> f32 {
        match self {
            Self::Number(number) => *number,
            Self::Category(text) => category_cell(text),
        }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Category(text) => write!(out, "{text}"),
        }
    }
}

impl From<usize> for Value {
    fn from(number: usize) -> Self {
        Self::Number(number as f32)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        usize::from(truth).into()
    }
}

impl From<&'static str> for Value {
    fn from(text: &'static str) -> Self {
        Self::Category(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Category(text.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_category_keeps_the_cell_that_stored_models_know() {
        assert_eq!(category_cell(""), 0xD3_94C2 as f32);
        assert_ne!(category_cell("a"), category_cell("b"));
    }
}
