//! Fits the random forest with smartcore, and imports its trees.
//!
//! smartcore's classifier gives no probabilities, so this is its regressor on labels 0 and 1.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::Deserialize;
use smartcore::ensemble::random_forest_regressor::{
    RandomForestRegressor, RandomForestRegressorParameters,
};
use smartcore::linalg::basic::matrix::DenseMatrix;

use super::coding::Coding;
use super::holdout::Subset;
use super::{ImportedTrees, TrainingSettings};
use crate::ModelError;
use crate::tree::{Node, Tree};

/// smartcore uses one thread, so the forest is fitted as several small ones. Each sorts its rows
/// once for this many trees. The number is fixed, so that the thread count cannot change a model.
const BATCH_TREES: usize = 4;

/// A small forest of up to [`BATCH_TREES`] trees.
pub(super) struct Batch {
    pub regressor: RandomForestRegressor<f32, f64, DenseMatrix<f32>, Vec<f64>>,
    pub trees: usize,
    time: Duration,
}

pub(super) fn fit(
    subset: &Subset,
    codes: &[u8],
    coding: &Coding,
    settings: &TrainingSettings,
) -> Result<(ImportedTrees, Vec<Batch>), ModelError> {
    let weights = subset.weights();
    let batches = (0..settings.forest_trees.div_ceil(BATCH_TREES))
        .into_par_iter()
        // Small tasks let the thread that ran LightGBM take a share of whatever is left.
        .with_max_len(1)
        .map(|index| fit_batch(index, subset, codes, &weights, coding, settings))
        .collect::<Result<Vec<_>, _>>()?;
    let mut imported = ImportedTrees::new(coding);
    for batch in &batches {
        import(batch, coding, &mut imported)?;
        imported.time += batch.time;
    }
    Ok((imported, batches))
}

fn fit_batch(
    index: usize,
    subset: &Subset,
    codes: &[u8],
    weights: &[f32],
    coding: &Coding,
    settings: &TrainingSettings,
) -> Result<Batch, ModelError> {
    let mut random = ChaCha8Rng::seed_from_u64(settings.seed);
    // Stream 0 belongs to the validation split.
    random.set_stream(index as u64 + 1);
    let drawn = draw(
        weights,
        weights.len().min(settings.forest_rows),
        &mut random,
    );

    // The inputs are laid out column after column, which is how smartcore reads them.
    let width = coding.features.len();
    let mut inputs = vec![0.0; drawn.len() * width];
    let mut labels = Vec::with_capacity(drawn.len());
    for (place, &at) in drawn.iter().enumerate() {
        for (column, &code) in codes[at * width..][..width].iter().enumerate() {
            inputs[column * drawn.len() + place] = coding.features[column].input(code);
        }
        labels.push(f64::from(subset.set.killed[subset.rows[at]]));
    }
    let inputs =
        DenseMatrix::new(drawn.len(), width, inputs, true).map_err(ModelError::smartcore)?;

    let trees = BATCH_TREES.min(settings.forest_trees - index * BATCH_TREES);
    let parameters = RandomForestRegressorParameters::default()
        .with_n_trees(trees)
        // smartcore counts the level of the leaves too.
        .with_max_depth(settings.forest_depth as u16 + 1)
        .with_min_samples_leaf(settings.forest_min_leaf)
        .with_min_samples_split(2 * settings.forest_min_leaf)
        .with_seed(random.random());
    let started = Instant::now();
    let regressor =
        RandomForestRegressor::fit(&inputs, &labels, parameters).map_err(ModelError::smartcore)?;
    Ok(Batch {
        regressor,
        trees,
        time: started.elapsed(),
    })
}

/// Draws one index from each of `count` equal slices of the total weight. smartcore bootstraps
/// the result, and independent draws here would lose a third of the rows a second time.
fn draw(weights: &[f32], count: usize, random: &mut ChaCha8Rng) -> Vec<usize> {
    let slice = weights.iter().map(|&weight| f64::from(weight)).sum::<f64>() / count as f64;
    let (mut index, mut passed) = (0, f64::from(weights[0]));
    let draw_one = |place: usize| {
        let point = (place as f64 + random.random::<f64>()) * slice;
        while passed <= point && index + 1 < weights.len() {
            index += 1;
            passed += f64::from(weights[index]);
        }
        index
    };
    (0..count).map(draw_one).collect()
}

/// smartcore's nodes are private, but it shows them through serde in this shape.
#[derive(Deserialize)]
struct SerialisedRegressor {
    forest_regressor: SerialisedForest,
}

#[derive(Deserialize)]
struct SerialisedForest {
    trees: Vec<SerialisedTree>,
}

#[derive(Deserialize)]
struct SerialisedTree {
    nodes: Vec<SerialisedNode>,
}

#[derive(Deserialize)]
struct SerialisedNode {
    output: f64,
    split_feature: usize,
    split_value: Option<f64>,
    split_score: Option<f64>,
    true_child: Option<usize>,
    false_child: Option<usize>,
}

fn import(batch: &Batch, coding: &Coding, imported: &mut ImportedTrees) -> Result<(), ModelError> {
    let json = serde_json::to_vec(&batch.regressor).map_err(ModelError::smartcore)?;
    let serialised: SerialisedRegressor =
        serde_json::from_slice(&json).map_err(ModelError::smartcore)?;
    for serialised in serialised.forest_regressor.trees {
        let mut tree = Tree::default();
        serialised.append(0, coding, &mut tree.nodes, &mut imported.gains);
        imported.trees.push(tree);
    }
    Ok(())
}

impl SerialisedTree {
    fn append(&self, index: usize, coding: &Coding, nodes: &mut Vec<Node>, gains: &mut [f64]) {
        let node = &self.nodes[index];
        let (Some(threshold), Some(met), Some(failed)) =
            (node.split_value, node.true_child, node.false_child)
        else {
            nodes.push(Node::Leaf(node.output));
            return;
        };
        let start = nodes.len();
        nodes.push(Node::Split {
            feature: node.split_feature as u32,
            condition: coding.features[node.split_feature].at_most(threshold),
        });
        self.append(met, coding, nodes, gains);
        self.append(failed, coding, nodes, gains);
        gains[node.split_feature] += node.split_score.unwrap_or(0.0).max(0.0);
        // smartcore goes on splitting rows that all have one label.
        if let [_, Node::Leaf(first), Node::Leaf(second)] = nodes[start..]
            && first == second
        {
            nodes.truncate(start);
            nodes.push(Node::Leaf(first));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_drawn_in_proportion_to_their_weights() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        assert_eq!(draw(&[1.0; 4], 4, &mut random), [0, 1, 2, 3]);
        assert_eq!(
            draw(&[3.0, 0.0, 1.0, 2.0], 6, &mut random),
            [0, 0, 0, 2, 3, 3]
        );
    }
}
