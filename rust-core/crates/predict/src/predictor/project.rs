//! The model that `train` fits to one project. Beside the usual features, it sees the general
//! model's probability and how wrong that was for related pairs, so it need only learn where the
//! project differs.

use super::outcomes::{GROUPS, GroupFeatures, PairKeys, TrainingOutcomes, blend_with_outcome};
use witness_model::{ByEnsemble, Feature, Model, ModelError, Table};

pub struct ProjectModel {
    pub model: Model,
    /// This model's share in a probability. The general model has the rest.
    pub(crate) weight: f32,
    pub(crate) outcomes: TrainingOutcomes,
}

impl ProjectModel {
    /// Copies a table, and adds the columns that only a project model has: those that `of_groups`
    /// gives for each row, and last the general model's probability.
    pub(crate) fn widen(
        table: &Table,
        general: &[f32],
        of_groups: impl Fn(usize) -> GroupFeatures,
    ) -> Table {
        let names = GROUPS
            .iter()
            .flat_map(|group| [format!("{group}Residual"), format!("{group}Labels")]);
        let added = names
            .map(Feature::numeric)
            .chain([Feature::numeric("General")]);
        let mut wide = Table::new(table.features.iter().cloned().chain(added).collect());
        for (row, general) in general.iter().enumerate() {
            wide.cells.extend(table.row(row));
            wide.cells.extend(of_groups(row).as_flattened());
            wide.cells.push(*general);
        }
        wide
    }

    /// Builds the table that this model reads for some pairs.
    pub(super) fn inputs(&self, table: &Table, general: &[f32], keys: &[PairKeys]) -> Table {
        Self::widen(table, general, |row| self.outcomes.features(&keys[row]))
    }

    /// Blends the general model's probabilities with this model's, and with the outcomes in training.
    pub(super) fn refine(
        &self,
        table: &Table,
        general: ByEnsemble,
        keys: &[PairKeys],
    ) -> Result<ByEnsemble, ModelError> {
        let inputs = self.inputs(table, &general.mean(), keys);
        let mut refined = self.model.predict_by_ensemble(&inputs)?;
        for (row, keys) in keys.iter().enumerate() {
            let killed = self.outcomes.killed(keys);
            let blend = |project: f32, general: f32| {
                let probability = self.weight * project + (1.0 - self.weight) * general;
                blend_with_outcome(probability, killed)
            };
            refined.forest[row] = blend(refined.forest[row], general.forest[row]);
            refined.boosting[row] = blend(refined.boosting[row], general.boosting[row]);
        }
        Ok(refined)
    }
}
