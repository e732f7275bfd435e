//! Each test's gain, and the search for the test with the highest gain per cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// Gains change far more often than the best is asked for, so the heap hears nothing of changes. It
/// holds an upper bound for each block of this many tests, and a block is rescanned when on top.
const BLOCK: usize = 64;
const LANES: usize = 8;

/// The gain of a test that is already in the order. No other gain is negative.
const TAKEN: i32 = -1;

/// Tests are known by their rank in the tie-break. The vectors are padded to whole blocks.
pub struct Gains {
    /// What each gain returns to at a reset.
    totals: Vec<i32>,
    gains: Vec<i32>,
    costs: Vec<f32>,
    /// Each block, under the bits of its bound: positive floats are ordered as their bits are.
    bounds: BinaryHeap<(u32, Reverse<u32>)>,
}

impl Gains {
    pub fn new(totals: impl Iterator<Item = usize>, costs: &[f32]) -> Self {
        let padded = costs.len().next_multiple_of(BLOCK);
        let mut totals: Vec<i32> = totals.map(|total| total as i32).collect();
        totals.resize(padded, TAKEN);
        let mut costs = costs.to_vec();
        costs.resize(padded, 1.0);
        Self {
            gains: totals.clone(),
            totals,
            costs,
            bounds: BinaryHeap::new(),
        }
    }

    /// The gains by rank, which the caller may lower.
    pub fn values(&mut self) -> &mut [i32] {
        &mut self.gains
    }

    /// Gives every remaining test its whole gain again.
    pub fn reset(&mut self) {
        self.gains.copy_from_slice(&self.totals);
        let blocks = 0..(self.gains.len() / BLOCK) as u32;
        self.bounds
            .extend(blocks.map(|block| (u32::MAX, Reverse(block))));
    }

    /// Removes the best test and returns its rank, or returns nothing if no test has a gain.
    pub fn take_best(&mut self) -> Option<usize> {
        loop {
            let mut top = self.bounds.peek_mut()?;
            let (bound, Reverse(block)) = *top;
            let start = block as usize * BLOCK;
            let (gains, costs) = (&self.gains[start..][..BLOCK], &self.costs[start..][..BLOCK]);
            let scores: [f32; BLOCK] = std::array::from_fn(|at| gains[at] as f32 / costs[at]);
            let best = highest(&scores);
            if best == 0.0 {
                PeekMut::pop(top);
            } else if best.to_bits() < bound {
                top.0 = best.to_bits();
            } else {
                let rank = start + scores.iter().take_while(|&&score| score != best).count();
                self.gains[rank] = TAKEN;
                self.totals[rank] = TAKEN;
                return Some(rank);
            }
        }
    }
}

/// The highest score or zero, found in lanes so that it is vectorised.
fn highest(scores: &[f32; BLOCK]) -> f32 {
    let higher = |a: f32, b: f32| if a > b { a } else { b };
    let mut lanes = [0.0; LANES];
    for chunk in scores.as_chunks::<LANES>().0 {
        lanes = std::array::from_fn(|lane| higher(chunk[lane], lanes[lane]));
    }
    lanes.into_iter().fold(0.0, higher)
}
