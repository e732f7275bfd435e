//! All that is known of a module after the probed run. Prediction, verification and training start
//! from it.

use crate::{Probed, Reach};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use witness_base::source::SourceFile;
use witness_jvm::project::Project;
use witness_mutate::{Mutant, Mutation, Omitted};
use xxhash_rust::xxh3::Xxh3;

#[derive(Serialize, Deserialize, Default)]
pub struct Analysis {
    /// The tested module's main sources and tests, and then the main sources of upstream modules.
    pub sources: Vec<SourceFile>,
    /// The mutation, with only the mutants that the run selects.
    pub mutation: Mutation,
    pub probed: Probed,
    /// The [`fingerprint`] of the sources and the mutants, which is equal for all shards of a run.
    pub fingerprint: u64,
    #[serde(skip)]
    pub upstream: Vec<UpstreamModule>,
}

/// Another module of the build, whose mutants the tested module's tests can reach.
pub struct UpstreamModule {
    pub project: Project,
    /// The module's indices in [`Analysis::sources`].
    pub sources: Range<usize>,
    /// The module's indices in [`Mutation::mutants`].
    pub mutants: Range<usize>,
    pub omitted: Omitted,
}

impl Analysis {
    /// The tests that reach the mutant, sorted by their numbers.
    pub fn reaches(&self, mutant: &Mutant) -> Vec<Reach> {
        if mutant.withdrawn {
            Vec::new()
        } else {
            self.probed.coverage.reaches(mutant.site)
        }
    }
}

/// Hashes the sources and the mutants' ids. Line endings play no part, so that checkouts on
/// different systems agree.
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
