//! The evaluator's innermost step, for each instruction set.
//!
//! The compiler vectorises the rest of the evaluator unaided, but breaks this step into words.

use super::mask::Mask;

pub(super) trait Kernel: Copy {
    /// Divides `rows` into those in `answer` and the others, and adds the others to `all_failed`.
    /// Returns whether each of the two `parts` has a row.
    fn divide(
        self,
        rows: &Mask,
        answer: &Mask,
        parts: &mut [Mask; 2],
        all_failed: &mut Mask,
    ) -> [bool; 2];
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernel for Portable {
    #[inline(always)]
    fn divide(
        self,
        rows: &Mask,
        answer: &Mask,
        parts: &mut [Mask; 2],
        all_failed: &mut Mask,
    ) -> [bool; 2] {
        *parts = [rows.and(*answer), rows.without(*answer)];
        *all_failed = all_failed.or(parts[1]);
        [parts[0].any(), parts[1].any()]
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) use avx2::Avx2;

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::{
        __m256i, _mm256_and_si256, _mm256_andnot_si256, _mm256_or_si256, _mm256_testz_si256,
    };
    use std::mem::transmute;

    use super::{Kernel, Mask};

    type Halves = [__m256i; 2];

    /// Proof that this processor has AVX2.
    #[derive(Clone, Copy)]
    pub(crate) struct Avx2(());

    impl Avx2 {
        pub(crate) fn detect() -> Option<Self> {
            is_x86_feature_detected!("avx2").then_some(Self(()))
        }
    }

    impl Kernel for Avx2 {
        #[inline(always)]
        fn divide(
            self,
            rows: &Mask,
            answer: &Mask,
            parts: &mut [Mask; 2],
            all_failed: &mut Mask,
        ) -> [bool; 2] {
            // SAFETY: `self` proves AVX2. `Mask` and `Halves` have one size, and allow any bits.
            unsafe {
                let rows = transmute::<Mask, Halves>(*rows);
                let answer = transmute::<Mask, Halves>(*answer);
                let before = transmute::<Mask, Halves>(*all_failed);
                let met = [
                    _mm256_and_si256(answer[0], rows[0]),
                    _mm256_and_si256(answer[1], rows[1]),
                ];
                let failed = [
                    _mm256_andnot_si256(answer[0], rows[0]),
                    _mm256_andnot_si256(answer[1], rows[1]),
                ];
                let after = [
                    _mm256_or_si256(before[0], failed[0]),
                    _mm256_or_si256(before[1], failed[1]),
                ];
                *parts = transmute::<[Halves; 2], [Mask; 2]>([met, failed]);
                *all_failed = transmute::<Halves, Mask>(after);
                let met = _mm256_or_si256(met[0], met[1]);
                let failed = _mm256_or_si256(failed[0], failed[1]);
                [
                    _mm256_testz_si256(met, met) == 0,
                    _mm256_testz_si256(failed, failed) == 0,
                ]
            }
        }
    }
}
