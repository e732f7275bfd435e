//! Divides a training set into the rows to fit on and the rows to validate on.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::{TrainingSet, TrainingSettings};
use crate::{ModelError, Table};

pub(super) struct Holdout<'a> {
    pub fitting: Subset<'a>,
    pub validation: Subset<'a>,
}

/// Some rows of a training set, all of positive weight.
pub(super) struct Subset<'a> {
    pub set: &'a TrainingSet,
    pub rows: Vec<usize>,
}

impl<'a> Holdout<'a> {
    /// Holds out whole groups. The draw is stratified by the outcomes that a group holds, so that both
    /// sides get both outcomes even when one is rare.
    pub(super) fn by_group(
        set: &'a TrainingSet,
        settings: &TrainingSettings,
    ) -> Result<Self, ModelError> {
        let rows = (0..set.table.rows()).filter(|&row| set.weights[row] > 0.0);
        let mut outcomes = BTreeMap::<u32, [bool; 2]>::new();
        for row in rows.clone() {
            outcomes.entry(set.groups[row]).or_default()[usize::from(set.killed[row])] = true;
        }
        let mut random = ChaCha8Rng::seed_from_u64(settings.seed);
        let mut held_out = Vec::new();
        for kind in [[true, false], [false, true], [true, true]] {
            let of_kind = outcomes.iter().filter(|(_, held)| **held == kind);
            let mut groups: Vec<u32> = of_kind.map(|(group, _)| *group).collect();
            groups.shuffle(&mut random);
            let wanted = (groups.len() as f64 * settings.validation_share).ceil() as usize;
            held_out.extend(&groups[..wanted.min(groups.len().saturating_sub(1))]);
        }
        held_out.sort_unstable();

        let (validation, fitting) =
            rows.partition(|&row| held_out.binary_search(&set.groups[row]).is_ok());
        let holdout = Self {
            fitting: Subset { set, rows: fitting },
            validation: Subset {
                set,
                rows: validation,
            },
        };
        holdout
            .check_outcomes()
            .map_err(ModelError::TooLittleData)?;
        Ok(holdout)
    }

    fn check_outcomes(&self) -> Result<(), String> {
        if self.fitting.rows.is_empty() {
            return Err("there are no rows with any weight".into());
        }
        let outcomes = [(true, "a kill"), (false, "a survival")];
        if let Some((_, name)) = outcomes
            .iter()
            .find(|(killed, _)| !self.fitting.holds(*killed))
        {
            return Err(format!("no row is {name}"));
        }
        match outcomes
            .iter()
            .find(|(killed, _)| !self.validation.holds(*killed))
        {
            Some((_, name)) => Err(format!(
                "too few mutants have {name} to hold one out for validation"
            )),
            None => Ok(()),
        }
    }
}

impl Subset<'_> {
    fn holds(&self, killed: bool) -> bool {
        self.rows.iter().any(|&row| self.set.killed[row] == killed)
    }

    pub(super) fn table(&self) -> Table {
        let mut table = Table::new(self.set.table.features.clone());
        for &row in &self.rows {
            table.cells.extend_from_slice(self.set.table.row(row));
        }
        table
    }

    pub(super) fn killed(&self) -> Vec<bool> {
        self.rows.iter().map(|&row| self.set.killed[row]).collect()
    }

    /// Scales the rows' weights to a mean of 1, because regularisation and smoothing are measured in rows.
    pub(super) fn weights(&self) -> Vec<f32> {
        let weights = self
            .rows
            .iter()
            .map(|&row| f64::from(self.set.weights[row]));
        let mean = weights.clone().sum::<f64>() / self.rows.len() as f64;
        weights.map(|weight| (weight / mean) as f32).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::tests::data::mixed_set;

    #[test]
    fn the_share_of_groups_is_held_out_whole() {
        let set = mixed_set(1, 400);
        let holdout = Holdout::by_group(&set, &TrainingSettings::default()).unwrap();
        let groups = |subset: &Subset| -> BTreeSet<u32> {
            subset.rows.iter().map(|&row| set.groups[row]).collect()
        };
        assert!(groups(&holdout.fitting).is_disjoint(&groups(&holdout.validation)));
        assert!((60..=63).contains(&groups(&holdout.validation).len()));
        assert_eq!(
            holdout.fitting.rows.len() + holdout.validation.rows.len(),
            set.table.rows()
        );
    }
}
