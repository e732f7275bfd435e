//! Damages a valid input, the seed, by random edits that are the same in every run.

use crate::caps::Caps;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::Cell;

const CASES: u32 = 300;
/// The memory that one case may take, which suits a seed of some kilobytes.
const MEGABYTES: usize = 32;

/// Byte sequences that parsers are likely to trip over: extreme lengths and numbers in bincode and
/// in Java's byte order, and the punctuation of the text formats.
const TRICKY_BYTES: &[&[u8]] = &[
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\x7f\xff\xff\xff",
    b"\x80\0\0\0",
    b"\xfb\xff\xff",
    b"\xfc\xff\xff\xff\x3f",
    b"\xfd\0\0\0\0\0\x01\0\0",
    b"\0\0\xc0\x7f",
    b"\xff\xfe",
    b"\n",
    b"\r",
    b"\"",
    b",",
    b":",
    b"{",
    b"[",
    b"/*",
    b"\\u",
    b"0x",
    b" |==> ",
    b"4294967295",
    "é😀".as_bytes(),
];

#[derive(Clone, Debug)]
enum Edit {
    Flip(u8),
    Add(i8),
    Overwrite(Vec<u8>),
    Insert(Vec<u8>),
    Remove(usize),
    /// Writes this many bytes from elsewhere over those here.
    Copy(Index, usize),
    Repeat(usize),
    Cut,
}

impl Edit {
    /// Draws an edit. Most edits keep the length, so that what follows them still parses.
    fn any() -> impl Strategy<Value = Self> {
        let bytes = || {
            prop_oneof![
                prop::collection::vec(any::<u8>(), 1..5),
                select(TRICKY_BYTES).prop_map(<[u8]>::to_vec),
            ]
        };
        prop_oneof![
            4 => (0..8u8).prop_map(Self::Flip),
            4 => (-4..5i8).prop_map(Self::Add),
            4 => bytes().prop_map(Self::Overwrite),
            2 => (any::<Index>(), 1..33usize).prop_map(|(from, length)| Self::Copy(from, length)),
            1 => bytes().prop_map(Self::Insert),
            1 => (1..17usize).prop_map(Self::Remove),
            1 => (1..65usize).prop_map(Self::Repeat),
            1 => Just(Self::Cut),
        ]
    }

    fn apply(self, at: usize, bytes: &mut Vec<u8>) {
        let piece = |from: usize, length| bytes[from..].iter().take(length).copied().collect();
        let (removed, added): (usize, Vec<u8>) = match self {
            Self::Flip(bit) => (1, vec![bytes[at] ^ (1 << bit)]),
            Self::Add(step) => (1, vec![bytes[at].wrapping_add_signed(step)]),
            Self::Overwrite(added) => (added.len(), added),
            Self::Insert(added) => (0, added),
            Self::Remove(length) => (length, Vec::new()),
            Self::Copy(from, length) => (length, piece(from.index(bytes.len()), length)),
            Self::Repeat(length) => (0, piece(at, length)),
            Self::Cut => (bytes.len(), Vec::new()),
        };
        bytes.splice(at..(at + removed).min(bytes.len()), added);
    }
}

/// `accepts` parses and uses the bytes. It must accept the seed and some of its damaged forms,
/// or the edits never get past the parser's first checks.
pub(crate) fn fuzz(caps: &Caps, seed: &[u8], accepts: impl Fn(&[u8]) -> bool) {
    assert!(accepts(seed), "the seed is refused: see seeds/record");
    let mut config = Config {
        failure_persistence: None,
        ..Config::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = CASES;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    let accepted = Cell::new(0);
    let edits = prop::collection::vec((any::<Index>(), Edit::any()), 1..5);
    let outcome = TestRunner::new(config).run(&edits, |edits| {
        let mut bytes = seed.to_vec();
        for (at, edit) in edits {
            if !bytes.is_empty() {
                edit.apply(at.index(bytes.len()), &mut bytes);
            }
        }
        let is_accepted = caps.within(MEGABYTES, || accepts(&bytes));
        accepted.set(accepted.get() + u32::from(is_accepted && bytes != seed));
        Ok(())
    });
    outcome.unwrap();
    assert!(accepted.get() > 0, "no damaged form is accepted");
}
