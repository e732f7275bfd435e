//! The settings of a session: one small group for each stage.

use std::path::PathBuf;
use witness_base::patterns::ClassFilter;
use witness_results::Shard;
use witness_verify::Budget;

#[derive(Clone)]
pub struct Settings {
    pub mutate: witness_mutate::Settings,
    pub tests: TestSettings,
    pub predict: witness_predict::Settings,
    pub verify: witness_verify::Settings,
    pub train: TrainingSettings,
    pub history_directory: Option<PathBuf>,
    /// The options as the user gave them. A stored result stands only while this text is the same.
    pub given: String,
}

/// Which of the build's tests take part.
#[derive(Clone)]
pub struct TestSettings {
    pub classes: ClassFilter,
    /// Whether a test that fails with no mutant on is left out, rather than ending the run.
    pub skip_failing: bool,
}

#[derive(Clone)]
pub struct TrainingSettings {
    pub budget: Budget,
    /// These folders hold results of Major, whose outcomes are learnt from too.
    pub major_results: Vec<PathBuf>,
}

/// The mutants that one run is about. The default is all those of the module itself.
#[derive(Clone, Default, PartialEq)]
pub struct Scope {
    /// A git revision. Only the mutants that the change since then can affect are kept.
    pub since: Option<String>,
    pub shard: Option<Shard>,
    /// Whether the mutants of the session's upstream modules take part.
    pub upstream: bool,
}

impl Scope {
    /// Whether the run covers all the module's own mutants.
    pub fn is_whole(&self) -> bool {
        self.since.is_none() && self.shard.is_none()
    }
}
