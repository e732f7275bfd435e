//! Why the model gave a pair its probability: the topics that weighed most.

use super::wording::{TOPICS, Topic, either};
use super::{PairKeys, Predictor, ProjectModel};
use crate::features;
use witness_model::{Explainer, ModelError, Table};

const SHOWN: usize = 3;
/// In log-odds. Smaller shares are not worth a sentence.
const LEAST_SHARE: f32 = 0.05;

pub struct Reasons<'a> {
    predictor: &'a Predictor,
    general: Explainer<'a>,
    own: Option<Explainer<'a>>,
    /// Of a row.
    columns: Vec<String>,
}

impl Predictor {
    /// `fallback` stands in for the typical rows if the file has none that fit.
    pub fn reasons(&self, fallback: &Table) -> Result<Reasons<'_>, ModelError> {
        let stored = self
            .background
            .as_ref()
            .filter(|typical| typical.features == fallback.features);
        let typical = stored.unwrap_or(fallback);
        let own = self.project.as_ref().map(|own| {
            let general = self.general.predict(typical)?;
            own.model
                .explainer(&ProjectModel::widen(typical, &general, |_| {
                    Default::default()
                }))
        });
        Ok(Reasons {
            predictor: self,
            general: self.general.explainer(typical)?,
            own: own.transpose()?,
            columns: features::all()
                .into_iter()
                .map(|feature| feature.name)
                .collect(),
        })
    }
}

impl Reasons<'_> {
    /// For each row, the weightiest first.
    pub fn of(&self, table: &Table, keys: &[PairKeys]) -> Result<Vec<Vec<String>>, ModelError> {
        let wide = self.predictor.project.as_ref().map(|own| {
            let general = self.predictor.general.predict(table)?;
            Ok(ProjectModel::widen(table, &general, |row| {
                own.memory.features(&keys[row])
            }))
        });
        let wide: Option<Table> = wide.transpose()?;
        let each = |(row, keys)| {
            let mut shares = vec![0.0; wide.as_ref().unwrap_or(table).features.len()];
            self.general.add_shares(table.row(row), &mut shares);
            if let Some((own, wide)) = self.own.as_ref().zip(wide.as_ref()) {
                own.add_shares(wide.row(row), &mut shares);
                // The general model's probability is told through its own features.
                shares.pop();
            }
            self.tell(
                table.row(row),
                &shares,
                self.predictor.killed_in_training(keys),
            )
        };
        Ok(keys.iter().enumerate().map(each).collect())
    }

    fn tell(&self, row: &[f32], shares: &[f32], recalled: Option<bool>) -> Vec<String> {
        let place = |name: &str| self.columns.iter().position(|column| column == name);
        let cells = |name: &str| place(name).map_or(0.0, |at| row[at]);
        let share = |topic: &Topic| {
            topic
                .0
                .iter()
                .filter_map(|name| Some(shares[place(name)?]))
                .sum()
        };
        let mut topics: Vec<(f32, Option<&Topic>)> = TOPICS
            .iter()
            .map(|topic| (share(topic), Some(topic)))
            .collect();
        topics.push((shares[row.len()..].iter().sum(), None));
        topics.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));

        let recalled = recalled.map(|killed| {
            let did = if killed { "killed it" } else { "passed" };
            (killed, format!("the test {did} when the model was trained"))
        });
        let weighty = topics
            .into_iter()
            .filter(|(share, _)| share.abs() >= LEAST_SHARE)
            .map(|(share, topic)| {
                let nearby = || "the outcomes of nearby pairs in training".to_owned();
                (
                    share > 0.0,
                    topic.map_or_else(nearby, |topic| topic.1(&cells)),
                )
            });
        let mut reasons: Vec<String> = Vec::new();
        for (kills, text) in recalled.into_iter().chain(weighty) {
            if reasons.len() < SHOWN && !reasons.iter().any(|told| told.ends_with(&text)) {
                reasons.push(format!(
                    "{}: {text}",
                    either(kills, ["For a kill", "Against a kill"])
                ));
            }
        }
        reasons
    }
}
