//! Divides a training set into the rows to fit on and the rows to validate on.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::{TrainingSet, TrainingSettings};
use crate::{ModelError, Table};

pub(super) struct Split<'a> {
    pub fitting: Sample<'a>,
    pub validation: Sample<'a>,
}

/// Some rows of a training set, all of positive weight.
pub(super) struct Sample<'a> {
    pub set: &'a TrainingSet,
    pub rows: Vec<usize>,
}

impl<'a> Split<'a> {
    /// Keeps each group whole. Groups are drawn apart by the outcomes that they hold, so that both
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
        let split = Self {
            fitting: Sample { set, rows: fitting },
            validation: Sample {
                set,
                rows: validation,
            },
        };
        split.check_outcomes().map_err(ModelError::TooLittleData)?;
        Ok(split)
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

impl Sample<'_> {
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

    /// Scaled to a mean of 1, because regularisation and smoothing are measured in rows.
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
        let split = Split::by_group(&set, &TrainingSettings::default()).unwrap();
        let groups = |sample: &Sample| -> BTreeSet<u32> {
            sample.rows.iter().map(|&row| set.groups[row]).collect()
        };
        assert!(groups(&split.fitting).is_disjoint(&groups(&split.validation)));
        assert!((60..=63).contains(&groups(&split.validation).len()));
        assert_eq!(
            split.fitting.rows.len() + split.validation.rows.len(),
            set.table.rows()
        );
    }
}
