//! All that a run found out, in one value. The reports are made from it, `prioritize` reads it
//! back, and `report` joins several.

mod checked;
pub mod history;
pub mod matrix;
mod part;

use crate::analysis::Analysis;
use crate::describe::project::Project;
use crate::describe::shard::Shard;
use crate::describe::source::SourceFile;
use crate::mutate::table::ClassTable;
use crate::mutate::{Mutant, SkippedFile};
use crate::probe::Test;
use crate::support::files;
pub use checked::Checked;
use matrix::{Matrix, Verdict};
pub use part::{Entry, Part};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use xxhash_rust::xxh3::Xxh3;

/// Where a compiled method's source is.
#[derive(Serialize, Deserialize, Clone, Copy)]
pub struct Span {
    pub file: u32,
    pub first_line: u32,
    pub last_line: u32,
}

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
    /// See [`crate::report::estimate::Estimate::of`]. `None` if the mutants' chances are not calibrated.
    pub drift: Option<f32>,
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
    pub upstream: Vec<Part>,
}

impl Results {
    pub fn new(
        analysis: Analysis,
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
        let plain = |mutant: Mutant| Mutant {
            file: numbers[mutation.files[mutant.file as usize].as_str()],
            features: Vec::new(),
            ..mutant
        };
        Self {
            module: module_name(project),
            fingerprint,
            mutants: mutation.mutants.into_iter().map(plain).collect(),
            spans: spans(&mutation.table, &sources),
            reasons: vec![Vec::new(); verdicts.len()],
            sources,
            matrix,
            verdicts,
            tests: probed.tests,
            skipped_files: mutation.skipped_files,
            failing_tests: probed.failing_tests,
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

/// Line endings play no part, so checkouts on different systems agree.
pub fn fingerprint(sources: &[SourceFile], mutants: &[Mutant]) -> u64 {
    let mut hash = Xxh3::new();
    let lines = sources
        .iter()
        .flat_map(|source| std::iter::once(source.path.as_str()).chain(source.text.lines()));
    for text in lines.chain(mutants.iter().map(|mutant| mutant.id.as_str())) {
        hash.update(text.as_bytes());
        hash.update(b"\n");
    }
    hash.digest()
}

/// A class file names its source file but not the folder, which normally is its package.
pub fn spans(table: &ClassTable, sources: &[SourceFile]) -> Vec<Option<Span>> {
    let mut by_name: FxHashMap<(&str, bool), Vec<u32>> = FxHashMap::default();
    for (source, number) in sources.iter().zip(0..) {
        by_name
            .entry((
                source.path.rsplit('/').next().unwrap_or_default(),
                source.is_test,
            ))
            .or_default()
            .push(number);
    }
    let file_of = |class: &crate::mutate::table::Class| {
        let candidates = by_name.get(&(class.source_file.as_str(), class.test))?;
        let folder = class
            .name
            .rsplit_once('.')
            .map_or(String::new(), |(package, _)| package.replace('.', "/"));
        let suffix = format!("{folder}/{}", class.source_file);
        let in_package = candidates
            .iter()
            .filter(|file| sources[**file as usize].path.ends_with(&suffix));
        in_package
            .min_by_key(|file| sources[**file as usize].path.len())
            .or(candidates.first())
            .copied()
    };
    let files: Vec<Option<u32>> = table.classes.iter().map(file_of).collect();
    let span = |method: &crate::mutate::table::Method| {
        Some(Span {
            file: files[method.owner as usize]?,
            first_line: method.first_line,
            last_line: method.last_line,
        })
    };
    table.methods.iter().map(span).collect()
}
