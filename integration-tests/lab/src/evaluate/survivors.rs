//! Measures whether the survivors that `predict` lists first are real.

use crate::label_file::Labels;
use crate::markdown::table;
use crate::subject::{Analysed, Subject};
use witness_base::error::Result;
use witness_predict as predict;
use witness_predict::Predictor;
use witness_predict::Rule;
use witness_predict::verdicts;
use witness_results::Results;
use witness_results::findings::Finding;
use witness_results::matrix::{Evidence, Status};

const FIRST: usize = 20;

pub(super) fn first(subjects: &[&Subject], shipped: &Predictor) -> Result<String> {
    let mut rows = Vec::new();
    for subject in subjects {
        let Analysed {
            project,
            host,
            analysis,
        } = subject.analyse("default", &[])?;
        let mut matrix = predict::matrix(&analysis, shipped, None, &host)?;
        let verdicts = verdicts::decide(&analysis, &mut matrix, shipped, Rule::Calibrated)?;
        let (results, labels) = (
            Results::new(&analysis, matrix, verdicts, &project),
            Labels::read(&subject.labels(""))?,
        );
        let advice = witness_engine::advise(&results);
        let listed = Vec::from_iter(
            advice
                .of_survivors(&results)
                .into_iter()
                .map(Finding::first_mutant),
        );
        let is_predicted = |at: &usize| {
            let verdict = results.verdicts[*at];
            verdict.status == Status::Survived && verdict.evidence == Some(Evidence::Predicted)
        };
        let real = |mutants: Vec<usize>| {
            let first = &mutants[..mutants.len().min(FIRST)];
            let survives = |at: &&usize| labels.is_killed(&results.mutants[**at].id) == Some(false);
            format!(
                "{} of {}",
                first.iter().filter(survives).count(),
                first.len()
            )
        };
        let predicted = listed.iter().copied().filter(is_predicted).collect();
        rows.push(vec![subject.name.clone(), real(listed), real(predicted)]);
    }
    Ok(table(
        "Subject | Real, of the first listed | Real, of the first that only the model names",
        rows,
    ))
}
