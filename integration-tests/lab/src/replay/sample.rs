//! Chooses the order in which observed verdicts are replayed.

use std::collections::HashMap;
use witness_results::Results;
use witness_results::matrix::{Evidence, Status};

/// Returns the index of a module and of a mutant for each observed verdict. Even the first few hold
/// every kind of verdict, and each kind takes its modules, its operators and code outside methods
/// in turn.
pub(super) fn in_turns<'a>(modules: impl Iterator<Item = &'a Results>) -> Vec<(usize, usize)> {
    let mut observed = Vec::new();
    for (module, results) in modules.enumerate() {
        for (at, (mutant, verdict)) in results.mutants.iter().zip(&results.verdicts).enumerate() {
            // Kills come round most often, as they are most of the mutants.
            let (kind, pause) = match (verdict.status, verdict.evidence) {
                (_, None | Some(Evidence::Predicted)) => continue,
                (Status::Killed, _) => (0, 1),
                (_, Some(Evidence::Executed)) => (1, 2),
                (_, Some(Evidence::NotReached)) => (3, 6),
                _ => (2, 2),
            };
            observed.push(((module, at), mutant, kind, pause));
        }
    }
    // An id is a hash, so this is a shuffle.
    observed.sort_by_key(|(_, mutant, ..)| &mutant.id);
    let mut turns = HashMap::new();
    observed.sort_by_cached_key(|((module, _), mutant, kind, _)| {
        let variety = (mutant.operator.name(), mutant.method.is_empty());
        let turn = turns.entry((*kind, *module, variety)).or_insert(0);
        std::mem::replace(turn, *turn + 1)
    });
    let mut turns = [0; 4];
    observed.sort_by_cached_key(|(.., kind, pause)| {
        turns[*kind] += pause;
        turns[*kind] - pause
    });
    observed.into_iter().map(|(place, ..)| place).collect()
}
