//! What training learns, and what it refuses.

use super::data::category;
use super::data::{mixed_set, quick_settings, single_feature_set};
use crate::tree::{Condition, Node};
use crate::*;

fn parts_for(model: &Model, cells: &[f32]) -> ByEnsemble {
    let table = Table {
        features: model.features().to_vec(),
        cells: cells.to_vec(),
    };
    model.predict_by_ensemble(&table).unwrap()
}

#[test]
fn the_rule_is_learned_and_holds_on_new_groups() {
    let model = train(&mixed_set(1, 600), &quick_settings()).unwrap();
    let unseen = mixed_set(2, 200);
    let predicted = model
        .predict(&unseen.table)
        .unwrap()
        .into_iter()
        .map(|probability| probability >= model.threshold());
    let confusion: Confusion = predicted.zip(unseen.killed).collect();
    assert!(confusion.f1() > 0.9, "{confusion:?}");

    let importance = model.importance();
    assert!((importance.iter().map(|(_, share)| share).sum::<f32>() - 1.0).abs() < 1e-5);
    let important = importance
        .iter()
        .filter(|(_, share)| *share > 0.15)
        .map(|(name, _)| *name);
    assert_eq!(important.collect::<Vec<_>>(), ["colour", "size", "hits"]);
}

#[test]
fn lightgbm_splits_categories_as_sets() {
    let model = train(&mixed_set(1, 300), &quick_settings()).unwrap();
    let mut largest_set = 0;
    for node in model.stored.boosting.iter().flat_map(|tree| &tree.nodes) {
        if let Node::Split { feature, condition } = node {
            match (model.features()[*feature as usize].kind, condition) {
                (FeatureKind::Categorical, Condition::OneOf(codes)) => {
                    largest_set = largest_set.max(codes.len())
                }
                (FeatureKind::Numeric, Condition::Below(_)) => {}
                mismatched => panic!("{mismatched:?}"),
            }
        }
    }
    assert!(largest_set > 1);
}

#[test]
fn an_unseen_category_is_predicted_as_the_rare_ones_were() {
    let rows = (0..2000).map(|row| match row % 4 {
        0 => (category(&format!("rare {row}")), true, row),
        common => (category(&format!("common {common}")), false, row),
    });
    let model = train(
        &single_feature_set(FeatureKind::Categorical, rows),
        &quick_settings(),
    )
    .unwrap();
    let parts = parts_for(&model, &["unseen", "rare 4", "common 1"].map(category));
    for part in [parts.forest, parts.boosting] {
        assert_eq!(part[0], part[1]);
        assert!(part[0] > 0.9 && part[2] < 0.1, "{part:?}");
    }
}

#[test]
fn both_ensembles_follow_the_weights() {
    let mut set = single_feature_set(
        FeatureKind::Numeric,
        (0..4000).map(|row| (0.0, row % 2 == 0, row / 2)),
    );
    set.weights = set
        .killed
        .iter()
        .map(|&killed| if killed { 0.004 } else { 0.001 })
        .collect();
    let parts = parts_for(&train(&set, &quick_settings()).unwrap(), &[0.0]);
    for part in [parts.forest, parts.boosting] {
        assert!((part[0] - 0.8).abs() < 0.02, "{part:?}");
    }
}

#[test]
fn boosting_stops_when_validation_no_longer_improves() {
    let settings = TrainingSettings {
        boosting_rounds: 500,
        ..quick_settings()
    };
    let rounds = train(&mixed_set(1, 200), &settings)
        .unwrap()
        .stored
        .boosting
        .len();
    assert!((5..150).contains(&rounds), "{rounds}");
}

#[test]
fn the_seed_decides_the_model_whatever_the_thread_count() {
    let set = mixed_set(1, 150);
    let bytes = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let settings = TrainingSettings {
            seed,
            forest_trees: 13,
            ..quick_settings()
        };
        pool.install(|| train(&set, &settings)).unwrap().to_bytes()
    };
    assert!(bytes(1, 1) == bytes(1, 3));
    assert!(bytes(1, 1) != bytes(2, 1));
}

#[test]
fn unusable_data_is_refused_with_its_cause() {
    let refuses = |spoil: fn(&mut TrainingSet), cause: &str| {
        let mut set = mixed_set(1, 30);
        spoil(&mut set);
        let message = train(&set, &quick_settings()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    };
    refuses(
        |set| set.killed.fill(false),
        "too little to learn from: no row is a kill",
    );
    refuses(|set| set.killed.fill(true), "no row is a survival");
    refuses(|set| set.groups.fill(0), "too few mutants have a kill");
    refuses(|set| set.weights.fill(0.0), "no rows");
    refuses(|set| *set = mixed_set(1, 0), "no rows");
    refuses(|set| set.table = Table::new(Vec::new()), "no features");
    refuses(|set| set.weights[3] = -1.0, "the weight -1");
    refuses(|set| set.weights[3] = f32::NAN, "the weight NaN");
    refuses(|set| set.groups.truncate(2), "2 groups for");
    refuses(|set| set.table.cells.push(0.0), "whole rows");
    refuses(
        |set| set.table.cells[7] = f32::INFINITY,
        "'size' is inf in row 1",
    );
    refuses(
        |set| set.table.features[0].name = "size".into(),
        "'size' is listed twice",
    );
}

#[test]
fn a_setting_out_of_range_is_named() {
    let settings = TrainingSettings {
        forest_depth: 65,
        ..quick_settings()
    };
    let message = train(&mixed_set(1, 30), &settings).unwrap_err().to_string();
    assert!(message.contains("forest_depth is 65"), "{message}");
}
