//! Counts what each test adds to the suite, for the page's table of tests.

use crate::Report;
use serde::Serialize;
use witness_results::findings::TestPlace;
use witness_results::matrix::Status;

#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub(super) struct TestRecord {
    name: String,
    place: Option<TestPlace>,
    millis: f64,
    reached: u32,
    kills: u32,
    predicted_kills: u32,
    /// The number of the test's pending pairs. If there are none, all its kills are known.
    #[serde(rename = "open")]
    pending: u32,
    /// The mutants that this test was seen to kill, and that no other test can kill.
    only: Vec<usize>,
    /// The mutants that only this test kills, where its kill or another test's pass is a
    /// prediction.
    predicted_only: Vec<usize>,
}

pub(super) fn records(report: &Report) -> Vec<TestRecord> {
    let (results, matrix) = (report.results, &report.results.matrix);
    let tests = results.tests.iter().zip(&report.findings.test_places);
    let mut records: Vec<TestRecord> = tests
        .map(|(test, place)| TestRecord {
            name: test.id(),
            place: *place,
            millis: test.micros as f64 / 1000.0,
            ..TestRecord::default()
        })
        .collect();
    for (at, row) in matrix.rows.iter().enumerate() {
        for pair in row {
            let record = &mut records[pair.test as usize];
            record.reached += 1;
            record.kills += u32::from(pair.is_observed_kill());
            record.predicted_kills += u32::from(pair.is_pending() && pair.killed(matrix.threshold));
            record.pending += u32::from(pair.is_pending());
        }
        let mut killers = row.iter().filter(|pair| pair.killed(matrix.threshold));
        if let (Some(pair), None, Status::Killed) =
            (killers.next(), killers.next(), results.verdicts[at].status)
        {
            let record = &mut records[pair.test as usize];
            if row.iter().any(|pair| pair.is_pending()) {
                record.predicted_only.push(at);
            } else {
                record.only.push(at);
            }
        }
    }
    records
}
