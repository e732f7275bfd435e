//! The state of one module between runs.

use crate::analyse::analyse;
use crate::{Scope, Settings};
use std::fs::File;
use std::path::Path;
use std::sync::Arc;
use witness_base::cancel::Cancel;
use witness_base::error::Result;
use witness_base::files;
use witness_base::source::SourceFile;
use witness_base::timing::Timings;
use witness_jvm::host::Host;
use witness_jvm::project::Project;
use witness_mutate::{Module, Sources};
use witness_predict::Predictor;
use witness_probe::Analysis;
use witness_results::history::History;

/// Owns one module's sources, its model, its latest analysis, its history and its work directory.
///
/// Each of them is read or computed when a run first needs it, and is then kept. The session does
/// not watch the disk: a caller that keeps it must report each change to [`Self::file_changed`].
pub struct Session {
    pub(crate) settings: Settings,
    /// The tested module comes first, and the upstream modules follow it.
    modules: Vec<Module>,
    history: History,
    model: Option<Arc<Predictor>>,
    pub(crate) latest: Option<KeptAnalysis>,
    /// This lock keeps other runs from replacing the instrumented copy that `latest` describes.
    _work_directory: File,
}

pub(crate) struct KeptAnalysis {
    pub(crate) analysis: Arc<Analysis>,
    pub(crate) scope: Scope,
    /// Whether the analysis holds what running its mutants needs.
    pub(crate) for_runs: bool,
}

impl Session {
    /// Waits while another run has the module's work directory. Nothing is read yet.
    pub fn open(project: Project, settings: Settings, cancel: &dyn Cancel) -> Result<Self> {
        Ok(Self {
            _work_directory: files::lock(&project.work_directory, cancel)?,
            history: History::of(&project, settings.history_directory.as_deref()),
            modules: vec![Module::new(project, settings.mutate.clone())],
            settings,
            model: None,
            latest: None,
        })
    }

    /// Adds a module of the same build, whose code this module's tests can reach.
    pub fn add_upstream(&mut self, project: Project, settings: witness_mutate::Settings) {
        self.modules.push(Module::new(project, settings));
        self.latest = None;
    }

    /// Tells the session that a file was added, edited or deleted: a source, a class, a resource or
    /// the model. The next run reads no other source again, and analyses the module anew.
    pub fn file_changed(&mut self, path: &Path) {
        self.modules.iter_mut().for_each(|it| it.forget(path));
        if self.model_file().as_deref() == Some(path) {
            self.model = None;
        } else {
            self.latest = None;
        }
    }

    /// Frees the latest analysis, which is by far the largest part of a session.
    pub fn drop_analysis(&mut self) {
        self.latest = None;
    }

    pub fn project(&self) -> &Project {
        &self.modules[0].project
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// The module's main sources, and then its tests.
    pub fn sources(&mut self, host: &dyn Host) -> Result<Vec<SourceFile>> {
        Ok(self.modules(false, host)?[0].source_files())
    }

    /// The mutants and the probed run. A kept analysis serves if nothing has changed, except with
    /// `since`, where git's history may have.
    pub fn analysis(
        &mut self,
        scope: &Scope,
        for_runs: bool,
        host: &dyn Host,
        timings: &mut Timings,
    ) -> Result<Arc<Analysis>> {
        let serves = |kept: &KeptAnalysis| {
            kept.scope == *scope && scope.since.is_none() && (kept.for_runs || !for_runs)
        };
        let kept = match self.latest.take().filter(serves) {
            Some(kept) => kept,
            None => {
                let modules = self.modules(scope.upstream, host)?;
                let tests = &self.settings.tests;
                KeptAnalysis {
                    analysis: analyse(modules, tests, scope, for_runs, host, timings)?.into(),
                    scope: scope.clone(),
                    for_runs,
                }
            }
        };
        Ok(self.latest.insert(kept).analysis.clone())
    }

    pub(crate) fn has_upstream(&self) -> bool {
        self.modules.len() > 1
    }

    pub(crate) fn model_file(&self) -> Option<std::path::PathBuf> {
        self.settings.predict.model.file(self.project())
    }

    pub(crate) fn model(&mut self, host: &dyn Host) -> Result<Arc<Predictor>> {
        let model = match self.model.take() {
            Some(model) => model,
            None => {
                let choice = &self.settings.predict.model;
                witness_predict::load_model(choice, self.project(), host)?.into()
            }
        };
        Ok(self.model.insert(model).clone())
    }

    /// The tested module, and if asked the upstream modules that have main sources, all up to date.
    pub(crate) fn modules(&mut self, upstream: bool, host: &dyn Host) -> Result<Vec<Module>> {
        let tested = self.project().clone();
        let count = if upstream { self.modules.len() } else { 1 };
        let mut current = Vec::new();
        for (at, module) in self.modules[..count].iter_mut().enumerate() {
            let mut sources = Sources::find(&module.project)?;
            if at > 0 {
                sources.tests.clear();
            }
            module.sync(&sources, &tested, host)?;
            if at == 0 || !module.main.is_empty() {
                current.push(module.clone());
            }
        }
        Ok(current)
    }
}
