//! Says why the models gave a pair its probability, by the groups of features that moved it most.

use super::wording::{FEATURE_GROUPS, FeatureGroup};
use super::{PairKeys, Predictor, ProjectModel};
use witness_model::{Explainer, Feature, ModelError, Table};

const MAX_REASONS: usize = 3;
/// A group that moves the log-odds by less than this is not worth a sentence.
const MIN_CONTRIBUTION: f32 = 0.05;

/// Explains a [`Predictor`]'s probabilities.
pub struct Reasons<'a> {
    predictor: &'a Predictor,
    general: Explainer<'a>,
    project: Option<Explainer<'a>>,
}

impl Predictor {
    /// Prepares to explain rows that have the columns of `fallback`. Its rows are the background if
    /// the model file has none with those columns.
    pub fn reasons(&self, fallback: &Table) -> Result<Reasons<'_>, ModelError> {
        let background = match &self.background {
            Some(stored) if stored.features == fallback.features => stored,
            _ => fallback,
        };
        let project = self.project.as_ref().map(|project| {
            let general = self.general.predict(background)?;
            let wide = ProjectModel::widen(background, &general, |_| Default::default());
            project.model.explainer(&wide)
        });
        Ok(Reasons {
            predictor: self,
            general: self.general.explainer(background)?,
            project: project.transpose()?,
        })
    }
}

impl Reasons<'_> {
    /// Gives the reasons for each row, the strongest first.
    pub fn of(&self, table: &Table, keys: &[PairKeys]) -> Result<Vec<Vec<String>>, ModelError> {
        let Predictor {
            general, project, ..
        } = self.predictor;
        let wide = match project {
            Some(project) => Some(project.inputs(table, &general.predict(table)?, keys)),
            None => None,
        };
        let explain = |(row, keys)| {
            let mut contributions = vec![0.0; wide.as_ref().unwrap_or(table).features.len()];
            self.general
                .add_contributions(table.row(row), &mut contributions);
            if let (Some(project), Some(wide)) = (&self.project, &wide) {
                project.add_contributions(wide.row(row), &mut contributions);
                // The last column is the general model's probability, which its own features explain.
                contributions.pop();
            }
            let killed = self.predictor.killed_in_training(keys);
            sentences(&table.features, table.row(row), &contributions, killed)
        };
        Ok(keys.iter().enumerate().map(explain).collect())
    }
}

/// `contributions` has an item for each of the `columns`, and then those of the project model's
/// features of related pairs.
fn sentences(
    columns: &[Feature],
    row: &[f32],
    contributions: &[f32],
    killed_in_training: Option<bool>,
) -> Vec<String> {
    let column = |name: &str| columns.iter().position(|column| column.name == name);
    let cells = |name: &str| column(name).map_or(0.0, |at| row[at]);
    let mut groups: Vec<(f32, Option<&FeatureGroup>)> = Vec::new();
    for group in &FEATURE_GROUPS {
        let members = group.features.iter().filter_map(|name| column(name));
        groups.push((members.map(|at| contributions[at]).sum(), Some(group)));
    }
    groups.push((contributions[row.len()..].iter().sum(), None));
    groups.retain(|(sum, _)| sum.abs() >= MIN_CONTRIBUTION);
    groups.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));

    let from_training = killed_in_training.map(|killed| {
        let did = if killed { "killed it" } else { "passed" };
        (killed, format!("the test {did} when the model was trained"))
    });
    let from_groups = groups.into_iter().map(|(sum, group)| match group {
        Some(group) => (sum > 0.0, (group.describe)(&cells)),
        None => (
            sum > 0.0,
            "the outcomes of nearby pairs in training".to_owned(),
        ),
    });
    let mut reasons: Vec<String> = Vec::new();
    for (kills, text) in from_training.into_iter().chain(from_groups) {
        if reasons.len() < MAX_REASONS && !reasons.iter().any(|reason| reason.ends_with(&text)) {
            let side = if kills { "For" } else { "Against" };
            reasons.push(format!("{side} a kill: {text}"));
        }
    }
    reasons
}
