//! The runs that a session offers: list the mutants, predict their verdicts, or verify them.

use crate::noted::{self, Noted};
use crate::{Scope, Session, inputs, last_reads};
use rustc_hash::FxHashSet;
use witness_base::error::Result;
use witness_base::files;
use witness_base::timing::Timings;
use witness_jvm::host::Host;
use witness_mutate::{Mutation, Outputs};
use witness_predict::{Rule, verdicts};
use witness_probe::Analysis;
use witness_results::matrix::{Pair, Status, Verdict};
use witness_results::{Results, Shard, ValidResults};
use witness_verify::{Task, Verified};

/// The name under which the history keeps the results of the last run of the whole module.
pub(crate) const MATRIX: &str = "matrix";

impl Session {
    /// Makes and compiles the module's own mutants, and runs no test. With `feature_texts`, each
    /// mutant also gets its features as text.
    pub fn mutants(&mut self, feature_texts: bool, host: &dyn Host) -> Result<Mutation> {
        // Compiling replaces the instrumented copy that a kept analysis describes.
        self.drop_analysis();
        let modules = self.modules(false, host)?;
        if modules[0].main.is_empty() {
            return Ok(Mutation::default());
        }
        let outputs = Outputs {
            feature_texts,
            ..Outputs::default()
        };
        witness_mutate::run(&modules, outputs, host, &mut Timings::start())
    }

    /// Runs the tests once and no mutant, and predicts the verdicts.
    pub fn predict(&mut self, scope: &Scope, host: &dyn Host) -> Result<Results> {
        let timings = Timings::start();
        files::check_writable(&self.project().reports_directory)?;
        let results = self.run(scope, None, timings, host)?;
        self.store(results, scope)
    }

    /// Runs the mutants for real. If nothing has changed since the last time, those results stand.
    pub fn verify(&mut self, scope: &Scope, host: &dyn Host) -> Result<Results> {
        let timings = Timings::start();
        files::check_writable(&self.project().reports_directory)?;
        let environment = inputs::environment(self.project())?;
        let inputs = self.hash_of_inputs(environment, scope)?;
        let with_reads = |session: &Self| {
            let inputs = inputs?;
            Some(inputs ^ Noted::load(session.history())?.digest(session.project())?)
        };
        let results = match with_reads(self).and_then(|inputs| self.recall(inputs)) {
            Some(results) => results.store(self.project()).map(|()| results)?,
            None => {
                let results = self.run(scope, Some(environment), timings, host)?;
                let inputs = inputs.zip(noted::digest_at_last_run(self.history()));
                let inputs = inputs.map(|(inputs, reads)| inputs ^ reads);
                self.store(Results { inputs, ..results }, scope)?
            }
        };
        last_reads::write(Noted::load(self.history()), self.project())?;
        Ok(results)
    }

    /// The results of the last run of the whole module, if any are stored.
    pub fn stored_results(&self) -> Option<Results> {
        // A build cache restores the reports but not the history, so the reports' copy serves too.
        let beside_reports = || {
            let results = Results::load(&Results::path(None, self.project())).ok()??;
            (results.since.is_none() && !results.mutants.is_empty()).then_some(results)
        };
        let from_history = self
            .history()
            .load(MATRIX)
            .map(|ValidResults(results)| results);
        from_history.or_else(|| beside_reports().inspect(|it| self.history().save(MATRIX, it)))
    }

    /// Mutants are executed if `environment` is given: see [`inputs::environment`].
    fn run(
        &mut self,
        scope: &Scope,
        environment: Option<u64>,
        mut timings: Timings,
        host: &dyn Host,
    ) -> Result<Results> {
        let model = self.model(host)?;
        let analysis = &*self.analysis(scope, environment.is_some(), host, &mut timings)?;
        let (project, settings) = (self.project(), &self.settings);
        let (threshold, rule) = (settings.predict.threshold, settings.predict.rule);
        let mut matrix = witness_predict::matrix(analysis, &model, threshold, host)?;
        timings.finish("predict");

        let mut verified = Verified::default();
        if let Some(environment) = environment.filter(|_| !analysis.mutation.mutants.is_empty()) {
            let mut killed = killed_upstream(analysis, scope.shard);
            killed.retain(|_| !settings.verify.full_matrix);
            let task = Task {
                sample: None,
                killed_upstream: &killed,
                is_one_change: scope.since.is_some(),
                inputs: &inputs::for_reuse(environment, analysis, project, self.history()),
                started: timings.started,
            };
            let (history, settings) = (self.history(), &settings.verify);
            verified = witness_verify::run(
                task,
                analysis,
                &mut matrix,
                project,
                history,
                settings,
                host,
            )?;
            timings.finish("execute");
        }
        let mut verdicts = verdicts::decide(analysis, &mut matrix, &model, rule)?;
        for at in verified.unknown {
            verdicts[at] = Verdict::without_evidence(Status::Unknown);
        }
        let reasons = verdicts::explain(analysis, &matrix, &verdicts, &model)?;
        timings.finish("explain");
        let calibration = model.calibration.as_ref();
        let mut results = Results {
            verified: environment.is_some(),
            shard: scope.shard,
            since: scope.since.clone(),
            seconds: timings.seconds,
            set_aside: verified.set_aside,
            reused_pairs: verified.reused_pairs,
            reasons,
            shared_error: calibration
                .filter(|_| rule == Rule::Calibrated)
                .map(|it| it.shared_error),
            ..Results::new(analysis, matrix, verdicts, project)
        };
        results.split_off_upstream(&analysis.upstream, project);
        Ok(results)
    }

    /// Stores the results beside the reports, and those of a whole module in the history too.
    fn store(&self, mut results: Results, scope: &Scope) -> Result<Results> {
        if scope.is_whole() && !results.mutants.is_empty() {
            let upstream = std::mem::take(&mut results.upstream);
            self.history().save(MATRIX, &results);
            results.upstream = upstream;
        }
        results.store(self.project())?;
        Ok(results)
    }
}

/// The mutants of upstream modules that their own tests were seen to kill, and that need no run.
fn killed_upstream(analysis: &Analysis, shard: Option<Shard>) -> Vec<usize> {
    let mut killed = Vec::new();
    for module in &analysis.upstream {
        let Ok(Some(own)) = Results::load(&Results::path(shard, &module.project)) else {
            continue;
        };
        let (then, now) = (
            own.sources.iter(),
            &analysis.sources[module.sources.clone()],
        );
        let then = then.filter(|source| !source.is_test);
        if !then
            .map(|source| &source.text)
            .eq(now.iter().map(|source| &source.text))
        {
            continue;
        }
        let rows = own.mutants.iter().zip(&own.matrix.rows);
        let ids: FxHashSet<&String> = rows
            .filter(|(_, row)| row.iter().any(Pair::is_observed_kill))
            .map(|(mutant, _)| &mutant.id)
            .collect();
        let indices = module.mutants.clone();
        killed.extend(indices.filter(|at| ids.contains(&analysis.mutation.mutants[*at].id)));
    }
    killed
}
