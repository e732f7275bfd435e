//! A decision tree as it is stored, whichever library grew it.

use serde::{Deserialize, Serialize};

use super::scale::{MAX_CODES, Scale};

/// The most splits between a root and a leaf. It bounds all recursion over trees.
pub(crate) const MAX_DEPTH: usize = 64;

/// The nodes are in pre-order: a split, the subtree for rows that meet its condition, then the other.
/// Without child indices, a file cannot describe a cycle or a shared subtree.
///
/// This type is part of the file format, as are [`Node`] and [`Condition`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Tree {
    #[serde(deserialize_with = "super::limits::nodes")]
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Node {
    Leaf(f64),
    Split { feature: u32, condition: Condition },
}

/// A question about a feature's code.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Condition {
    Below(u16),
    OneOf(Vec<u8>),
}

impl Tree {
    /// Checks the shape, the leaves with `allows_leaf`, and the splits against `scales`.
    pub(crate) fn validate(
        &self,
        scales: &[&Scale],
        allows_leaf: fn(f64) -> bool,
    ) -> Result<(), String> {
        let mut awaited_depths = vec![0];
        for node in &self.nodes {
            let depth = awaited_depths
                .pop()
                .ok_or("a tree has nodes after its last leaf")?;
            match node {
                Node::Leaf(value) if allows_leaf(*value) => {}
                Node::Leaf(value) => return Err(format!("a leaf has the value {value:e}")),
                Node::Split { feature, condition } => {
                    let scale = scales
                        .get(*feature as usize)
                        .ok_or("a tree splits on a feature that is not listed")?;
                    if !condition.fits(scale) {
                        return Err("a tree splits on a value that its feature lacks".into());
                    }
                    if depth == MAX_DEPTH {
                        return Err(format!("a tree is deeper than {MAX_DEPTH} splits"));
                    }
                    awaited_depths.extend([depth + 1; 2]);
                }
            }
        }
        if awaited_depths.is_empty() {
            Ok(())
        } else {
            Err("a tree is incomplete".into())
        }
    }
}

impl Condition {
    fn fits(&self, scale: &Scale) -> bool {
        let count = scale.code_count();
        match self {
            Self::Below(limit) => usize::from(*limit) <= count,
            Self::OneOf(codes) => {
                codes.len() <= MAX_CODES && codes.iter().all(|&code| usize::from(code) < count)
            }
        }
    }
}
