//! How tables meet a model.

use super::data::{mixed_set, quick_settings};
use crate::*;

/// Copies two columns of a table of [`mixed_set`], in the reverse of their order there.
fn hits_and_colour(whole: &Table) -> Table {
    let rows = whole.cells.chunks(whole.features.len());
    Table {
        features: [3, 0].map(|column| whole.features[column].clone()).into(),
        cells: rows.flat_map(|row| [row[3], row[0]]).collect(),
    }
}

fn model_of_two_columns() -> (Model, Table) {
    let mut set = mixed_set(1, 80);
    let whole = set.table.clone();
    set.table = hits_and_colour(&whole);
    (train(&set, &quick_settings()).unwrap(), whole)
}

#[test]
fn columns_are_found_by_name() {
    let (model, whole) = model_of_two_columns();
    let exact = hits_and_colour(&whole);
    assert_eq!(
        model.predict(&whole).unwrap(),
        model.predict(&exact).unwrap()
    );
}

#[test]
fn a_missing_or_changed_feature_is_named() {
    let (model, mut table) = model_of_two_columns();
    let mismatch = |table: &Table| match model.predict(table) {
        Err(ModelError::Mismatch(cause)) => cause,
        other => panic!("{other:?}"),
    };
    table.features[0].kind = FeatureKind::Numeric;
    assert_eq!(
        mismatch(&table),
        "the feature 'colour' is categorical in the model but numeric in the data"
    );
    table.features[0].name = "shade".into();
    assert_eq!(mismatch(&table), "the data has no feature 'colour'");
}

#[test]
fn no_rows_give_no_probabilities() {
    let (model, table) = model_of_two_columns();
    assert!(
        model
            .predict(&Table::new(table.features))
            .unwrap()
            .is_empty()
    );
}

#[test]
fn a_malformed_table_is_refused() {
    let (model, mut table) = model_of_two_columns();
    table.cells[600 * 6 + 3] = f32::NAN;
    assert!(
        model
            .predict(&table)
            .unwrap_err()
            .to_string()
            .contains("'hits' is NaN in row 600")
    );
    table.cells.pop();
    assert!(
        model
            .predict(&table)
            .unwrap_err()
            .to_string()
            .contains("whole rows")
    );
}
