//! Turns a feature's cells into the small codes on which all trees split.

use serde::{Deserialize, Serialize};

use super::FeatureKind;

/// A feature has at most this many codes, so that a code fits in a byte.
pub(crate) const MAX_CODES: usize = 256;

/// Maps one feature's cells to codes. This type is part of the file format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Scale {
    /// A number's code is the count of the ascending `cuts` that it reaches.
    Numeric { cuts: Vec<f32> },
    /// The ascending `known` categories have the matching `codes`, and all others share one.
    Categorical {
        known: Vec<f32>,
        codes: Vec<u8>,
        other: u8,
    },
}

impl Scale {
    pub(crate) fn kind(&self) -> FeatureKind {
        match self {
            Self::Numeric { .. } => FeatureKind::Numeric,
            Self::Categorical { .. } => FeatureKind::Categorical,
        }
    }

    /// The number of codes, which are counted from 0.
    pub(crate) fn code_count(&self) -> usize {
        self.landmarks().len() + 1
    }

    /// The ascending values among which a cell must be placed to find its code.
    pub(crate) fn landmarks(&self) -> &[f32] {
        match self {
            Self::Numeric { cuts } => cuts,
            Self::Categorical { known, .. } => known,
        }
    }

    pub(crate) fn code(&self, cell: f32) -> u8 {
        self.code_at(cell, self.landmarks().partition_point(|&mark| mark <= cell))
    }

    /// The code of a cell that is at least as large as `reached` of the landmarks.
    #[inline(always)]
    pub(crate) fn code_at(&self, cell: f32, reached: usize) -> u8 {
        match self {
            Self::Numeric { .. } => reached as u8,
            Self::Categorical {
                known,
                codes,
                other,
            } => match reached.checked_sub(1) {
                Some(last) if known[last] == cell => codes[last],
                _ => *other,
            },
        }
    }

    pub(crate) fn is_valid(&self) -> bool {
        let (landmarks, count) = (self.landmarks(), self.code_count());
        let codes_fit = match self {
            Self::Numeric { .. } => true,
            Self::Categorical {
                known,
                codes,
                other,
            } => {
                codes.len() == known.len()
                    && codes
                        .iter()
                        .chain([other])
                        .all(|&code| usize::from(code) < count)
            }
        };
        codes_fit
            && count <= MAX_CODES
            && landmarks.iter().all(|mark| mark.is_finite())
            && landmarks.is_sorted_by(|low, high| low < high)
    }
}
