//! Answers every condition of a model for one block of rows.

use rustc_hash::FxHashMap;

use super::mask::{BLOCK_ROWS, Mask};
use crate::predict::model::scale::{MAX_CODES, Scale};
use crate::predict::model::stored::Column;
use crate::predict::model::tree::Condition;

/// How many binary searches advance together, so that they do not wait for each other's loads.
const SEARCHES: usize = 8;

/// Gives each distinct condition a slot in an array of answers.
pub struct Conditions {
    features: Vec<FeatureSlots>,
    set_slots: FxHashMap<(u32, Vec<u8>), u32>,
    answer_count: usize,
}

struct FeatureSlots {
    scale: Scale,
    /// The slot of `Below(0)`. Those of the higher limits follow it.
    below: usize,
    /// The slot and the codes of each `OneOf`.
    sets: Vec<(u32, Vec<u8>)>,
}

impl Conditions {
    pub fn new(columns: &[Column]) -> Self {
        let mut answer_count = 0;
        let slots = |column: &Column| {
            let below = answer_count;
            answer_count += column.scale.code_count() + 1;
            FeatureSlots {
                scale: column.scale.clone(),
                below,
                sets: Vec::new(),
            }
        };
        Self {
            features: columns.iter().map(slots).collect(),
            set_slots: FxHashMap::default(),
            answer_count,
        }
    }

    pub fn answer_count(&self) -> usize {
        self.answer_count
    }

    /// Where [`Self::answer`] is to put the rows that meet this condition.
    pub fn slot(&mut self, feature: u32, condition: &Condition) -> u32 {
        let slots = &mut self.features[feature as usize];
        match condition {
            Condition::Below(limit) => slots.below as u32 + u32::from(*limit),
            Condition::OneOf(codes) => *self
                .set_slots
                .entry((feature, codes.clone()))
                .or_insert_with(|| {
                    let slot = self.answer_count as u32;
                    self.answer_count += 1;
                    slots.sets.push((slot, codes.clone()));
                    slot
                }),
        }
    }

    /// Fills `answers` for the rows in `cells`, which have `width` cells each.
    #[inline(always)]
    pub fn answer(&self, cells: &[f32], width: usize, columns: &[usize], answers: &mut [Mask]) {
        let mut runs = Runs {
            count: 0,
            cells: [0.0; BLOCK_ROWS],
            starts: [0; BLOCK_ROWS + 1],
        };
        for (slots, &column) in self.features.iter().zip(columns) {
            // These slots first hold the rows with each code, and in the end the rows up to it.
            let by_code = slots.below + 1..slots.below + 1 + slots.scale.code_count();
            runs.find(cells, width, column);
            runs.group_by_code(&slots.scale, &mut answers[by_code.clone()]);
            for (slot, codes) in &slots.sets {
                let mut rows = Mask::EMPTY;
                for &code in codes {
                    rows = rows.or(answers[by_code.start + usize::from(code)]);
                }
                answers[*slot as usize] = rows;
            }
            let mut so_far = Mask::EMPTY;
            for rows in &mut answers[by_code] {
                so_far = so_far.or(*rows);
                *rows = so_far;
            }
        }
    }
}

/// One column as runs of equal cells, so that a value that adjacent rows share is coded once.
struct Runs {
    count: usize,
    cells: [f32; BLOCK_ROWS],
    /// Each run's first row, then the number of rows.
    starts: [u16; BLOCK_ROWS + 1],
}

impl Runs {
    #[inline(always)]
    fn find(&mut self, cells: &[f32], width: usize, column: usize) {
        let (mut count, mut rows) = (0, 0);
        let mut previous = f32::NAN.to_bits();
        for row in cells.chunks_exact(width) {
            // Writing always and counting conditionally avoids a branch that cannot be predicted.
            let cell = row[column];
            self.cells[count] = cell;
            self.starts[count] = rows;
            count += usize::from(cell.to_bits() != previous);
            previous = cell.to_bits();
            rows += 1;
        }
        self.starts[count] = rows;
        self.count = count;
    }

    #[inline(always)]
    fn group_by_code(&self, scale: &Scale, by_code: &mut [Mask]) {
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
