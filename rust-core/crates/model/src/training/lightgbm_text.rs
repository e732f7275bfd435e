//! Imports trees from the model text that LightGBM has just written for us.

use std::str::FromStr;

use super::ImportedTrees;
use super::coding::Coding;
use crate::ModelError;
use crate::tree::{Condition, Node, Tree};

/// The bit of `decision_type` that marks a categorical split.
const CATEGORICAL: u8 = 1;

pub(super) fn import(text: &str, coding: &Coding) -> Result<ImportedTrees, ModelError> {
    let mut imported = ImportedTrees::new(coding);
    for section in text.split("\nTree=").skip(1) {
        let listed = ListedTree::parse(section)?;
        let mut tree = Tree::default();
        let root = if listed.features.is_empty() { !0 } else { 0 };
        listed.append(root, coding, &mut tree.nodes);
        imported.trees.push(tree);
        for (&feature, gain) in listed.features.iter().zip(&listed.gains) {
            imported.gains[feature] += gain.max(0.0);
        }
    }
    Ok(imported)
}

/// A tree as LightGBM writes it, in parallel lists with an item for each split. A negative child is
/// the bitwise complement of an index of `leaves`.
struct ListedTree {
    features: Vec<usize>,
    gains: Vec<f64>,
    /// A numeric split's threshold, or the index of a categorical split's set.
    thresholds: Vec<f64>,
    decision_types: Vec<u8>,
    left: Vec<i32>,
    right: Vec<i32>,
    leaves: Vec<f64>,
    /// Where each set of categories starts and ends in `set_bits`.
    set_bounds: Vec<usize>,
    set_bits: Vec<u32>,
}

impl ListedTree {
    fn parse(section: &str) -> Result<Self, ModelError> {
        Ok(Self {
            features: list(section, "split_feature=")?,
            gains: list(section, "split_gain=")?,
            thresholds: list(section, "threshold=")?,
            decision_types: list(section, "decision_type=")?,
            left: list(section, "left_child=")?,
            right: list(section, "right_child=")?,
            leaves: list(section, "leaf_value=")?,
            set_bounds: list(section, "cat_boundaries=")?,
            set_bits: list(section, "cat_threshold=")?,
        })
    }

    fn append(&self, child: i32, coding: &Coding, nodes: &mut Vec<Node>) {
        let Ok(split) = usize::try_from(child) else {
            nodes.push(Node::Leaf(self.leaves[!child as usize]));
            return;
        };
        let (feature, threshold) = (self.features[split], self.thresholds[split]);
        let condition = if self.decision_types[split] & CATEGORICAL == 0 {
            coding.features[feature].at_most(threshold)
        } else {
            Condition::OneOf(self.set(threshold as usize))
        };
        nodes.push(Node::Split {
            feature: feature as u32,
            condition,
        });
        self.append(self.left[split], coding, nodes);
        self.append(self.right[split], coding, nodes);
    }

    fn set(&self, index: usize) -> Vec<u8> {
        let words = &self.set_bits[self.set_bounds[index]..self.set_bounds[index + 1]];
        let holds = |code: &u8| {
            words
                .get(usize::from(code / 32))
                .is_some_and(|word| word >> (code % 32) & 1 == 1)
        };
        (0..=u8::MAX).filter(holds).collect()
    }
}

/// The values on the line that starts with `key`. LightGBM leaves out lines that a tree does not need.
fn list<T: FromStr>(section: &str, key: &str) -> Result<Vec<T>, ModelError> {
    let line = section.lines().find_map(|line| line.strip_prefix(key));
    let parse = |word: &str| {
        word.parse()
            .map_err(|_| ModelError::lightgbm(format!("its model has '{word}' after '{key}'")))
    };
    line.unwrap_or("").split_whitespace().map(parse).collect()
}
