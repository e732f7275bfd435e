//! Reads the flow log that Java's `WitnessFlow` writes, one segment at a time, since it can be
//! large. A value is logged as 32 bits: the low bits of an integer, a floating-point number as a
//! `float`, or an object's identity hash, which is 0 for null.

use crate::log::tag::INITIALISER_SEGMENT;
use std::fs::File;
use std::io::{Read, Result, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

const HEADER_BYTES: u64 = 10;
const EVENT_BYTES: usize = 8;
/// The tag of a method's entry.
pub(super) const ENTER: i32 = -1;
/// The tag of an infection at site 0. Those of further sites count down from it.
pub(super) const FIRST_SITE: i32 = -2;
/// This bit is set in the tag of an exception handler.
pub(super) const CAUGHT: i32 = 1 << 16;
/// In an infection, the variants that could not be worked out are shifted left by this much.
pub(super) const UNKNOWN: i32 = 16;

/// Whose execution a segment holds: a scope's, or that of an initialiser, by its method's number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Scope(u32),
    Initialiser(u32),
}

/// Where the file has a run of events with one owner.
pub(super) struct Segment {
    pub owner: Owner,
    /// Whether the owner's allowance of events was spent by the end of the segment.
    pub cut_short: bool,
    start: u64,
    events: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Enter {
        method: u32,
    },
    /// These variants differ, or may differ, at the probe whose result comes next.
    Infected {
        site: u32,
        variants: u16,
    },
    Caught {
        tag: u16,
        bits: i32,
    },
    /// The operation with this tag gave this value.
    Result {
        tag: u16,
        bits: i32,
    },
}

pub(super) struct FlowLog {
    file: Mutex<File>,
    pub segments: Vec<Segment>,
}

impl FlowLog {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let mut file = File::open(path)?;
        let (length, mut at, mut segments) = (file.metadata()?.len(), 0, Vec::new());
        while at < length {
            let mut header = [0; HEADER_BYTES as usize];
            file.seek(SeekFrom::Start(at))?;
            file.read_exact(&mut header)?;
            let [kind, a, b, c, d, cut_short, count @ ..] = header;
            let number = u32::from_be_bytes([a, b, c, d]);
            let segment = Segment {
                owner: if kind == INITIALISER_SEGMENT {
                    Owner::Initialiser(number)
                } else {
                    Owner::Scope(number)
                },
                cut_short: cut_short != 0,
                start: at + HEADER_BYTES,
                events: u32::from_be_bytes(count) as usize,
            };
            at = segment.start + (segment.events * EVENT_BYTES) as u64;
            segments.push(segment);
        }
        if at > length {
            return Err(std::io::ErrorKind::UnexpectedEof.into());
        }
        Ok(Self {
            file: Mutex::new(file),
            segments,
        })
    }

    pub(super) fn read(&self, segment: &Segment) -> Result<Vec<Event>> {
        let mut bytes = vec![[0; EVENT_BYTES]; segment.events];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(segment.start))?;
        file.read_exact(bytes.as_flattened_mut())?;
        drop(file);
        Ok(bytes.into_iter().map(event).collect())
    }
}

fn event([a, b, c, d, value @ ..]: [u8; EVENT_BYTES]) -> Event {
    let (tag, bits) = (i32::from_be_bytes([a, b, c, d]), i32::from_be_bytes(value));
    match tag {
        ENTER => Event::Enter {
            method: bits as u32,
        },
        ..ENTER => Event::Infected {
            site: (FIRST_SITE - tag) as u32,
            variants: (bits | bits >> UNKNOWN) as u16,
        },
        CAUGHT.. => Event::Caught {
            tag: tag as u16,
            bits,
        },
        _ => Event::Result {
            tag: tag as u16,
            bits,
        },
    }
}
