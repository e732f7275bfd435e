//! A test's gain is the number of live mutants that it kills. This module holds the gains, and
//! finds the test with the highest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// Gains change far more often than the best is asked for, so the heap hears nothing of changes. It
/// holds an upper bound for each block of this many tests, and a block is rescanned when on top.
const BLOCK: usize = 64;

/// The gain of a test that is already in the order. No other gain is negative.
const TAKEN: i32 = -1;

/// Tests are known by their rank in the tie-break. The vectors are padded to whole blocks.
pub(super) struct Gains {
    /// Each test's number of kills, to which its gain returns at a reset.
    totals: Vec<i32>,
    gains: Vec<i32>,
    /// Each block's number, keyed by the upper bound of its gains.
    bounds: BinaryHeap<(i32, Reverse<u32>)>,
}

impl Gains {
    pub(super) fn new(totals: impl Iterator<Item = usize>) -> Self {
        let mut totals: Vec<i32> = totals.map(|total| total as i32).collect();
        totals.resize(totals.len().next_multiple_of(BLOCK), TAKEN);
        Self {
            gains: totals.clone(),
            totals,
            bounds: BinaryHeap::new(),
        }
    }

    /// The gains by rank, which the caller may lower.
    pub(super) fn values(&mut self) -> &mut [i32] {
        &mut self.gains
    }

    /// Gives every remaining test its whole gain again.
    pub(super) fn reset(&mut self) {
        self.gains.copy_from_slice(&self.totals);
        let blocks = 0..(self.gains.len() / BLOCK) as u32;
        self.bounds
            .extend(blocks.map(|block| (i32::MAX, Reverse(block))));
    }

    /// Removes the best test and returns its rank, or returns nothing if no test has a gain.
    pub(super) fn take_best(&mut self) -> Option<usize> {
        loop {
            let mut top = self.bounds.peek_mut()?;
            let (bound, Reverse(block)) = *top;
            let start = block as usize * BLOCK;
            let gains = &self.gains[start..][..BLOCK];
            let best = gains.iter().copied().fold(0, i32::max);
            if best == 0 {
                PeekMut::pop(top);
            } else if best < bound {
                top.0 = best;
            } else {
                let rank = start + gains.iter().take_while(|&&gain| gain != best).count();
                self.gains[rank] = TAKEN;
                self.totals[rank] = TAKEN;
                return Some(rank);
            }
        }
    }
}
