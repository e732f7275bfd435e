//! Sums the leaves that a block of rows reaches in the trees of one ensemble.

use super::frontier::Frontier;
use super::kernel::Kernel;
use super::layout::{Ensemble, STAGE_LEVELS};
use super::mask::{BLOCK_ROWS, Mask};

/// This many one-stage trees are added at once, to read and write the sums less often.
const TOGETHER: usize = 4;

type ValueTable = [f64; 1 << STAGE_LEVELS];

/// The sum of each row's leaves. It means nothing for rows that are not `present`.
#[inline(always)]
pub(super) fn sum(
    kernel: impl Kernel,
    ensemble: &Ensemble,
    present: Mask,
    answers: &[Mask],
    frontier: &mut Frontier,
) -> [f64; BLOCK_ROWS] {
    let Ensemble {
        splits,
        links,
        values,
        ..
    } = ensemble;
    let mut sums = [0.0; BLOCK_ROWS];
    let mut turns = [[0; BLOCK_ROWS]; TOGETHER];
    for trees in ensemble.shallow_trees.chunks(TOGETHER) {
        let mut tables: [&ValueTable; TOGETHER] = [&[0.0; _]; TOGETHER];
        for ((tree, turns), table) in trees.iter().zip(&mut turns).zip(&mut tables) {
            frontier.start(tree.split, present);
            frontier.descend_stage(kernel, splits, answers, turns);
            *table = values[tree.table as usize..]
                .first_chunk()
                .expect("the values are padded");
        }
        for (row, sum) in sums.iter_mut().enumerate() {
            let leaf = |tree: usize| tables[tree][usize::from(turns[tree][row])];
            *sum += (leaf(0) + leaf(1)) + (leaf(2) + leaf(3));
        }
    }

    let turns = &mut turns[0];
    for tree in &ensemble.deep_trees {
        frontier.start(tree.split, present);
        let mut places = [tree.table; BLOCK_ROWS];
        for _ in 0..tree.linked_stages {
            frontier.descend_stage(kernel, splits, answers, turns);
            for (place, &turns) in places.iter_mut().zip(&*turns) {
                *place = links[*place as usize + usize::from(turns)];
            }
        }
        frontier.descend_stage(kernel, splits, answers, turns);
        for ((sum, &place), &turns) in sums.iter_mut().zip(&places).zip(&*turns) {
            *sum += values[place as usize + usize::from(turns)];
        }
    }
    sums
}
