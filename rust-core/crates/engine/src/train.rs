//! Training: run a sample of the project's pairs, fit a model, and keep it if it beats the shipped one.

use crate::{Scope, Session, inputs};
use std::collections::BTreeMap;
use witness_base::error::Result;
use witness_base::logging::count;
use witness_base::timing::Timings;
use witness_jvm::host::Host;
use witness_predict::learn::{Examples, HoldoutComparison, Label, check_enough, fit_project_model};
use witness_predict::{ModelChoice, Predictor, TRAINED_MODEL, major};
use witness_probe::{Analysis, Test};
use witness_verify::{Sample, Task};

/// What came of [`Session::train`].
pub struct Training {
    pub tests: usize,
    pub executed_pairs: usize,
    pub model_written: bool,
}

impl Session {
    /// Fits a model to the whole module, and writes it beside the build file if it is better.
    pub fn train(&mut self, host: &dyn Host) -> Result<Training> {
        let mut timings = Timings::start();
        let mut predictor =
            witness_predict::load_model(&ModelChoice::Shipped, self.project(), host)?;
        let analysis = self.analysis(&Scope::default(), true, host, &mut timings)?;
        let examples = self.gather(&analysis, &predictor, host, &timings)?;
        let executed_pairs = check_enough(&examples)?;

        log::info!(
            "Fitting a model to {}",
            count(executed_pairs, "executed pair")
        );
        let comparison = HoldoutComparison::run(&mut predictor, &examples)?;
        show(&comparison);

        let path = self.project().base_directory.join(TRAINED_MODEL);
        let model_written = comparison.is_better();
        if model_written {
            host.check_cancelled()?;
            predictor.project = Some(fit_project_model(&predictor, &examples)?);
            predictor.write(&path)?;
            self.file_changed(&path);
            log::info!(
                "Wrote {TRAINED_MODEL}, fitted to all the pairs. Later runs use it; commit it to share it."
            );
        } else {
            let kept = if path.exists() {
                TRAINED_MODEL
            } else {
                "the shipped model"
            };
            log::info!(
                "The trained model is no better, so {kept} stays in use. A larger budget may help."
            );
        }
        Ok(Training {
            tests: analysis.probed.tests.len(),
            executed_pairs,
            model_written,
        })
    }

    /// Collects the sample's outcomes, those that earlier runs observed, and Major's.
    fn gather(
        &self,
        analysis: &Analysis,
        shipped: &Predictor,
        host: &dyn Host,
        timings: &Timings,
    ) -> Result<Examples> {
        let (project, history) = (self.project(), self.history());
        let mut imported = Vec::new();
        for folder in &self.settings.train.major_results {
            let result = major::import(&project.base_directory.join(folder), analysis)?;
            log::info!("{result}");
            imported.push(result.outcomes);
        }
        let mut matrix = witness_predict::matrix(analysis, shipped, None, host)?;
        let sampling = witness_verify::Settings {
            budget: self.settings.train.budget,
            full_matrix: false,
            ..self.settings.verify
        };
        let sample = Sample::new(analysis, sampling.budget);
        let task = Task {
            sample: Some(&sample),
            killed_upstream: &[],
            is_one_change: false,
            inputs: &inputs::for_reuse(inputs::environment(project)?, analysis, project, history),
            started: timings.started,
        };
        let verified = witness_verify::run(
            task,
            analysis,
            &mut matrix,
            project,
            history,
            &sampling,
            host,
        )?;
        log::info!(
            "{} came from earlier runs",
            count(verified.reused_pairs, "outcome")
        );

        let mutants = &analysis.mutation.mutants;
        let names: Vec<String> = analysis.probed.tests.iter().map(Test::id).collect();
        let observed = (mutants.iter().zip(&matrix.rows))
            .map(|(mutant, row)| Label::of_row(row, &sample.draw(mutant, row)));
        let observed: Vec<BTreeMap<u32, Label>> = observed.collect();
        Ok(Examples::new(analysis, |mutant, test| {
            let name = &names[test as usize];
            let own = observed[mutant].get(&test).copied();
            // Major runs every pair, so its pairs are an unbiased sample. Our own outcome still wins.
            let majors = imported
                .iter()
                .find_map(|outcomes| outcomes.get(&(mutant, test)).copied())
                .filter(|_| !verified.set_aside.contains_key(name))
                .map(|outcome| Label {
                    outcome: own.map_or(outcome, |own| own.outcome),
                    is_sampled: true,
                });
            majors.or(own)
        }))
    }
}

fn show(comparison: &HoldoutComparison) {
    log::info!(
        "\nOn the executed pairs of {} held out:",
        count(comparison.mutants, "mutant")
    );
    log::info!("                 Pair F1  Survivor F1  Squared error");
    for (name, accuracy) in [
        ("Shipped model", comparison.shipped),
        ("Trained model", comparison.trained),
    ] {
        log::info!(
            "  {name}  {:7.3}  {:11.3}  {:13.3}",
            accuracy.pairs.f1(),
            accuracy.survivors.f1(),
            accuracy.brier()
        );
    }
}
