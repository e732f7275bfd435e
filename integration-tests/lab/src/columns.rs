//! Chooses the columns of a table that an experiment fits a model to.

use witness_model::Table;
use witness_predict::features;

const PAPER: [&str; 21] = [
    "StatementType",
    "ParentContextType",
    "LinesInMethod",
    "SourceComplexity",
    "Call",
    "Callby",
    "ConditionalBlockLOC",
    "ConditionalBlockCount",
    "OccurringCount",
    "HasReturnOrThrow",
    "NestingLevel",
    "DeclaredVariableType",
    "VariableIsFinalNew",
    "MutationOperator",
    "StatementDiff",
    "SkeletonModification",
    "HitsNumber",
    "AssertionNumber",
    "HasThrow",
    "LinesInTestCase",
    "TestComplexity",
];

/// The names of the features of the WITNESS paper, in the order that they have in a row.
pub(crate) fn paper_names() -> Vec<String> {
    let all = features::all().into_iter().map(|feature| feature.name);
    all.filter(|name| PAPER.contains(&name.as_str())).collect()
}

/// Copies the named columns, which keep the order that they have in `table`.
pub(crate) fn select(table: &Table, names: &[String]) -> Table {
    let width = table.features.len();
    let kept = Vec::from_iter((0..width).filter(|at| names.contains(&table.features[*at].name)));
    let rows = table.cells.chunks(width);
    Table {
        features: kept.iter().map(|at| table.features[*at].clone()).collect(),
        cells: rows
            .flat_map(|row| kept.iter().map(|at| row[*at]))
            .collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_21_features_of_the_paper_are_selected_with_their_cells() {
        let features = features::all();
        let width = features.len();
        let cells = (0..2 * width).map(|cell| cell as f32).collect();
        let whole = Table { features, cells };
        let paper = select(&whole, &paper_names());
        assert_eq!((paper.features.len(), paper.rows()), (21, 2));
        for (feature, cell) in paper.features.iter().zip(paper.row(1)) {
            assert_eq!(*feature, whole.features[*cell as usize - width]);
        }
    }
}
