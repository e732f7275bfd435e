//! The figures that the paper (arXiv 2511.11999, section 5) reports for its own subjects: versions
//! from Defects4J, with Major's mutants.

use super::experiments::Scenario;

pub(super) const NAME: &str = "*The paper, on other versions*";

fn pick<T>(scenario: Scenario, [same, later, other]: [T; 3]) -> T {
    match scenario {
        Scenario::SameVersion => same,
        Scenario::CrossVersion => later,
        _ => other,
    }
}

/// The precision, recall and F1 for pairs, the same for survivors, and the score error.
pub(super) fn accuracy(scenario: Scenario) -> [f64; 7] {
    pick(
        scenario,
        [
            [0.67, 0.78, 0.72, 0.69, 0.70, 0.69, 4.07],
            [0.74, 0.87, 0.80, 0.73, 0.73, 0.72, 4.15],
            [0.46, 0.65, 0.53, 0.38, 0.43, 0.39, 7.84],
        ],
    )
}

/// Pair F1, survivor F1 and score error inside methods, then outside.
pub(super) fn by_place(scenario: Scenario) -> [f64; 6] {
    pick(
        scenario,
        [
            [0.72, 0.69, 4.06, 0.64, 0.54, 20.51],
            [0.79, 0.73, 4.18, 0.86, 0.59, 22.68],
            [0.53, 0.39, 7.92, 0.51, 0.31, 27.69],
        ],
    )
}

/// Recall of kills by a failed assertion, an exception and a timeout.
pub(super) fn by_reason(scenario: Scenario) -> [f64; 3] {
    pick(
        scenario,
        [[0.78, 0.80, 0.71], [0.87, 0.86, 0.78], [0.69, 0.65, 0.72]],
    )
}

pub(super) fn fewer_covered(scenario: Scenario) -> [f64; 1] {
    [pick(scenario, [0.80, 0.83, 0.64])]
}

/// The gap in APFD under the Total and the Additional strategy. The cross-version figures are those
/// for the nearest version.
pub(super) fn apfd_gap(scenario: Scenario) -> [f64; 2] {
    let other = if scenario == Scenario::OneToOne {
        [0.062, 0.085]
    } else {
        [0.046, 0.139]
    };
    pick(scenario, [[0.066, 0.106], [0.061, 0.142], other])
}

/// Pair F1, then survivor F1, each for the forest, LightGBM and both.
pub(super) fn by_ensemble(scenario: Scenario) -> Option<[f64; 6]> {
    pick(
        scenario,
        [
            Some([0.725, 0.728, 0.735, 0.682, 0.615, 0.669]),
            None,
            Some([0.540, 0.536, 0.543, 0.404, 0.424, 0.428]),
        ],
    )
}
