//! Runs each method of prediction in each of the paper's scenarios. Data is always split by mutant.

use super::measures::Scored;
use crate::dataset::Dataset;
use crate::fitting::{Features, FitPlan, Fitted};
use crate::train::{self, LeftOut};
use rayon::prelude::*;
use std::time::Instant;
use witness_base::error::{Error, ErrorKind, Result};
use witness_model::{ByEnsemble, Model};
use witness_predict::Predictor;
use witness_predict::learn::Predictions;
use witness_predict::learn::{Example, Examples, fit_project_model, training_failed};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scenario {
    SameVersion,
    CrossVersion,
    OneToOne,
    ManyToOne,
    /// Many-to-one among the training subjects.
    LeftOut,
}

impl Scenario {
    /// The scenarios that are measured on the reported subjects.
    pub(super) const REPORTED: [Self; 4] = [
        Self::ManyToOne,
        Self::OneToOne,
        Self::CrossVersion,
        Self::SameVersion,
    ];

    pub(super) fn name(self) -> &'static str {
        [
            "Same version",
            "Cross-version",
            "One-to-one",
            "Many-to-one",
            "Left out",
        ][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Covering,
    Infecting,
    PaperFeatures,
    Full,
    /// The full set, with the paper's rule in place of the calibration.
    PaperRule,
}

impl Method {
    pub(super) const COMPARED: [Self; 4] = [
        Self::Covering,
        Self::Infecting,
        Self::PaperFeatures,
        Self::Full,
    ];

    pub(super) fn name(self) -> &'static str {
        [
            "Every covering test kills",
            "Every infecting test kills",
            "The paper's 21 features",
            "Our full set",
            "Our full set, the paper's rule",
        ][self as usize]
    }
}

/// The predictions of one method for one subject.
pub(super) struct Run {
    pub scenario: Scenario,
    pub method: Method,
    pub subject: String,
    pub mutants: Vec<Scored>,
    pub fit: Option<ModelFigures>,
}

/// The figures that exist only for a method that has a model.
pub(super) struct ModelFigures {
    /// The predictions of the forest alone, and those of LightGBM alone.
    pub alone: [Vec<Scored>; 2],
    pub threshold: f32,
    pub importance: Vec<(String, f32)>,
    pub training_seconds: Option<f64>,
    pub pairs_a_second: f64,
}

pub(super) struct Experiments {
    pub runs: Vec<Run>,
}

/// The mutants on which methods are measured.
struct Target<'a> {
    scenario: Scenario,
    dataset: &'a Dataset,
    examples: &'a Examples,
    earlier: Option<&'a Dataset>,
}

impl Experiments {
    pub(super) fn run(
        sources: &[Dataset],
        targets: &[Dataset],
        versions: &[Dataset],
        shipped: &Predictor,
        left_out: &LeftOut,
    ) -> Result<Self> {
        let all: Vec<&Examples> = sources.iter().map(|source| &source.examples).collect();
        let of_all = FitPlan::quick(Features::Paper).fit(&all)?;
        let singles = |features| {
            let fits = all
                .par_iter()
                .with_max_len(1)
                .map(|source| FitPlan::quick(features).fit(&[source]));
            fits.collect::<Result<Vec<Fitted>>>()
        };
        let (paper_singles, full_singles) = (singles(Features::Paper)?, singles(Features::Full)?);
        let full_singles: Vec<_> = full_singles
            .into_iter()
            .map(|fit| (Predictor::from_general(fit.model), fit.seconds))
            .collect();
        let shipped_seconds = FitPlan::SHIPPED.fit(&all)?.seconds;

        let mut runs = Vec::new();
        for dataset in targets {
            let whole = |scenario| Target {
                scenario,
                dataset,
                examples: &dataset.examples,
                earlier: None,
            };
            let target = whole(Scenario::ManyToOne);
            runs.extend(target.baselines());
            runs.push(target.with_paper_features(&of_all.model, Some(of_all.seconds))?);
            runs.extend(target.with_full_set(shipped, Some(shipped_seconds))?);

            let target = whole(Scenario::OneToOne);
            runs.extend(target.baselines());
            for (paper, (full, seconds)) in paper_singles.iter().zip(&full_singles) {
                runs.push(target.with_paper_features(&paper.model, Some(paper.seconds))?);
                runs.extend(target.with_full_set(full, Some(*seconds))?);
            }

            let earlier = versions
                .iter()
                .find(|earlier| earlier.project() == dataset.project());
            let earlier = earlier.ok_or(Error::new(
                ErrorKind::Setup,
                format!(
                    "{} has no earlier version among the subjects.",
                    dataset.name
                ),
            ))?;
            let target = Target {
                earlier: Some(earlier),
                ..whole(Scenario::CrossVersion)
            };
            runs.extend(target.trained_on(&earlier.examples)?);

            let is_held_out = |example: &Example| (example.key >> 16).is_multiple_of(5);
            let held_out = dataset.examples.select(is_held_out);
            let target = Target {
                examples: &held_out,
                ..whole(Scenario::SameVersion)
            };
            runs.extend(
                target.trained_on(&dataset.examples.select(|example| !is_held_out(example)))?,
            );
        }
        let paper_models = train::pair_models(sources, Features::Paper)?;
        for ((dataset, paper), full) in sources.iter().zip(&paper_models).zip(&left_out.predictors)
        {
            let target = Target {
                scenario: Scenario::LeftOut,
                dataset,
                examples: &dataset.examples,
                earlier: None,
            };
            runs.extend(target.baselines());
            runs.push(target.with_paper_features(paper, None)?);
            runs.extend(target.with_full_set(full, None)?);
        }
        Ok(Self { runs })
    }

    pub(super) fn of(&self, scenario: Scenario, method: Method) -> Vec<&Run> {
        self.runs
            .iter()
            .filter(|run| run.scenario == scenario && run.method == method)
            .collect()
    }
}

impl Target<'_> {
    fn baselines(&self) -> [Run; 2] {
        [Method::Covering, Method::Infecting].map(|method| {
            let pairs = self.examples.pairs.iter();
            let kills = pairs.map(|pair| f32::from(method == Method::Covering || pair.may_kill()));
            self.run(
                method,
                &Predictions::by_threshold(self.examples, kills.collect(), 0.5),
                None,
            )
        })
    }

    /// Measures every method with models fitted to `examples`. The full set is fitted as the
    /// `train` goal fits it.
    fn trained_on(&self, examples: &Examples) -> Result<Vec<Run>> {
        let plan = FitPlan {
            features: Features::Paper,
            rows: usize::MAX,
            deep: true,
        };
        let paper = plan.fit(&[examples])?;
        let (mut full, started) = (train::shipped_model()?, Instant::now());
        full.project = Some(fit_project_model(&full, examples)?);
        let mut runs = self.with_full_set(&full, Some(started.elapsed().as_secs_f64()))?;
        runs.push(self.with_paper_features(&paper.model, Some(paper.seconds))?);
        runs.extend(self.baselines());
        Ok(runs)
    }

    fn with_paper_features(&self, model: &Model, training_seconds: Option<f64>) -> Result<Run> {
        let predict = || {
            model
                .predict_by_ensemble(&self.examples.table)
                .map_err(training_failed)
        };
        let say = |probabilities| {
            Ok(Predictions::by_threshold(
                self.examples,
                probabilities,
                model.threshold(),
            ))
        };
        self.with_model(Method::PaperFeatures, model, training_seconds, predict, say)
    }

    fn with_full_set(
        &self,
        predictor: &Predictor,
        training_seconds: Option<f64>,
    ) -> Result<Vec<Run>> {
        let predict = || {
            predictor
                .predict_by_ensemble(&self.examples.table, &self.examples.keys)
                .map_err(training_failed)
        };
        let say = |probabilities| Predictions::from_pairs(predictor, self.examples, probabilities);
        let model = predictor
            .project
            .as_ref()
            .map_or(&predictor.general, |own| &own.model);
        let probabilities = Predictions::of(predictor, self.examples)?.probabilities;
        let by_rule =
            Predictions::by_threshold(self.examples, probabilities, predictor.threshold());
        Ok(vec![
            self.with_model(Method::Full, model, training_seconds, predict, say)?,
            self.run(Method::PaperRule, &by_rule, None),
        ])
    }

    fn with_model(
        &self,
        method: Method,
        model: &Model,
        training_seconds: Option<f64>,
        predict: impl Fn() -> Result<ByEnsemble>,
        say: impl Fn(Vec<f32>) -> Result<Predictions>,
    ) -> Result<Run> {
        let started = Instant::now();
        let parts = predict()?;
        let pairs_a_second = self.examples.pairs.len() as f64 / started.elapsed().as_secs_f64();
        let predicted = say(parts.mean())?;
        let fit = ModelFigures {
            alone: [
                self.score(&say(parts.forest)?),
                self.score(&say(parts.boosting)?),
            ],
            threshold: model.threshold(),
            importance: model
                .importance()
                .into_iter()
                .map(|(name, share)| (name.to_owned(), share))
                .collect(),
            training_seconds,
            pairs_a_second,
        };
        Ok(self.run(method, &predicted, Some(fit)))
    }

    fn score(&self, predicted: &Predictions) -> Vec<Scored> {
        // A sample of each mutant's tests says nothing of a whole suite's order.
        Scored::all(
            self.dataset,
            self.examples,
            predicted,
            self.earlier,
            self.scenario != Scenario::LeftOut,
        )
    }

    fn run(&self, method: Method, predicted: &Predictions, fit: Option<ModelFigures>) -> Run {
        Run {
            scenario: self.scenario,
            method,
            subject: self.dataset.name.clone(),
            mutants: self.score(predicted),
            fit,
        }
    }
}
