//! Runs both ensembles on blocks of rows, holding one bit for each row.
//!
//! Each condition in the model is answered once for a block, as a mask. Masks then flow down every
//! tree, so a split costs a few vector instructions for the whole block, and a subtree that no row
//! reaches costs nothing.
//!
//! The same code is compiled once for each instruction set. That is why everything under
//! [`Evaluator::score`] is `#[inline(always)]`: a function that is not inlined keeps the portable
//! instructions.

mod conditions;
mod frontier;
mod kernel;
mod layout;
mod leaves;
mod mask;
mod runs;

use std::ops::Range;

use rayon::prelude::*;

use super::stored::StoredModel;
use super::{ModelError, Table};
use conditions::Conditions;
use frontier::Frontier;
use kernel::{Kernel, Portable};
use layout::Ensemble;
use mask::{BLOCK_ROWS, Mask};
use runs::Runs;

/// Which machine instructions the evaluator may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instructions {
    /// Uses AVX2 if this processor has it, and otherwise the portable instructions.
    Best,
    /// Uses only the instructions that every processor of the compilation target has.
    Portable,
}

/// Each row's kill probability according to each of the two ensembles.
#[derive(Clone, Debug, PartialEq)]
pub struct ByEnsemble {
    pub forest: Vec<f32>,
    pub boosting: Vec<f32>,
}

impl ByEnsemble {
    /// Averages the two ensembles, which gives the model's probabilities.
    pub fn mean(&self) -> Vec<f32> {
        let pairs = self.forest.iter().zip(&self.boosting);
        pairs
            .map(|(forest, boosting)| (forest + boosting) / 2.0)
            .collect()
    }
}

pub(crate) struct Evaluator {
    conditions: Conditions,
    forest: Ensemble,
    boosting: Ensemble,
}

/// Working memory, which a thread reuses from block to block.
struct Scratch {
    runs: Vec<Runs>,
    answers: Vec<Mask>,
    frontier: Frontier,
}

/// Up to [`BLOCK_ROWS`] rows, and the place for their results.
struct Block<'a> {
    table: &'a Table,
    columns: &'a [usize],
    rows: Range<usize>,
    forest: &'a mut [f32],
    boosting: &'a mut [f32],
}

impl Evaluator {
    /// Lays out a model that has passed validation.
    pub(crate) fn new(model: &StoredModel) -> Self {
        let mut conditions = Conditions::new(&model.columns);
        Self {
            forest: Ensemble::new(&model.forest, &mut conditions),
            boosting: Ensemble::new(&model.boosting, &mut conditions),
            conditions,
        }
    }

    /// `columns` gives the place in `table` of each of the model's features.
    pub(crate) fn predict(
        &self,
        table: &Table,
        columns: &[usize],
        instructions: Instructions,
    ) -> Result<ByEnsemble, ModelError> {
        let mut forest = vec![0.0; table.rows()];
        let mut boosting = vec![0.0; table.rows()];
        let new_scratch = || Scratch {
            runs: vec![Runs::NONE; columns.len()],
            answers: vec![Mask::EMPTY; self.conditions.answer_count()],
            frontier: Frontier::new(),
        };
        forest
            .par_chunks_mut(BLOCK_ROWS)
            .zip(boosting.par_chunks_mut(BLOCK_ROWS))
            .enumerate()
            // Each task sets up its own scratch, which a few blocks repay.
            .with_min_len(4)
            .try_for_each_init(new_scratch, |scratch, (index, (forest, boosting))| {
                let first = index * BLOCK_ROWS;
                let rows = first..first + forest.len();
                let block = Block {
                    table,
                    columns,
                    rows,
                    forest,
                    boosting,
                };
                self.score_with(instructions, block, scratch)
            })?;
        Ok(ByEnsemble { forest, boosting })
    }

    fn score_with(
        &self,
        instructions: Instructions,
        block: Block,
        scratch: &mut Scratch,
    ) -> Result<(), ModelError> {
        if instructions == Instructions::Best {
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = kernel::Avx2::detect() {
                // SAFETY: the processor has AVX2, which is all that the function requires.
                return unsafe { self.score_with_avx2(avx2, block, scratch) };
            }
        }
        self.score(Portable, block, scratch)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn score_with_avx2(
        &self,
        avx2: kernel::Avx2,
        block: Block,
        scratch: &mut Scratch,
    ) -> Result<(), ModelError> {
        self.score(avx2, block, scratch)
    }

    #[inline(always)]
    fn score(
        &self,
        kernel: impl Kernel,
        block: Block,
        scratch: &mut Scratch,
    ) -> Result<(), ModelError> {
        let Scratch {
            runs,
            answers,
            frontier,
        } = scratch;
        block.table.check_finite(block.rows.clone())?;
        let present = Mask::first(block.rows.len());
        let cells = block.table.cells_of(block.rows);
        Runs::find(runs, cells, block.table.features.len(), block.columns);
        self.conditions.answer(runs, answers);

        let sums = leaves::sum(kernel, &self.forest, present, answers, frontier);
        let trees = self.forest.tree_count() as f64;
        for (probability, sum) in block.forest.iter_mut().zip(&sums) {
            *probability = (sum / trees) as f32;
        }
        let sums = leaves::sum(kernel, &self.boosting, present, answers, frontier);
        for (probability, log_odds) in block.boosting.iter_mut().zip(&sums) {
            *probability = (1.0 / (1.0 + (-log_odds).exp())) as f32;
        }
        Ok(())
    }
}
