//! Everything that a run found out, as plain data. The reports are made from one [`Results`] value,
//! `prioritize` reads a stored one back, and `report` joins several.
//!
//! - [`matrix`] has the pairs and the verdicts, and [`findings`] the advice that is made of them.
//! - [`Summary`] counts the verdicts, [`Estimate`] bounds the true score, and [`Gates`] judge it.
//! - [`Results::store`] and [`join`] write and combine the results of shards and modules.
//! - [`history`] is the folder of caches that later runs build on.
//!
//! [`Results`] and all that it holds are stored by position, so adding, removing or moving a field
//! changes the file format.

mod estimate;
pub mod findings;
mod gates;
pub mod history;
mod join;
pub mod matrix;
mod merge;
mod module;
mod named;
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
use witness_jvm::secrets::Secrets;
pub use witness_jvm::spans::Span;
use witness_jvm::spans::spans;
pub use witness_mutate::{Mutant, SkippedFile};
use witness_probe::Analysis;
pub use witness_probe::{Infection, Test};

#[derive(Serialize, Deserialize, Default)]
pub struct Results {
    /// The module's folder, relative to the top of the build.
    pub module: String,
    /// Whether `verify` made these results, rather than `predict`.
    pub verified: bool,
    pub shard: Option<Shard>,
    /// The git revision to whose changes the run was limited.
    pub since: Option<String>,
    /// A hash of the sources and of the mutants that the options chose. The shards of one run have
    /// the same one.
    pub fingerprint: u64,
    /// A hash of everything that a `verify` depended on. It is set only if a later `verify` with
    /// the same hash may reuse these results.
    pub inputs: Option<u64>,
    /// The main sources, which [`Mutant::file`] indexes, followed by the test sources.
    pub sources: Vec<SourceFile>,
    pub mutants: Vec<Mutant>,
    pub matrix: Matrix,
    pub verdicts: Vec<Verdict>,
    /// What drove each mutant's prediction, in plain words. A verdict that is not predicted has no
    /// reasons.
    pub reasons: Vec<Vec<String>>,
    /// The model's error that all mutants share, as [`Estimate::of`] takes it. It is `None` if the
    /// kill probabilities are not calibrated.
    pub shared_error: Option<f32>,
    /// These tests have no [`Test::unique_ids`], which may hold secrets.
    pub tests: Vec<Test>,
    /// The place of each method in the sources, indexed by the numbers in [`Test::methods`].
    pub spans: Vec<Option<Span>>,
    pub skipped_files: Vec<SkippedFile>,
    pub failing_tests: Vec<String>,
    /// The tests that fail on unmutated code outside the suite's own run, each with how it fails.
    pub set_aside: BTreeMap<String, String>,
    /// The number of mutants that `witness:ignore` left out.
    pub silenced: usize,
    /// The number of pairs whose outcome came from an earlier run.
    pub reused_pairs: usize,
    /// How long each stage took.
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
        let secrets = Secrets::of(project);
        // A unique id can hold a parameter's value, and so can a display name in place of a method.
        let without_values = |test: &Test| Test {
            unique_ids: Vec::new(),
            method: masked_name(&test.method, &secrets),
            ..test.clone()
        };
        let failing = probed
            .failing_tests
            .iter()
            .map(|id| match id.split_once('#') {
                Some((class, method)) => format!("{class}#{}", masked_name(method, &secrets)),
                None => id.clone(),
            });
        Self {
            module: module_name(project),
            fingerprint: *fingerprint,
            mutants: mutation.mutants.iter().map(plain).collect(),
            spans: spans(&mutation.table, sources),
            reasons: vec![Vec::new(); verdicts.len()],
            sources: sources.clone(),
            matrix,
            verdicts,
            tests: probed.tests.iter().map(without_values).collect(),
            skipped_files: mutation.omitted.skipped_files.clone(),
            failing_tests: failing.collect(),
            silenced: mutation.omitted.silenced,
            ..Self::default()
        }
    }

    pub fn file_of(&self, mutant: &Mutant) -> &str {
        &self.sources[mutant.file as usize].path
    }
}

/// A Java method's name stays as it is, because other runs must find the test by it.
fn masked_name(name: &str, secrets: &Secrets) -> String {
    if name
        .chars()
        .all(|it| it.is_alphanumeric() || "_$".contains(it))
    {
        return name.to_owned();
    }
    secrets.mask_whole(name)
}

fn module_name(project: &Project) -> String {
    files::relative(&project.base_directory, &project.root_directory)
}
