//! Splits a row's boosted log-odds among the features. Each split on the row's path credits its
//! feature with how far it moves the mean prediction for some typical rows.

use super::tree::{Condition, Node, Tree};
use super::{Model, ModelError, Table};

pub struct Explainer<'a> {
    model: &'a Model,
    /// The place in a row of each of the model's features.
    columns: Vec<usize>,
    trees: Vec<Annotated<'a>>,
}

struct Annotated<'a> {
    nodes: &'a [Node],
    /// For each split, where its second subtree starts.
    seconds: Vec<usize>,
    means: Vec<f64>,
}

impl Model {
    /// Later rows must have the columns of `typical`.
    pub fn explainer(&self, typical: &Table) -> Result<Explainer<'_>, ModelError> {
        typical.check_shape()?;
        let mut explainer = Explainer {
            model: self,
            columns: typical.locate(&self.features)?,
            trees: Vec::new(),
        };
        let rows: Vec<Vec<u8>> = (0..typical.rows())
            .map(|row| explainer.codes(typical.row(row)))
            .collect();
        explainer.trees = self
            .stored
            .boosting
            .iter()
            .map(|tree| Annotated::new(tree, &rows))
            .collect();
        Ok(explainer)
    }
}

impl Explainer<'_> {
    /// Adds each feature's share to its column of `shares`. Positive is towards a kill.
    pub fn add_shares(&self, row: &[f32], shares: &mut [f32]) {
        let codes = self.codes(row);
        for tree in &self.trees {
            for (feature, from, to) in tree.path(&codes) {
                shares[self.columns[feature]] += (tree.means[to] - tree.means[from]) as f32;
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

impl<'a> Annotated<'a> {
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
        // The start keeps a node that no typical row reaches from weighing nothing.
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

    /// Each split's feature and place, and the node that follows.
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
