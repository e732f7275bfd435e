//! Divides a row's boosted log-odds among the features.
//!
//! Each split on the row's path through a tree credits its feature with how far it moves the mean
//! prediction of some background rows. The forest is not consulted.

use super::tree::{Condition, Node, Tree};
use super::{Model, ModelError, Table};

pub struct Explainer<'a> {
    model: &'a Model,
    /// The place in a row of each of the model's features.
    columns: Vec<usize>,
    trees: Vec<TreeMeans<'a>>,
}

/// A tree, with the mean prediction of the background rows under each node.
struct TreeMeans<'a> {
    nodes: &'a [Node],
    /// For each split, where its second subtree starts.
    seconds: Vec<usize>,
    means: Vec<f64>,
}

impl Model {
    /// Prepares to explain rows that have the same columns as `background`.
    pub fn explainer(&self, background: &Table) -> Result<Explainer<'_>, ModelError> {
        background.check_shape()?;
        let mut explainer = Explainer {
            model: self,
            columns: background.locate(&self.features)?,
            trees: Vec::new(),
        };
        let rows: Vec<Vec<u8>> = (0..background.rows())
            .map(|row| explainer.codes(background.row(row)))
            .collect();
        explainer.trees = self
            .stored
            .boosting
            .iter()
            .map(|tree| TreeMeans::new(tree, &rows))
            .collect();
        Ok(explainer)
    }
}

impl Explainer<'_> {
    /// Adds each feature's contribution to its column of `contributions`. A positive one favours a kill.
    pub fn add_contributions(&self, row: &[f32], contributions: &mut [f32]) {
        let codes = self.codes(row);
        for tree in &self.trees {
            for (feature, from, to) in tree.path(&codes) {
                contributions[self.columns[feature]] += (tree.means[to] - tree.means[from]) as f32;
            }
        }
    }

    fn codes(&self, row: &[f32]) -> Vec<u8> {
        let columns = self.model.stored.columns.iter().zip(&self.columns);
        columns
            .map(|(column, at)| column.scale.code(row[*at]))
            .collect()
    }
}

impl<'a> TreeMeans<'a> {
    fn new(tree: &'a Tree, rows: &[Vec<u8>]) -> Self {
        let nodes = &tree.nodes[..];
        let (mut ends, mut seconds) = (vec![0; nodes.len()], vec![0; nodes.len()]);
        for (at, node) in nodes.iter().enumerate().rev() {
            ends[at] = match node {
                Node::Leaf(_) => at + 1,
                Node::Split { .. } => {
                    seconds[at] = ends[at + 1];
                    ends[seconds[at]]
                }
            };
        }
        let mut tree = Self {
            nodes,
            seconds,
            means: Vec::new(),
        };
        // Every node starts with a little weight, so that one which no row reaches still has a mean.
        let mut weights = vec![0.01; nodes.len()];
        for (.., to) in rows.iter().flat_map(|codes| tree.path(codes)) {
            weights[to] += 1.0;
        }
        let mut means = vec![0.0; nodes.len()];
        for (at, node) in nodes.iter().enumerate().rev() {
            means[at] = match (node, at + 1, tree.seconds[at]) {
                (Node::Leaf(value), ..) => *value,
                (_, a, b) => {
                    (weights[a] * means[a] + weights[b] * means[b]) / (weights[a] + weights[b])
                }
            };
        }
        tree.means = means;
        tree
    }

    /// Follows a row down the tree. Each item is a split's feature, its node, and the next node.
    fn path(&self, codes: &[u8]) -> impl Iterator<Item = (usize, usize, usize)> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let Node::Split { feature, condition } = &self.nodes[at] else {
                return None;
            };
            let (from, code) = (at, codes[*feature as usize]);
            let holds = match condition {
                Condition::Below(limit) => u16::from(code) < *limit,
                Condition::OneOf(codes) => codes.contains(&code),
            };
            at = if holds { at + 1 } else { self.seconds[at] };
            Some((*feature as usize, from, at))
        })
    }
}
