//! Run-length encodes the columns of a block, so that a value that adjacent rows share is coded only
//! once. Most features are a mutant's, and its rows are adjacent.

use super::mask::{BLOCK_ROWS, Mask};
use crate::scale::{MAX_CODES, Scale};

/// How many binary searches advance together, so that they do not wait for each other's loads.
const SEARCHES: usize = 8;

/// This many rows stay in the processor's nearest cache while each of their columns is read.
const TILE_ROWS: usize = 32;

#[derive(Clone)]
pub(super) struct Runs {
    count: usize,
    cells: [f32; BLOCK_ROWS],
    /// Each run's first row, then the number of rows.
    starts: [u16; BLOCK_ROWS + 1],
}

impl Runs {
    pub(super) const NONE: Self = Self {
        count: 0,
        cells: [0.0; BLOCK_ROWS],
        starts: [0; BLOCK_ROWS + 1],
    };

    /// Finds the runs of each of the `columns`, in rows of `width` cells.
    #[inline(always)]
    pub(super) fn find(all: &mut [Self], cells: &[f32], width: usize, columns: &[usize]) {
        all.iter_mut().for_each(|runs| runs.count = 0);
        let mut first = 0;
        for tile in cells.chunks(TILE_ROWS * width) {
            for (runs, &column) in all.iter_mut().zip(columns) {
                runs.extend(tile, width, column, first);
            }
            first += TILE_ROWS as u16;
        }
    }

    #[inline(always)]
    fn extend(&mut self, tile: &[f32], width: usize, column: usize, first_row: u16) {
        let (mut count, mut rows) = (self.count, first_row);
        let last = self.cells[..count].last();
        let mut previous = last.map_or(f32::NAN, |cell| *cell).to_bits();
        for &cell in tile[column..].iter().step_by(width) {
            // Writing always and counting conditionally avoids a branch that cannot be predicted.
            self.cells[count % BLOCK_ROWS] = cell;
            self.starts[count % BLOCK_ROWS] = rows;
            count += usize::from(cell.to_bits() != previous);
            previous = cell.to_bits();
            rows += 1;
        }
        self.starts[count] = rows;
        self.count = count;
    }

    /// Puts each row in the mask of its code.
    #[inline(always)]
    pub(super) fn group_by_code(&self, scale: &Scale, by_code: &mut [Mask]) {
        let landmarks = scale.landmarks();
        let mut padded = [f32::INFINITY; MAX_CODES];
        padded[..landmarks.len()].copy_from_slice(landmarks);
        let first_step = (scale.code_count().next_power_of_two() / 2) as u8;

        let mut reached = [0u8; BLOCK_ROWS];
        let batches = reached
            .as_chunks_mut::<SEARCHES>()
            .0
            .iter_mut()
            .zip(self.cells.as_chunks::<SEARCHES>().0);
        for (reached, cells) in batches.take(self.count.div_ceil(SEARCHES)) {
            let mut found = [0u8; SEARCHES];
            let mut step = first_step;
            while step > 0 {
                for (found, &cell) in found.iter_mut().zip(cells) {
                    let reaches = padded[usize::from(*found | (step - 1))] <= cell;
                    *found = std::hint::select_unpredictable(reaches, *found | step, *found);
                }
                step /= 2;
            }
            *reached = found;
        }

        by_code.fill(Mask::EMPTY);
        let mut before = Mask::EMPTY;
        let runs = self.cells[..self.count]
            .iter()
            .zip(&reached)
            .zip(&self.starts[1..]);
        for ((&cell, &reached), &end) in runs {
            let through = Mask::first(end.into());
            let rows = &mut by_code[usize::from(scale.code_at(cell, reached.into()))];
            *rows = rows.or(through.without(before));
            before = through;
        }
    }
}
