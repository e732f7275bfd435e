//! One module's mutants, with what the tests of some module did to them. Results hold those of
//! their upstream modules in this form, and `report` merges them in it.

use super::Results;
use crate::matrix::{Pair, Verdict};
use serde::{Deserialize, Serialize};
use witness_base::files;
use witness_base::source::SourceFile;
use witness_jvm::project::Project;
use witness_mutate::{Mutant, SkippedFile};
use witness_probe::UpstreamModule;
use witness_probe::fingerprint;

#[derive(Serialize, Deserialize, Default)]
pub struct ModuleMutants {
    /// The module's folder, relative to the top of the build.
    pub module: String,
    pub encoding: String,
    /// The sources, with paths relative to this module. The main sources come first.
    pub sources: Vec<SourceFile>,
    pub mutants: Vec<MutantResult>,
    pub skipped_files: Vec<SkippedFile>,
    pub silenced: usize,
}

/// One mutant with all that is known of it. Its pairs index the tests of the [`Results`] that hold
/// it.
#[derive(Serialize, Deserialize)]
pub struct MutantResult {
    pub mutant: Mutant,
    pub row: Vec<Pair>,
    pub verdict: Verdict,
    pub reasons: Vec<String>,
}

impl ModuleMutants {
    /// A hash of the main sources, which is equal for two runs that mutated the same code.
    pub fn fingerprint(&self) -> u64 {
        let main = self.sources.partition_point(|file| !file.is_test);
        fingerprint(&self.sources[..main], &[])
    }
}

impl Results {
    /// Removes and returns the mutants from the index `first` on.
    pub fn take_mutants(&mut self, first: usize) -> Vec<MutantResult> {
        self.mutants
            .drain(first..)
            .zip(self.matrix.rows.drain(first..))
            .zip(self.verdicts.drain(first..))
            .zip(self.reasons.drain(first..))
            .map(|(((mutant, row), verdict), reasons)| MutantResult {
                mutant,
                row,
                verdict,
                reasons,
            })
            .collect()
    }

    pub fn push(&mut self, entry: MutantResult) {
        self.mutants.push(entry.mutant);
        self.matrix.rows.push(entry.row);
        self.verdicts.push(entry.verdict);
        self.reasons.push(entry.reasons);
    }

    /// Moves the upstream modules' sources and mutants, which follow the module's own, into
    /// [`Results::upstream`].
    pub fn split_off_upstream(&mut self, upstream: &[UpstreamModule], project: &Project) {
        for module in upstream.iter().rev() {
            let first_file = module.sources.start as u32;
            let first = self.mutants.partition_point(|own| own.file < first_file);
            let mut mutants = self.take_mutants(first);
            mutants
                .iter_mut()
                .for_each(|entry| entry.mutant.file -= first_file);
            let mut sources = self.sources.split_off(module.sources.start);
            let mut skipped_files = module.omitted.skipped_files.clone();
            let paths = sources.iter_mut().map(|source| &mut source.path);
            for path in paths.chain(skipped_files.iter_mut().map(|skipped| &mut skipped.file)) {
                *path = files::relative(&project.resolve(path), &module.project.base_directory);
            }
            if !mutants.is_empty() || !skipped_files.is_empty() {
                self.upstream.push(ModuleMutants {
                    module: super::module_name(&module.project),
                    encoding: module.project.encoding.clone(),
                    sources,
                    mutants,
                    skipped_files,
                    silenced: module.omitted.silenced,
                });
            }
        }
        self.upstream.reverse();
        let files = self.sources.len() as u32;
        for span in &mut self.spans {
            span.take_if(|span| span.file >= files);
        }
    }
}
