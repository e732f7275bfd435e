//! The features of a mutant-test pair. `docs/internals/features.md` defines each.
//!
//! A row holds the mutant's features, then the test's, then those measured for the pair.

mod fields;
mod propagation;
mod rows;

use rows::OF_PAIR;
pub(crate) use rows::Rows;
use witness_model::{Feature, FeatureKind};
pub use witness_mutate::features::OF_MUTANT;
use witness_mutate::features::{Column, OF_TEST, Origin, number};

fn columns() -> impl Iterator<Item = &'static Column> {
    OF_MUTANT
        .iter()
        .chain(&OF_TEST)
        .chain(&OF_PAIR)
        .chain(&propagation::OF_TRAVEL)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_feature_is_documented() {
        let page = include_str!("../../../../../docs/internals/features.md");
        let missing: Vec<_> = columns()
            .map(|column| column.name)
            .filter(|name| !page.contains(&format!("`{name}`")))
            .collect();
        assert_eq!(missing, [""; 0]);
    }
}
