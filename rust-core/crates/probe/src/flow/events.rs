//! Reads the file of Java's `WitnessFlow`, one segment at a time, since it can be large.

use std::fs::File;
use std::io::{Read, Result, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

const HEADER_BYTES: u64 = 10;
const EVENT_BYTES: usize = 8;
const ENTER: i32 = -1;
const FIRST_SITE: i32 = -2;
const CAUGHT: i32 = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Scope(u32),
    Initialiser(u32),
}

pub(super) struct Segment {
    pub owner: Owner,
    pub cut_short: bool,
    start: u64,
    events: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Enter {
        method: u32,
    },
    /// The variants that differ, or may, at the probe whose result comes next.
    Infected {
        site: u32,
        variants: u16,
    },
    Caught {
        tag: u16,
        bits: i32,
    },
    Result {
        tag: u16,
        bits: i32,
    },
}

pub(super) struct Events {
    file: Mutex<File>,
    pub segments: Vec<Segment>,
}

impl Events {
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
                owner: if kind == b'I' {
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
            variants: (bits | bits >> 16) as u16,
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
