//! How tables meet a model.

use super::data::{mixed_set, quick_settings};
use crate::*;

fn model_of_two_columns() -> (Model, Table) {
    let mut set = mixed_set(1, 80);
    let whole = set.table.clone();
    set.table = whole.select(&["hits".into(), "colour".into()]).unwrap();
    (train(&set, &quick_settings()).unwrap(), whole)
}

#[test]
fn select_copies_columns_in_the_order_asked() {
    let table = mixed_set(1, 3).table;
    let selected = table.select(&["noise".into(), "size".into()]).unwrap();
    assert_eq!(selected.rows(), table.rows());
    assert_eq!(selected.row(2), [table.row(2)[5], table.row(2)[1]]);
    assert!(matches!(
        table.select(&["absent".into()]),
        Err(ModelError::Mismatch(_))
    ));
}

#[test]
fn columns_are_found_by_name() {
    let (model, whole) = model_of_two_columns();
    let exact = whole.select(&["hits".into(), "colour".into()]).unwrap();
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

#[test]
fn a_training_set_survives_its_file() {
    let (set, file) = (mixed_set(1, 5), tempfile::NamedTempFile::new().unwrap());
    set.write(file.path()).unwrap();
    assert_eq!(TrainingSet::read(file.path()).unwrap(), set);
}
