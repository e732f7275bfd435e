//! Feeds the reader of stored files with damaged and very large values.

use crate::blank;
use crate::caps::Caps;
use crate::damage;
use witness_base::source::SourceFile;
use witness_base::store;
use witness_results::Results;

const HEADER_BYTES: usize = 12;

#[test]
fn damaged_results_under_a_right_checksum() {
    let caps = Caps::take();
    let mut results = Results {
        module: "core".into(),
        since: Some("main".into()),
        sources: vec![SourceFile {
            path: "A.java".into(),
            text: "class A {}".into(),
            is_test: false,
        }],
        mutants: vec![blank(), blank()],
        verdicts: vec![blank(), blank()],
        reasons: vec![vec!["a reason".into()], Vec::new()],
        tests: vec![blank()],
        spans: vec![Some(blank()), None],
        seconds: [("probe".into(), 1.5)].into(),
        ..Results::default()
    };
    results.matrix.rows = vec![vec![blank(), blank()], Vec::new()];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("results");
    store::write(&path, &results).unwrap();
    let whole = std::fs::read(&path).unwrap();
    let (header, body) = whole[..whole.len() - 4].split_at(HEADER_BYTES);
    damage::fuzz(&caps, body, |body| {
        let checksum = crc32fast::hash(body).to_le_bytes();
        std::fs::write(&path, [header, body, &checksum].concat()).unwrap();
        let read = store::read::<Results>(&path);
        read.inspect_err(|why| assert_eq!(why, "is damaged"))
            .is_ok()
    });
}

#[test]
fn a_large_value_is_never_in_memory_twice() {
    let caps = Caps::take();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large");
    let value = vec!["x".repeat(1 << 10); 16 << 10];
    caps.within(1, || store::write(&path, &value)).unwrap();
    let read = caps.within(18, || store::read(&path));
    assert!(read == Ok(Some(value)));
}
