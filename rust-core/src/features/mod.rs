//! The features of a mutant-test pair. `docs/features.md` defines each.
//!
//! A row holds the mutant's features, then the test's, then those measured for the pair.

mod context;
mod dynamic;
mod metrics;
mod of_mutant;
mod of_test;
pub mod push;
mod skeleton;
mod stores;
mod travel;

use crate::predict::model::{self, Feature, FeatureKind};
pub use dynamic::{Rows, overlap, words};
pub use of_mutant::MutantFeatures;
pub use of_test::TestSources;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// One of the paper's 21.
    Paper,
    Extra,
}

pub struct Column {
    pub name: &'static str,
    pub categorical: bool,
    pub origin: Origin,
}

const fn number(name: &'static str, origin: Origin) -> Column {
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

pub use dynamic::OF_PAIR;
pub use of_mutant::OF_MUTANT;
pub use of_test::OF_TEST;

fn columns() -> impl Iterator<Item = &'static Column> {
    OF_MUTANT
        .iter()
        .chain(&OF_TEST)
        .chain(&OF_PAIR)
        .chain(&travel::OF_TRAVEL)
}

/// Every column of a row, in order.
pub fn all() -> Vec<Feature> {
    let kind = |column: &Column| {
        if column.categorical {
            FeatureKind::Categorical
        } else {
            FeatureKind::Numeric
        }
    };
    columns()
        .map(|column| Feature {
            name: column.name.to_owned(),
            kind: kind(column),
        })
        .collect()
}

/// The names of the paper's features, to select them from a table.
pub fn paper_names() -> Vec<String> {
    columns()
        .filter(|column| column.origin == Origin::Paper)
        .map(|column| column.name.to_owned())
        .collect()
}

#[derive(Clone, PartialEq, Debug)]
pub enum Value {
    Number(f32),
    Category(Cow<'static, str>),
}

impl Value {
    pub fn cell(&self) -> f32 {
        match self {
            Self::Number(number) => *number,
            Self::Category(text) => model::category(text),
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
    fn the_paper_has_21_features() {
        assert_eq!(paper_names().len(), 21);
    }

    #[test]
    fn every_feature_is_documented() {
        let page = include_str!("../../../docs/features.md");
        let missing: Vec<_> = columns()
            .map(|column| column.name)
            .filter(|name| !page.contains(&format!("`{name}`")))
            .collect();
        assert_eq!(missing, [""; 0]);
    }
}
