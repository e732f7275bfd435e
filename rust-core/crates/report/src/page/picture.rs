//! The kill matrix, shrunk to a grid whose size does not grow with the project.

use serde::Serialize;
use witness_results::Results;

const MOST_ROWS: usize = 400;
const MOST_COLUMNS: usize = 600;

/// Mutant `m` of `n` is in row `m * rows / n`, and a test in its column likewise.
#[derive(Serialize)]
pub(super) struct Picture {
    rows: usize,
    columns: usize,
    /// A digit for each cell, row by row, which is the highest among the cell's pairs: 0 for not
    /// reached, 1 for reached, 2 for a predicted kill and 3 for an observed one.
    cells: String,
}

impl Picture {
    pub(super) fn of(results: &Results) -> Self {
        let (matrix, tests) = (&results.matrix, results.tests.len());
        let (rows, columns) = (matrix.rows.len().min(MOST_ROWS), tests.min(MOST_COLUMNS));
        let mut cells = vec![b'0'; rows * columns];
        for (at, pairs) in matrix.rows.iter().enumerate() {
            let first = at * rows / matrix.rows.len() * columns;
            for pair in pairs {
                let cell = &mut cells[first + pair.test as usize * columns / tests];
                let kills = u8::from(pair.killed(matrix.threshold));
                *cell = (*cell).max(b'1' + kills + u8::from(pair.is_observed_kill()));
            }
        }
        Self {
            rows,
            columns,
            cells: cells.into_iter().map(char::from).collect(),
        }
    }
}
