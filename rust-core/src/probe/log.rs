//! Reads the file that Java's `Recorder` and `ProbeLog` write.

use super::{Seen, Test};
use crate::java_data::Reader;
use std::collections::BTreeMap;

/// One stretch of execution: a test, a container's set-up, or a class initialiser.
#[derive(Default)]
pub struct Stretch {
    pub steps: u64,
    pub assertions: u32,
    pub methods: Vec<u32>,
    pub sites: BTreeMap<u32, Seen>,
}

#[derive(Default)]
pub struct Log {
    pub tests: Vec<Test>,
    /// The first failure of each test that failed.
    pub failures: BTreeMap<u32, String>,
    /// Classes that failed outside any test, and why.
    pub broken_classes: Vec<(String, String)>,
    pub scopes: BTreeMap<u32, Stretch>,
    /// The tests that each scope belongs to.
    pub members: BTreeMap<u32, Vec<u32>>,
    /// By the number of the initialiser's method.
    pub initialisers: BTreeMap<u32, Stretch>,
    pub heap_bytes: u64,
}

impl Log {
    /// `None` if the file is not whole.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let (mut log, reader) = (Self::default(), &mut Reader(bytes));
        let text = |reader: &mut Reader| reader.text().map(str::to_owned);
        loop {
            match reader.u8()? {
                b'S' => read_segment(log.scopes.entry(reader.u32()?).or_default(), reader)?,
                b'I' => read_segment(log.initialisers.entry(reader.u32()?).or_default(), reader)?,
                b'G' => drop(log.members.insert(reader.u32()?, reader.list(Reader::u32)?)),
                b'T' => log.tests.push(Test {
                    class: text(reader)?,
                    method: text(reader)?,
                    declaring_class: text(reader)?,
                    ..Test::default()
                }),
                b'R' => {
                    let test = log.tests.get_mut(reader.u32()? as usize)?;
                    let (unique_id, nanos) = (text(reader)?, reader.u64()?);
                    if !test.unique_ids.contains(&unique_id) {
                        test.unique_ids.push(unique_id);
                        test.micros += nanos / 1000;
                    }
                }
                b'F' => drop(log.failures.entry(reader.u32()?).or_insert(text(reader)?)),
                b'C' => log.broken_classes.push((text(reader)?, text(reader)?)),
                b'E' => {
                    return Some(Self {
                        heap_bytes: reader.u64()?,
                        ..log
                    });
                }
                _ => return None,
            }
        }
    }
}

/// An initialiser that starts in the middle of a stretch cuts it into several segments.
fn read_segment(stretch: &mut Stretch, reader: &mut Reader) -> Option<()> {
    stretch.steps += reader.u64()?;
    stretch.assertions = reader.u32()?;
    stretch.methods.extend(reader.list(Reader::u32)?);
    for _ in 0..reader.u32()? {
        let site = reader.u32()?;
        let seen = Seen {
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
        stretch
            .sites
            .entry(site)
            .and_modify(|earlier| earlier.extend(&seen))
            .or_insert(seen);
    }
    Some(())
}
