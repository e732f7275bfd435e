//! Label files: the released format stays readable, and a damaged or oversized file gives an error.
//!
//! These tests are a program of their own, because the cap on memory counts all of a program's threads.

#[path = "../../../rust-core/tests/fuzz/caps.rs"]
mod caps;
#[path = "../../../rust-core/tests/fuzz/damage.rs"]
mod damage;
#[expect(dead_code, reason = "the lab uses more of it than these tests do")]
#[path = "../src/label_file.rs"]
mod label_file;

use caps::Caps;
use flate2::{Compression, write::GzEncoder};
use label_file::Labels;
use std::io::Write;
use std::path::Path;
use witness_results::matrix::Outcome;

const SEED: &str = "witness-labels 1 3\nA#a\nA#b\nB#é\nm1 0p2t\nm2 1f1e\nm3 0p1p1p\n";

fn zip(path: &Path, piece: &[u8], times: usize) {
    let mut zipped = GzEncoder::new(std::fs::File::create(path).unwrap(), Compression::fast());
    (0..times).for_each(|_| zipped.write_all(piece).unwrap());
    zipped.finish().unwrap();
}

#[test]
fn format_1_stays_readable() {
    let _caps = Caps::take();
    // This unzips to "witness-labels 1 3\nA#a\nA#b\nB#c\nm1 0p2t\nm2 1f1e\n".
    let bytes = b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x2b\xcf\x2c\xc9\x4b\x2d\x2e\xd6\xcd\x49\
        \x4c\x4a\xcd\x29\x56\x30\x54\x30\xe6\x72\x54\x4e\x04\xe2\x24\x2e\x27\xe5\x64\xae\
        \x5c\x43\x05\x83\x02\xa3\x12\xae\x5c\x23\x05\xc3\x34\xc3\x54\x2e\x00\x2e\x19\x6b\
        \xb6\x2f\x00\x00\x00";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let labels = Labels::read(file.path()).unwrap();
    assert_eq!(labels.pairs(), 4);
    assert_eq!(labels.get("m1", "B#c"), Some(Outcome::Timeout));
    assert_eq!(labels.get("m2", "B#c"), Some(Outcome::Exception));
    assert_eq!(labels.get("m1", "A#b"), None);
}

#[test]
fn what_is_written_is_read_back_and_damage_is_named() {
    let _caps = Caps::take();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.labels.gz");
    let mut labels = Labels::default();
    labels.insert("m2", "Z#z", Outcome::Fail);
    labels.insert("m2", "A#é", Outcome::Pass);
    labels.write(&path).unwrap();
    let read = Labels::read(&path).unwrap();
    assert_eq!(
        (read.pairs(), read.get("m2", "Z#z"), read.get("m2", "A#é")),
        (2, Some(Outcome::Fail), Some(Outcome::Pass))
    );

    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() - 3]).unwrap();
    let error = Labels::read(&path).unwrap_err().message;
    assert!(
        error.contains("x.labels.gz cannot be read: it is damaged"),
        "{error}"
    );
}

#[test]
fn a_malformed_line_or_a_newer_format_is_refused() {
    let _caps = Caps::take();
    let file = tempfile::NamedTempFile::new().unwrap();
    for (text, cause) in [
        ("1 1\nA#a\nm1 1p\n", "line 3 is malformed"),
        (
            "1 3\nA#a\nA#a\nA#b\nm1 1p\n",
            "it does not list 3 different tests",
        ),
        ("2 0\n", "it has format 2"),
    ] {
        zip(file.path(), format!("witness-labels {text}").as_bytes(), 1);
        let error = Labels::read(file.path()).unwrap_err().message;
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn damaged_labels_zipped_anew() {
    let caps = Caps::take();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.labels.gz");
    damage::fuzz(&caps, SEED.as_bytes(), |text| {
        zip(&path, text, 1);
        Labels::read(&path)
            .inspect(|labels| assert!(labels.pairs() <= text.len() / 2))
            .inspect_err(|error| assert!(error.message.contains("x.labels.gz"), "{error}"))
            .is_ok()
    });
}

#[test]
fn labels_that_unzip_past_a_limit_are_refused_by_name() {
    let caps = Caps::take();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.labels.gz");
    for (byte, megabytes, limit) in [(b'p', 600, "128 MB"), (b'\n', 2, "2000000 lines")] {
        zip(&path, &vec![byte; 1 << 20], megabytes);
        let error = caps
            .within(260, || Labels::read(&path))
            .unwrap_err()
            .message;
        assert!(
            error.contains("x.labels.gz") && error.contains(limit),
            "{error}"
        );
    }
}
