//! A list of records that are mostly zero bytes, of which a large project has many millions.

use serde::{Deserialize, Serialize};

/// A list of records of `N` bytes. Each group of eight bytes is stored as a mask of those that are
/// not zero, followed by those bytes.
#[derive(Serialize, Deserialize, Default, Clone)]
pub(crate) struct Packed<const N: usize>(Vec<u8>);

impl<const N: usize> Packed<N> {
    pub(crate) fn push(&mut self, record: &[u8; N]) {
        // Doubling would leave a quarter of all the lists' room unused.
        if self.0.capacity() - self.0.len() < 2 * N {
            self.0.reserve_exact(2 * N + self.0.len() / 4);
        }
        for group in record.chunks(8) {
            let mask = |mask, byte: &u8| mask << 1 | u8::from(*byte != 0);
            self.0.push(group.iter().rev().fold(0, mask));
            self.0.extend(group.iter().filter(|byte| **byte != 0));
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = [u8; N]> {
        let mut bytes = self.0.iter().copied();
        std::iter::from_fn(move || {
            let mut record = [0; N];
            for group in record.chunks_mut(8) {
                let mut mask = bytes.next()?;
                while mask != 0 {
                    *group.get_mut(mask.trailing_zeros() as usize)? = bytes.next()?;
                    mask &= mask - 1;
                }
            }
            Some(record)
        })
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.0.shrink_to_fit();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn records_come_back_and_their_zeros_take_a_bit_each() {
        let records = [[0; 10], [255; 10], [0, 1, 0, 0, 0, 0, 0, 2, 0, 3]];
        let mut packed = Packed::default();
        records.iter().for_each(|record| packed.push(record));
        assert_eq!(Vec::from_iter(packed.iter()), records);
        assert_eq!(packed.0.len(), 3 * 2 + 10 + 3);
    }
}
