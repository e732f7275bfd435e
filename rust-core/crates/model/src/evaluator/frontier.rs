//! Sends a block of rows down one tree, level by level.

use super::kernel::Kernel;
use super::layout::{LEAF, STAGE_LEVELS, Split};
use super::mask::{self, BLOCK_ROWS, Mask};

/// The children of the splits just passed, and room for those of the next level.
pub(super) struct Frontier {
    current: Box<Level>,
    next: Box<Level>,
    /// How many splits were just passed.
    passed: usize,
}

/// Two children for each split passed. Those splits share no row, which bounds their number.
///
/// Children that need no visit are marked rather than squeezed out, so that the place of a write
/// never has to wait for the data.
struct Level {
    rows: [[Mask; 2]; BLOCK_ROWS],
    children: [[u32; 2]; BLOCK_ROWS],
    /// A bit for each child that is a split and has rows.
    to_visit: [u64; BLOCK_ROWS / SPLITS_PER_WORD + 1],
}

const SPLITS_PER_WORD: usize = 32;

impl Frontier {
    pub(super) fn new() -> Self {
        let level = || {
            Box::new(Level {
                rows: [[Mask::EMPTY; 2]; BLOCK_ROWS],
                children: [[LEAF; 2]; BLOCK_ROWS],
                to_visit: [0; _],
            })
        };
        Self {
            current: level(),
            next: level(),
            passed: 0,
        }
    }

    #[inline(always)]
    pub(super) fn start(&mut self, root: u32, rows: Mask) {
        self.current.children[0][0] = root;
        self.current.rows[0][0] = rows;
        self.current.to_visit[0] = u64::from(root != LEAF);
        self.passed = 1;
    }

    /// Goes down one stage, and gives each row's turns in it.
    #[inline(always)]
    pub(super) fn descend_stage(
        &mut self,
        kernel: impl Kernel,
        splits: &[Split],
        answers: &[Mask],
        turns: &mut [u8; BLOCK_ROWS],
    ) {
        let mut planes = [Mask::EMPTY; STAGE_LEVELS];
        for plane in &mut planes {
            *plane = self.descend_level(kernel, splits, answers);
        }
        mask::to_bytes(planes, turns);
    }

    /// Goes down one level, and returns the rows that failed their condition.
    #[inline(always)]
    fn descend_level(&mut self, kernel: impl Kernel, splits: &[Split], answers: &[Mask]) -> Mask {
        let (current, next) = (&*self.current, &mut *self.next);
        let mut all_failed = Mask::EMPTY;
        let (mut passed, mut marks) = (0, 0);
        for word in 0..self.passed.div_ceil(SPLITS_PER_WORD) {
            let mut to_visit = current.to_visit[word];
            while to_visit != 0 {
                let at = word * 64 + to_visit.trailing_zeros() as usize;
                to_visit &= to_visit - 1;
                let Split { answer, children } =
                    splits[current.children.as_flattened()[at] as usize];
                let rows = &current.rows.as_flattened()[at];
                let reached = kernel.divide(
                    rows,
                    &answers[answer as usize],
                    &mut next.rows[passed],
                    &mut all_failed,
                );
                next.children[passed] = children;
                let mark =
                    |side: usize| u64::from(reached[side] & (children[side] != LEAF)) << side;
                marks |= (mark(0) | mark(1)) << (passed % SPLITS_PER_WORD * 2);
                passed += 1;
                if passed % SPLITS_PER_WORD == 0 {
                    next.to_visit[passed / SPLITS_PER_WORD - 1] = std::mem::take(&mut marks);
                }
            }
        }
        next.to_visit[passed / SPLITS_PER_WORD] = marks;
        std::mem::swap(&mut self.current, &mut self.next);
        self.passed = passed;
        all_failed
    }
}
