//! Merges what the tests of several modules did to one module's mutants.

use crate::matrix::{Evidence, Status, Verdict};
use crate::{ModuleMutants, MutantResult};
use rustc_hash::FxHashMap;
use witness_base::text;
use witness_jvm::encoding;
use witness_jvm::host::Host;
use witness_jvm::project::Project;

/// What a tested module's results say about one of its upstream modules, with the name of the file
/// that held them.
pub(crate) type Contribution = (String, ModuleMutants);

/// If the module has results of its `own`, only their mutants count. `folder` is the module's
/// folder, relative to that of `project`.
pub(crate) fn merge(
    own: Option<ModuleMutants>,
    mut contributions: Vec<Contribution>,
    folder: &str,
    project: &Project,
    host: &dyn Host,
) -> ModuleMutants {
    let has_own = own.is_some();
    let mut merged = own.unwrap_or_else(|| {
        let first = contributions[0].1.fingerprint();
        let agree = contributions
            .iter()
            .all(|(_, module)| module.fingerprint() == first);
        let current = contributions
            .iter()
            .position(|(_, module)| agree || is_current(module, folder, project, host));
        contributions.remove(current.unwrap_or(0)).1
    });
    let fingerprint = merged.fingerprint();
    let ids = merged.mutants.iter().map(|entry| entry.mutant.id.clone());
    let mut places: FxHashMap<String, usize> = ids.zip(0..).collect();
    for (name, module) in contributions {
        if module.fingerprint() != fingerprint {
            log::warn!(
                "Leaving out what {name} says about {}: it was made from other sources than that module's other results. Run both modules again.",
                if folder.is_empty() {
                    &project.name
                } else {
                    folder
                }
            );
            continue;
        }
        for entry in module.mutants {
            if let Some(at) = places.get(&entry.mutant.id) {
                absorb(&mut merged.mutants[*at], entry);
            } else if !has_own {
                places.insert(entry.mutant.id.clone(), merged.mutants.len());
                merged.mutants.push(entry);
            }
        }
    }
    merged
}

/// Whether the stored sources of the module equal those in the checkout.
fn is_current(module: &ModuleMutants, folder: &str, project: &Project, host: &dyn Host) -> bool {
    let contents: Option<Vec<Vec<u8>>> = module
        .sources
        .iter()
        .map(|source| std::fs::read(project.resolve(folder).join(&source.path)).ok())
        .collect();
    let texts =
        contents.and_then(|all| encoding::decode(&all, &module.encoding, project, host).ok());
    texts.is_some_and(|texts| {
        let mut pairs = texts.iter().zip(&module.sources);
        pairs.all(|(now, then)| text::lines(now).eq(text::lines(&then.text)))
    })
}

/// Adds another module's pairs for the same mutant, and keeps the verdict of greater [`weight`].
fn absorb(entry: &mut MutantResult, mut other: MutantResult) {
    // Where only one run compiled the mutant, the other's tests might have killed it.
    if entry.mutant.withdrawn != other.mutant.withdrawn {
        for each in [&mut *entry, &mut other] {
            if std::mem::take(&mut each.mutant.withdrawn) {
                each.verdict = Verdict::without_evidence(Status::Unknown);
            }
        }
    }
    if weight(&other.verdict) > weight(&entry.verdict) {
        (entry.verdict, entry.reasons) = (other.verdict, other.reasons);
    }
    entry.row.extend(other.row);
    entry.row.sort_by_key(|pair| pair.test);
}

/// Ranks verdicts for merging. One kill is enough, and a survivor counts as observed only if every
/// module observed it.
fn weight(verdict: &Verdict) -> (u8, f32) {
    let rank = match (verdict.status, verdict.evidence) {
        (Status::Killed, Some(Evidence::Executed)) => 6,
        (Status::Killed, _) => 5,
        (Status::Unknown, _) => 4,
        (Status::Survived, Some(Evidence::Predicted)) => 3,
        (Status::Survived, Some(Evidence::Executed)) => 2,
        (Status::Survived, _) => 1,
        (Status::Uncovered | Status::Withdrawn, _) => 0,
    };
    (rank, verdict.kill_probability.unwrap_or(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use witness_mutate::Mutant;

    #[test]
    fn a_kill_wins_and_doubt_is_never_lost() {
        use {Evidence::*, Status::*};
        let merged = |verdicts: [(Status, Option<Evidence>); 2]| {
            let [mut first, second] = verdicts.map(|(status, evidence)| MutantResult {
                mutant: Mutant {
                    withdrawn: status == Withdrawn,
                    ..Mutant::example()
                },
                row: Vec::new(),
                verdict: Verdict {
                    status,
                    evidence,
                    kill_probability: None,
                },
                reasons: Vec::new(),
            });
            absorb(&mut first, second);
            (first.verdict.status, first.verdict.evidence)
        };
        let (survivor, kill) = ((Survived, Some(Executed)), (Killed, Some(Executed)));
        let (unknown, guess) = ((Unknown, None), (Survived, Some(Predicted)));
        for (one, other, expected) in [
            (kill, unknown, kill),
            (kill, (Killed, Some(Predicted)), kill),
            (survivor, unknown, unknown),
            (survivor, guess, guess),
            (survivor, (Withdrawn, None), unknown),
            (survivor, (Survived, Some(NeverInfected)), survivor),
            (survivor, (Uncovered, Some(NotReached)), survivor),
            ((Withdrawn, None), (Withdrawn, None), (Withdrawn, None)),
        ] {
            assert_eq!([merged([one, other]), merged([other, one])], [expected; 2]);
        }
    }
}
