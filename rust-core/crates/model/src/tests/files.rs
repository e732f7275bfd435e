//! Model files: old ones open, and bad ones give errors.

use super::data::feature;
use super::format_1::version_1;
use crate::scale::Scale;
use crate::stored::StoredModel;
use crate::tree::{Condition, MAX_DEPTH, Node};
use crate::*;

const HEADER_BYTES: usize = 16;

fn probe(model: &Model) -> Vec<f32> {
    let table = Table {
        features: model.features().to_vec(),
        cells: vec![9.0, 7.0, 10.0, 8.0],
    };
    model.predict(&table).unwrap()
}

fn is_damaged(bytes: &[u8]) -> bool {
    matches!(Model::from_bytes(bytes), Err(ModelError::Damaged(_)))
}

/// A tree in which each of `depth` splits has a leaf on one side.
fn chain(depth: usize) -> Vec<Node> {
    let split = Node::Split {
        feature: 0,
        condition: Condition::Below(1),
    };
    let mut nodes = vec![split; depth];
    nodes.push(Node::Leaf(1.0));
    nodes.extend(vec![Node::Leaf(0.0); depth]);
    nodes
}

#[test]
fn a_version_1_file_opens_and_predicts() {
    let model = Model::from_bytes(&version_1()).unwrap();
    assert_eq!(
        model.features(),
        [
            feature("n", FeatureKind::Numeric),
            feature("c", FeatureKind::Categorical)
        ]
    );
    assert_eq!(model.threshold(), 0.35);
    assert_eq!(model.importance(), [("n", 0.25), ("c", 0.75)]);
    assert_eq!(probe(&model), [0.375, 0.875]);
}

#[test]
fn every_truncation_and_flipped_bit_is_damage() {
    let bytes = version_1();
    for at in 0..bytes.len() {
        assert!(is_damaged(&bytes[..at]), "cut at {at}");
        for bit in 0..8 {
            let mut flipped = bytes.clone();
            flipped[at] ^= 1 << bit;
            assert!(is_damaged(&flipped), "bit {bit} of byte {at}");
        }
    }
}

#[test]
fn a_newer_version_is_named() {
    let error = Model::from_bytes(&file::seal(3, b"anything")).unwrap_err();
    assert!(
        matches!(
            error,
            ModelError::NewerVersion {
                found: 3,
                supported: 2
            }
        ),
        "{error}"
    );
}

#[test]
fn any_changed_byte_under_a_right_checksum_is_damage_or_a_sound_model() {
    let body = &version_1()[HEADER_BYTES..];
    for at in 0..body.len() {
        assert!(is_damaged(&file::seal(1, &body[..at])), "cut at {at}");
        for value in 0..=u8::MAX {
            let mut changed = body.to_vec();
            changed[at] = value;
            match Model::from_bytes(&file::seal(1, &changed)) {
                Ok(model) => assert!(
                    probe(&model)
                        .iter()
                        .all(|found| (0.0..=1.0).contains(found))
                ),
                Err(error) => assert!(matches!(error, ModelError::Damaged(_)), "{error}"),
            }
        }
    }
    assert!(is_damaged(&file::seal(1, &[body, &[0]].concat())));
}

#[test]
fn a_huge_length_is_damage() {
    let body = &version_1()[HEADER_BYTES..];
    // In bincode, 253 announces a number of eight bytes.
    let huge = [&[253][..], &(1u64 << 60).to_le_bytes()].concat();
    for at in 0..body.len() {
        let changed = [&body[..at], &huge, &body[at + 1..]].concat();
        assert!(is_damaged(&file::seal(1, &changed)), "at {at}");
    }
}

#[test]
fn structural_faults_are_named() {
    let refuses = |spoil: fn(&mut StoredModel), cause: &str| {
        let mut stored = file::decode(&version_1()).unwrap();
        spoil(&mut stored);
        let message = Model::from_bytes(&file::encode(&stored))
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    };
    refuses(|model| model.forest.clear(), "lacks features or trees");
    refuses(|model| model.threshold = f32::NAN, "threshold is NaN");
    refuses(|model| model.columns[1].name = b"n".into(), "listed twice");
    refuses(|model| model.columns.truncate(1), "not listed");
    refuses(
        |model| {
            model.columns[0].scale = Scale::Numeric {
                cuts: vec![2.0, 1.0],
            }
        },
        "invalid description",
    );
    refuses(
        |model| {
            model.columns[0].scale = Scale::Numeric {
                cuts: (0..=255u8).map(f32::from).collect(),
            }
        },
        "invalid description",
    );
    refuses(
        |model| model.columns[1].scale = Scale::Numeric { cuts: Vec::new() },
        "its feature lacks",
    );
    refuses(|model| model.forest[0].nodes.truncate(2), "incomplete");
    refuses(
        |model| model.forest[0].nodes.push(Node::Leaf(0.0)),
        "after its last leaf",
    );
    refuses(
        |model| model.forest[0].nodes[1] = Node::Leaf(1.5),
        "a leaf has",
    );
    refuses(
        |model| model.boosting[0].nodes[1] = Node::Leaf(f64::NAN),
        "a leaf has",
    );
    refuses(
        |model| model.forest[0].nodes = chain(MAX_DEPTH + 1),
        "deeper than",
    );
}

#[test]
fn trees_of_every_allowed_depth_predict() {
    for depth in 1..=MAX_DEPTH {
        let mut stored = file::decode(&version_1()).unwrap();
        stored.forest[0].nodes = chain(depth);
        assert_eq!(
            probe(&Model::new(stored).unwrap()),
            [0.75, 0.5],
            "depth {depth}"
        );
    }
}
