//! Fills the template `page.md` with the figures, which makes `docs/evidence/accuracy.md`.

use super::experiments::{Experiments, Scenario};
use super::tables;
use witness_predict::Predictor;

/// The tables that do not come from the paper's experiments.
pub(super) struct Sections {
    pub subjects: String,
    pub intervals: String,
    pub budgets: String,
    pub ordering: String,
    pub first_survivors: String,
    pub verdicts: String,
}

pub(super) fn text(experiments: &Experiments, shipped: &Predictor, sections: &Sections) -> String {
    let (threshold, shared_error) = shipped
        .calibration
        .as_ref()
        .map_or((0.0, 0.0), |it| (it.model.threshold(), it.shared_error));
    format!(
        include_str!("page.md"),
        many_to_one = tables::scenario(experiments, Scenario::ManyToOne),
        one_to_one = tables::scenario(experiments, Scenario::OneToOne),
        cross_version = tables::scenario(experiments, Scenario::CrossVersion),
        changed_code = tables::changed_code(experiments),
        same_version = tables::scenario(experiments, Scenario::SameVersion),
        left_out = tables::scenario(experiments, Scenario::LeftOut),
        by_place = tables::by_place(experiments),
        by_reason = tables::by_reason(experiments),
        fewer_covered = tables::fewer_covered(experiments),
        by_ensemble = tables::by_ensemble(experiments),
        leading_features = tables::leading_features(experiments),
        thresholds = tables::thresholds_and_times(experiments),
        apfd = tables::apfd(experiments),
        threads = crate::threads(),
        threshold = threshold,
        shared_error = shared_error,
        subjects = sections.subjects,
        intervals = sections.intervals,
        budgets = sections.budgets,
        ordering = sections.ordering,
        first_survivors = sections.first_survivors,
        verdicts = sections.verdicts,
    )
}

#[cfg(test)]
mod tests {
    /// Writing the page takes too long for every edit, so its prose is edited in both files.
    #[test]
    fn the_page_holds_the_templates_prose_in_order() {
        let mut rest = include_str!("../../../../docs/evidence/accuracy.md");
        let prose = include_str!("page.md").split(['{', '}']).step_by(2);
        for line in prose.flat_map(str::lines) {
            let found = rest.split_once(line);
            (_, rest) = found.unwrap_or_else(|| panic!("accuracy.md lacks: {line}"));
        }
    }
}
