//! A set of the rows of one block, as a vector of bits.

const WORDS: usize = 8;

/// How many rows are evaluated together: one cache line of bits.
pub(super) const BLOCK_ROWS: usize = WORDS * 64;

/// Rows are not in bit order, but in the order that lets [`to_bytes`] work without shuffles.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Mask([u64; WORDS]);

/// The set of the first `n` rows, for each `n`.
static FIRST: [Mask; BLOCK_ROWS + 1] = {
    let mut masks = [Mask::EMPTY; BLOCK_ROWS + 1];
    let mut row = 0;
    while row < BLOCK_ROWS {
        masks[row + 1] = masks[row];
        masks[row + 1].0[row / 8 % WORDS] |= 1 << (row % 8 * 8 + row / (8 * WORDS));
        row += 1;
    }
    masks
};

impl Mask {
    pub(super) const EMPTY: Self = Self([0; WORDS]);

    #[inline(always)]
    pub(super) fn first(rows: usize) -> Self {
        FIRST[rows]
    }

    #[inline(always)]
    pub(super) fn or(self, other: Self) -> Self {
        self.combine(other, |ours, theirs| ours | theirs)
    }

    #[inline(always)]
    pub(super) fn and(self, other: Self) -> Self {
        self.combine(other, |ours, theirs| ours & theirs)
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        self.combine(other, |ours, theirs| ours & !theirs)
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    #[inline(always)]
    fn combine(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        for (ours, theirs) in self.0.iter_mut().zip(other.0) {
            *ours = operation(*ours, theirs);
        }
        self
    }
}

/// Gives each row a byte, whose bit `n` says whether the row is in `planes[n]`.
///
/// The eight planes' bytes at each position are an 8 by 8 matrix of bits. Three rounds of
/// exchanges transpose all those matrices at once.
#[inline(always)]
pub(super) fn to_bytes(mut planes: [Mask; 8], bytes: &mut [u8; BLOCK_ROWS]) {
    exchange(&mut planes, [0, 1, 2, 3], 4, 0x0F0F_0F0F_0F0F_0F0F);
    exchange(&mut planes, [0, 1, 4, 5], 2, 0x3333_3333_3333_3333);
    exchange(&mut planes, [0, 2, 4, 6], 1, 0x5555_5555_5555_5555);
    for (bytes, plane) in bytes.chunks_exact_mut(8 * WORDS).zip(&planes) {
        for (bytes, word) in bytes.chunks_exact_mut(8).zip(plane.0) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
    }
}

/// Swaps the high bits of each of the `lower` planes with the `low_bits` of the plane `step` on.
#[inline(always)]
fn exchange(planes: &mut [Mask; 8], lower: [usize; 4], step: usize, low_bits: u64) {
    for index in lower {
        let (low, high) = (planes[index], planes[index + step]);
        let differing = low.combine(high, |low, high| (low >> step ^ high) & low_bits);
        planes[index] = low.combine(differing, |low, differing| low ^ differing << step);
        planes[index + step] = high.combine(differing, |high, differing| high ^ differing);
    }
}
