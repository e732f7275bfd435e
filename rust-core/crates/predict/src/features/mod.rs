//! The features of a pair of a mutant and a test. `docs/internals/features.md` defines each.
//!
//! A row holds the mutant's features, then the test's, then those that the probed run measured for
//! the pair. Models find their columns by name, and every project model lists them all. So no
//! feature can be renamed or removed, not even one that the general model leaves out.

mod fields;
mod propagation;
mod rows;

pub(crate) use rows::RowBuilder;
pub use witness_mutate::features::OF_MUTANT;

use witness_model::{Feature, FeatureKind};
use witness_mutate::features::OF_TEST;

/// The cell of a measured feature that does not apply to the pair, or that could not be measured.
const UNKNOWN: f32 = -1.0;

/// Lists the columns of a row, in order.
pub fn all() -> Vec<Feature> {
    let from_source = OF_MUTANT.iter().chain(&OF_TEST).map(|column| Feature {
        name: column.name.to_owned(),
        kind: if column.categorical {
            FeatureKind::Categorical
        } else {
            FeatureKind::Numeric
        },
    });
    let measured = rows::OF_PAIR.into_iter().chain(propagation::OF_PROPAGATION);
    from_source.chain(measured.map(Feature::numeric)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Predictor;

    const PAGE: &str = include_str!("../../../../../docs/internals/features.md");

    #[test]
    fn every_feature_is_documented() {
        let mut missing = all();
        missing.retain(|feature| !PAGE.contains(&format!("`{}`", feature.name)));
        assert_eq!(missing, []);
    }

    #[test]
    fn the_docs_list_the_features_that_the_general_model_leaves_out() {
        let line = PAGE
            .lines()
            .find(|line| line.starts_with("The general model leaves out"));
        let listed = Vec::from_iter(line.unwrap().split('`').skip(1).step_by(2));
        let general = Predictor::shipped().general;
        let mut left_out = all();
        left_out.retain(|feature| !general.features().contains(feature));
        assert_eq!(
            listed,
            Vec::from_iter(left_out.iter().map(|feature| &feature.name))
        );
    }
}
