//! Answers every condition of a model for one block of rows.

use rustc_hash::FxHashMap;

use super::mask::Mask;
use super::runs::Runs;
use crate::scale::Scale;
use crate::stored::Column;
use crate::tree::Condition;

/// Gives each distinct condition a slot in an array of answers.
pub(super) struct Conditions {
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
    pub(super) fn new(columns: &[Column]) -> Self {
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

    pub(super) fn answer_count(&self) -> usize {
        self.answer_count
    }

    /// Where [`Self::answer`] is to put the rows that meet this condition.
    pub(super) fn slot(&mut self, feature: u32, condition: &Condition) -> u32 {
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

    /// Fills `answers` from the runs of each feature.
    #[inline(always)]
    pub(super) fn answer(&self, runs: &[Runs], answers: &mut [Mask]) {
        for (slots, runs) in self.features.iter().zip(runs) {
            // These slots first hold the rows with each code, and in the end the rows up to it.
            let by_code = slots.below + 1..slots.below + 1 + slots.scale.code_count();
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
