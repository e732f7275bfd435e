use crate::caps::Caps;
use crate::damage;
use flate2::{Compression, write::GzEncoder};
use std::io::Write;
use std::path::Path;
use witness_predict::learn::labels::Labels;

const SEED: &str = "witness-labels 1 3\nA#a\nA#b\nB#é\nm1 0p2t\nm2 1f1e\nm3 0p1p1p\n";

fn zip(path: &Path, piece: &[u8], times: usize) {
    let mut zipped = GzEncoder::new(std::fs::File::create(path).unwrap(), Compression::fast());
    (0..times).for_each(|_| zipped.write_all(piece).unwrap());
    zipped.finish().unwrap();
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
