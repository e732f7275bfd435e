//! The trend is the list of the scores of earlier runs. The history keeps it, and the page plots
//! it.

use serde::{Deserialize, Serialize};
use std::time::{SystemTime, UNIX_EPOCH};
use witness_results::Summary;
use witness_results::history::History;

const RUNS_KEPT: usize = 200;
const OF_MODULE: &str = "trend";
/// A module can have tests of its own and also join other modules. The two scores are kept apart.
const OF_JOINS: &str = "trend-joined";

/// Where published results come from, which decides the trend that they extend.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A goal has just made the results.
    Run,
    /// The `report` goal joined stored results, which may have been published before.
    Join,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Point {
    /// The time of the run, in seconds since 1970.
    time: u64,
    score: f64,
    predicted: bool,
    mutants: usize,
}

/// Adds this run to the trend, and returns all its points, the oldest first. A run of only a part
/// of the module has no trend.
pub(crate) fn extend(summary: &Summary, origin: Origin, history: &History) -> Vec<Point> {
    if summary.since.is_some() || summary.shard.is_some() {
        return Vec::new();
    }
    let point = Point {
        time: SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .map_or(0, |time| time.as_secs()),
        score: summary.score,
        predicted: summary.score_is_predicted,
        mutants: summary.mutants,
    };
    let figures = |point: &Point| (point.score, point.predicted, point.mutants);
    let is_known = |points: &[Point]| {
        origin == Origin::Join && points.last().map(figures) == Some(figures(&point))
    };
    let (mut name, mut points): (_, Vec<Point>) =
        (OF_MODULE, history.load(OF_MODULE).unwrap_or_default());
    if origin == Origin::Join && !is_known(&points) {
        (name, points) = (OF_JOINS, history.load(OF_JOINS).unwrap_or_default());
    }
    if !is_known(&points) {
        points.push(point);
        points.drain(..points.len().saturating_sub(RUNS_KEPT));
        history.save(name, &points);
    }
    points
}
