//! Damaged and oversized model files.

use crate::caps::Caps;
use crate::damage;
use crate::sparse_file;
use serde::Serialize;
use witness_model::{Feature, FeatureKind, ModelError, Table};
use witness_predict::features;
use witness_predict::{PairKeys, PossibleKiller, Predictor, UndecidedMutant};

// These types mirror those of the file format, which are private to `witness-model`.
#[derive(Serialize, Clone)]
enum Scale {
    Numeric(Vec<f32>),
    Categorical(Vec<f32>, Vec<u8>, u8),
}

#[derive(Serialize, Clone)]
enum Node {
    Leaf(f64),
    Split(u32, Condition),
}

#[derive(Serialize, Clone)]
enum Condition {
    Below(u16),
    OneOf(Vec<u8>),
}

type Column = (String, Scale, f32);

fn encode(value: impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, bincode::config::standard()).unwrap()
}

fn seal(version: u32, body: &[u8]) -> Vec<u8> {
    let version = version.to_le_bytes();
    let checksum = crc32fast::hash(&[&version, body].concat()).to_le_bytes();
    [&b"WITNESSM"[..], &version, &checksum, body].concat()
}

fn columns() -> Vec<Column> {
    let first = |kind| {
        let mut all = features::all().into_iter();
        all.find(|feature| feature.kind == kind).unwrap().name
    };
    let (cuts, known) = (vec![1.0, 2.0, 3.0], vec![0.0, 2.0]);
    vec![
        (first(FeatureKind::Numeric), Scale::Numeric(cuts), 0.5),
        (
            first(FeatureKind::Categorical),
            Scale::Categorical(known, vec![2, 1], 0),
            0.5,
        ),
    ]
}

fn chain(depth: usize) -> Vec<Node> {
    let split = |level: usize| match level % 3 {
        0 => Node::Split(1, Condition::OneOf(vec![0, 2])),
        limit => Node::Split(0, Condition::Below(limit as u16)),
    };
    let leaves = (0..=depth).map(|leaf| Node::Leaf(1.0 / (leaf + 1) as f64));
    (0..depth).map(split).chain(leaves).collect()
}

/// Encodes a body of format 1.
fn model(columns: &[Column], forest: &[Vec<Node>]) -> Vec<u8> {
    encode((columns, forest, vec![chain(0), chain(3)], 0.4f32))
}

fn small_model() -> Vec<u8> {
    model(&columns(), &[chain(2), chain(9)])
}

fn table(rows: usize) -> Table {
    let features = features::all();
    let row = |row| vec![row as f32; features.len()];
    Table {
        cells: (0..rows).flat_map(row).collect(),
        features,
    }
}

/// Encodes a body of format 2, with this model in every place.
fn whole(model: &[u8], background: &Table) -> Vec<u8> {
    let model = seal(1, model);
    let outcomes = (vec![7u32], vec![8u32], vec![(9u32, -1i16, 3u8)]);
    let project = Some((&model, 0.7f32, outcomes));
    encode((&model, Some((&model, 0.5f32)), project, Some(background)))
}

/// Does all that a run does with a model.
fn accepts(file: &[u8]) -> bool {
    let (table, keys) = (table(5), [PairKeys::default(); 5]);
    let run = || -> Result<(), ModelError> {
        let predictor = Predictor::from_bytes(file)?;
        let mut found = predictor.predict(&table, &keys)?;
        predictor.reasons(&table)?.of(&table, &keys)?;
        if let Some(calibration) = &predictor.calibration {
            let killer = PossibleKiller {
                probability: found[0],
                passed: false,
                killed_in_training: None,
            };
            found.extend(calibration.kill_probabilities(&[UndecidedMutant {
                features: &table.row(1)[..features::OF_MUTANT.len()],
                possible_killers: vec![killer],
            }])?);
        }
        assert!(
            found
                .iter()
                .all(|probability| (0.0..=1.0).contains(probability)),
            "{found:?}"
        );
        Ok(())
    };
    run().is_ok()
}

#[test]
fn format_1_damaged_under_a_right_checksum() {
    damage::fuzz(&Caps::take(), &small_model(), |body| {
        accepts(&seal(1, body))
    });
}

#[test]
fn format_2_damaged_under_right_checksums() {
    let caps = Caps::take();
    let background = table(2);
    damage::fuzz(&caps, &whole(&small_model(), &background), |body| {
        accepts(&seal(2, body))
    });
    damage::fuzz(&caps, &small_model(), |model| {
        accepts(&seal(2, &whole(model, &background)))
    });
}

#[test]
fn a_model_past_a_limit_is_refused_by_name() {
    let caps = Caps::take();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("witness.model");
    let refuses = |megabytes, limit: &str| {
        let error = caps.within(megabytes, || Predictor::read(&path)).err();
        let error = error.unwrap().to_string();
        assert!(error.contains(limit), "{error}");
    };
    sparse_file(&path, 257);
    refuses(1, "limit of 256 MB");

    let too_much = |version, body: Vec<u8>, megabytes, limit| {
        std::fs::write(&path, seal(version, &body)).unwrap();
        refuses(megabytes, limit);
    };
    let split = Node::Split(0, Condition::Below(1));
    let nameless = vec![(String::new(), Scale::Numeric(Vec::new()), 0.0); 500_000];
    let of_forest = |forest: Vec<Vec<Node>>| model(&columns(), &forest);
    too_much(1, model(&nameless, &[]), 8, "limit of 4096 features");
    too_much(
        1,
        of_forest(vec![Vec::new(); 2_000_000]),
        8,
        "limit of 10000 trees",
    );
    too_much(
        1,
        of_forest(vec![vec![split.clone(); 4_000_000]]),
        100,
        "limit of 2000000 nodes",
    );
    too_much(
        1,
        of_forest(vec![vec![split; 1024]; 4000]),
        100,
        "limit of 2000000 nodes",
    );
    too_much(1, of_forest(vec![chain(100_000)]), 32, "deeper than 64");

    let background = |width, rows: usize| {
        let feature = Feature {
            name: String::new(),
            kind: FeatureKind::Numeric,
        };
        let (features, cells) = (vec![feature; width], vec![0.0; width * rows]);
        whole(&small_model(), &Table { features, cells })
    };
    too_much(2, background(1_000_000, 0), 8, "limit of 4096 features");
    too_much(2, background(1, 10_001), 8, "limit of 10000 typical rows");
}

#[test]
fn a_model_that_would_not_open_replaces_no_file() {
    let _caps = Caps::take();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("witness.model");
    let file = seal(2, &whole(&small_model(), &table(2)));
    let mut predictor = Predictor::from_bytes(&file).unwrap();
    predictor.write(&path).unwrap();
    predictor.background = Some(table(10_001));
    let error = predictor.write(&path).unwrap_err().message;
    assert!(error.contains("witness.model was not written"), "{error}");
    assert_eq!(std::fs::read(&path).unwrap(), file);
}
