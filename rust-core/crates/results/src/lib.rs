//! All that a run found out, in one value. The reports are made from it, `prioritize` reads it
//! back, and `report` joins several.

mod estimate;
pub mod findings;
mod gates;
pub mod history;
mod join;
pub mod matrix;
mod merge;
mod module;
mod shard;
mod storage;
mod summary;

pub use estimate::Estimate;
pub use gates::Gates;
pub use join::join;
use matrix::{Matrix, Verdict};
pub use module::{ModuleMutants, MutantResult};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
pub use shard::Shard;
use std::collections::BTreeMap;
pub use storage::ValidResults;
pub use summary::Summary;
use witness_base::files;
use witness_base::source::SourceFile;
use witness_jvm::project::Project;
pub use witness_jvm::spans::Span;
use witness_jvm::spans::spans;
pub use witness_mutate::{Mutant, SkippedFile};
use witness_probe::Analysis;
pub use witness_probe::{Infection, Test};

#[derive(Serialize, Deserialize, Default)]
pub struct Results {
    /// The module's folder, relative to the top of the build.
    pub module: String,
    /// Whether `verify` made them.
    pub verified: bool,
    pub shard: Option<Shard>,
    pub since: Option<String>,
    /// Of the sources and of the mutants that the options chose: equal for shards of one run.
    pub fingerprint: u64,
    /// A hash of all that a `verify` depended on, if another may stand on it.
    pub inputs: Option<u64>,
    /// The main sources, which [`Mutant::file`] indexes, then the tests'.
    pub sources: Vec<SourceFile>,
    pub mutants: Vec<Mutant>,
    pub matrix: Matrix,
    pub verdicts: Vec<Verdict>,
    /// What drove each mutant's prediction, in plain words. Empty where the verdict is not predicted.
    pub reasons: Vec<Vec<String>>,
    /// See [`crate::Estimate::of`]. `None` if the mutants' chances are not calibrated.
    pub shared_error: Option<f32>,
    pub tests: Vec<Test>,
    /// By the numbers in [`Test::methods`].
    pub spans: Vec<Option<Span>>,
    pub skipped_files: Vec<SkippedFile>,
    pub failing_tests: Vec<String>,
    /// Tests that fail on unmutated code outside the suite's own run, and how.
    pub set_aside: BTreeMap<String, String>,
    pub silenced: usize,
    pub reused_pairs: usize,
    pub seconds: BTreeMap<String, f64>,
    /// What the tests did to the mutants of other modules. Only `report` shows it.
    pub upstream: Vec<ModuleMutants>,
}

impl Results {
    pub fn new(
        analysis: &Analysis,
        matrix: Matrix,
        verdicts: Vec<Verdict>,
        project: &Project,
    ) -> Self {
        let Analysis {
            sources,
            mutation,
            probed,
            fingerprint,
            ..
        } = analysis;
        let numbers: FxHashMap<&str, u32> = sources
            .iter()
            .enumerate()
            // A file that two modules compile is mutated as the first one's.
            .rev()
            .map(|(number, source)| (source.path.as_str(), number as u32))
            .collect();
        let plain = |mutant: &Mutant| Mutant {
            file: numbers[mutation.files[mutant.file as usize].as_str()],
            features: Vec::new(),
            ..mutant.clone()
        };
        Self {
            module: module_name(project),
            fingerprint: *fingerprint,
            mutants: mutation.mutants.iter().map(plain).collect(),
            spans: spans(&mutation.table, sources),
            reasons: vec![Vec::new(); verdicts.len()],
            sources: sources.clone(),
            matrix,
            verdicts,
            tests: probed.tests.clone(),
            skipped_files: mutation.skipped_files.clone(),
            failing_tests: probed.failing_tests.clone(),
            silenced: mutation.silenced,
            ..Self::default()
        }
    }

    pub fn file_of(&self, mutant: &Mutant) -> &str {
        &self.sources[mutant.file as usize].path
    }
}

fn module_name(project: &Project) -> String {
    files::relative(&project.base_directory, &project.root_directory)
}
