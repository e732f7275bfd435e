//! A project's own model. It sees the general model's probability and its memory's residuals
//! beside the usual features, so it need only learn where the project differs.

use super::outcomes::{GROUPS, PairKeys, TrainingOutcomes};
use witness_model::{ByEnsemble, Feature, FeatureKind, Model, ModelError, Table};

/// How far an outcome from training decides the same pair's probability. The code may have changed.
pub(super) const TRUST: f32 = 0.95;

pub struct ProjectModel {
    pub model: Model,
    /// Its share in a probability. The general model has the rest.
    pub weight: f32,
    pub memory: TrainingOutcomes,
}

impl ProjectModel {
    /// The table with the columns that only this model has. `recall` gives them for a row.
    pub fn widen(
        table: &Table,
        general: &[f32],
        recall: impl Fn(usize) -> [[f32; 2]; GROUPS.len()],
    ) -> Table {
        let recalled = GROUPS
            .iter()
            .flat_map(|group| [format!("{group}Residual"), format!("{group}Labels")]);
        let added = recalled.chain(["General".to_owned()]).map(|name| Feature {
            name,
            kind: FeatureKind::Numeric,
        });
        let mut wide = Table::new(table.features.iter().cloned().chain(added).collect());
        for (row, general) in general.iter().enumerate() {
            wide.cells.extend(table.row(row));
            wide.cells.extend(recall(row).as_flattened());
            wide.cells.push(*general);
        }
        wide
    }

    pub fn refine(
        &self,
        table: &Table,
        general: ByEnsemble,
        keys: &[PairKeys],
    ) -> Result<ByEnsemble, ModelError> {
        let wide = Self::widen(table, &general.mean(), |row| {
            self.memory.features(&keys[row])
        });
        let own = self.model.predict_by_ensemble(&wide)?;
        let blend = |general: Vec<f32>, own: Vec<f32>| {
            let each = |((general, own), keys): ((f32, f32), &PairKeys)| {
                let probability = self.weight * own + (1.0 - self.weight) * general;
                let recalled = |killed| TRUST * f32::from(killed) + (1.0 - TRUST) * probability;
                self.memory.outcome(keys).map_or(probability, recalled)
            };
            general.into_iter().zip(own).zip(keys).map(each).collect()
        };
        Ok(ByEnsemble {
            forest: blend(general.forest, own.forest),
            boosting: blend(general.boosting, own.boosting),
        })
    }
}
