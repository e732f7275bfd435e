//! Lists of [`Observation`]s, each with the number of a site or a scope, packed into about a third
//! of their plain size.

use super::Observation;
use crate::packed::Packed;
use serde::{Deserialize, Serialize};
use witness_jvm::java_data::Reader;
use witness_mutate::site::MAX_VARIANTS;

const RECORD_BYTES: usize = 49 + 2 * MAX_VARIANTS;

#[derive(Serialize, Deserialize, Default, Clone)]
pub(crate) struct Observations(Packed<RECORD_BYTES>);

impl Observations {
    pub(crate) fn push(&mut self, number: u32, observed: &Observation) {
        let (mut record, mut at) = ([0; RECORD_BYTES], 0);
        let mut put = |field: &[u8]| {
            record[at..at + field.len()].copy_from_slice(field);
            at += field.len();
        };
        put(&number.to_be_bytes());
        for count in [
            observed.hits,
            observed.begun,
            observed.first_step,
            observed.last_step,
        ] {
            put(&count.to_be_bytes());
        }
        put(&observed.assertions_before.to_be_bytes());
        put(&observed.depth.to_be_bytes());
        put(&observed.ever_differed.to_be_bytes());
        put(&observed.ever_unknown.to_be_bytes());
        put(&[observed.compared]);
        put(&observed.differed);
        put(&observed.unknown);
        self.0.push(&record);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, Observation)> {
        let records = self.0.iter();
        records.filter_map(|record| read(&mut Reader(&record)))
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.0.shrink_to_fit();
    }
}

/// Reads one record, which has the same layout here as in the probe log.
pub(crate) fn read(reader: &mut Reader) -> Option<(u32, Observation)> {
    let number = reader.u32()?;
    let observed = Observation {
        hits: reader.u64()?,
        begun: reader.u64()?,
        first_step: reader.u64()?,
        last_step: reader.u64()?,
        assertions_before: reader.u32()?,
        depth: reader.u32()?,
        ever_differed: reader.u16()?,
        ever_unknown: reader.u16()?,
        compared: reader.u8()?,
        differed: reader.array()?,
        unknown: reader.array()?,
    };
    Some((number, observed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_of_a_record_is_kept_in_its_place() {
        let record: [u8; RECORD_BYTES] = std::array::from_fn(|at| at as u8 + 1);
        let (number, observed) = read(&mut Reader(&record)).unwrap();
        let mut observations = Observations::default();
        observations.push(number, &observed);
        assert_eq!(Vec::from_iter(observations.0.iter()), [record]);
    }
}
