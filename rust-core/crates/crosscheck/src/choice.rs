//! Chooses the mutants to check.

use std::collections::HashMap;
use witness_results::Results;
use witness_results::matrix::{Evidence, Status};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The value of the `crossCheck` option.
#[derive(PartialEq, Debug)]
pub enum Choice {
    Sample(usize),
    /// Each name is a mutant's id, or a place such as `Parser.java:42`.
    Named(Vec<String>),
}

impl Choice {
    pub fn parse(items: &[String]) -> Option<Self> {
        if let [only] = items
            && let Ok(size) = only.parse()
        {
            return Some(Self::Sample(size));
        }
        let is_name = |item: &String| match item.rsplit_once(':') {
            Some((_, line)) => line.parse::<u32>().is_ok(),
            None => (item.strip_prefix('m')).is_some_and(|id| u64::from_str_radix(id, 16).is_ok()),
        };
        (items.iter().all(is_name)).then(|| Self::Named(items.to_vec()))
    }

    pub(crate) fn among(&self, results: &Results, seed: u64, module: &str) -> Vec<usize> {
        match self {
            Self::Sample(size) => {
                let order = in_turns([results], seed).into_iter();
                order.take(*size).map(|(_, mutant)| mutant).collect()
            }
            Self::Named(names) => {
                let mut chosen = Vec::new();
                for name in names {
                    chosen.extend(results.named("crossCheck", name, module));
                }
                chosen.sort();
                chosen.dedup();
                chosen
            }
        }
    }
}

/// Shuffles the decided verdicts, each given by the index of its module and of its mutant. Survivors
/// and kills alternate for as long as both last. The three kinds of survivor take turns, and so do
/// the modules and operators within each kind.
pub fn in_turns<'a>(
    modules: impl IntoIterator<Item = &'a Results>,
    seed: u64,
) -> Vec<(usize, usize)> {
    let mut decided = Vec::new();
    for (module, results) in modules.into_iter().enumerate() {
        for (at, (mutant, verdict)) in results.mutants.iter().zip(&results.verdicts).enumerate() {
            let kind = match (verdict.status, verdict.evidence) {
                (_, None | Some(Evidence::Predicted)) => continue,
                (Status::Killed, _) => None,
                (_, Some(evidence)) => Some(evidence as u8),
            };
            decided.push(((module, at), mutant, kind));
        }
    }
    decided.sort_by_key(|(_, mutant, _)| xxh3_64_with_seed(mutant.id.as_bytes(), seed));
    take_turns(&mut decided, |((module, _), mutant, kind)| {
        let is_in_method = !mutant.method.is_empty();
        (*kind, *module, mutant.operator.name(), is_in_method)
    });
    take_turns(&mut decided, |(.., kind)| *kind);
    decided.sort_by_key(|(.., kind)| kind.is_none());
    take_turns(&mut decided, |(.., kind)| kind.is_none());
    decided.into_iter().map(|(place, ..)| place).collect()
}

/// Puts the first item of each group first, then the second of each, and so on.
fn take_turns<T, G: Eq + std::hash::Hash>(items: &mut Vec<T>, group: impl Fn(&T) -> G) {
    let mut turns = HashMap::new();
    let mut numbered = Vec::from_iter(items.drain(..).map(|item| {
        let turn = turns.entry(group(&item)).or_insert(0);
        *turn += 1;
        (*turn, item)
    }));
    numbered.sort_by_key(|(turn, _)| *turn);
    items.extend(numbered.into_iter().map(|(_, item)| item));
}

#[cfg(test)]
mod tests {
    use super::*;
    use witness_results::matrix::Verdict;
    use witness_results::{Mutant, MutantResult};

    #[test]
    fn the_option_is_a_number_or_names() {
        let parse = |text: &str| Choice::parse(&Vec::from_iter(text.split(',').map(str::to_owned)));
        assert_eq!(parse("30"), Some(Choice::Sample(30)));
        assert!(matches!(parse("m0a1,A.java:3"), Some(Choice::Named(_))));
        for wrong in ["true", "-1", "3,4", "A.java", "A.java:x"] {
            assert_eq!(parse(wrong), None, "{wrong}");
        }
    }

    #[test]
    fn half_of_a_sample_survives_and_its_kinds_take_turns() {
        let kinds = [
            (Status::Killed, Evidence::Executed, 50),
            (Status::Survived, Evidence::Executed, 20),
            (Status::Survived, Evidence::NeverInfected, 1),
            (Status::Uncovered, Evidence::NotReached, 9),
            (Status::Survived, Evidence::Predicted, 20),
        ];
        let (mut results, mut kind_of) = (Results::default(), Vec::new());
        for (kind, (status, evidence, number)) in kinds.into_iter().enumerate() {
            for _ in 0..number {
                results.push(MutantResult {
                    mutant: Mutant {
                        id: format!("m{}", kind_of.len()),
                        ..Mutant::example()
                    },
                    row: Vec::new(),
                    verdict: Verdict {
                        evidence: Some(evidence),
                        ..Verdict::without_evidence(status)
                    },
                    reasons: Vec::new(),
                });
                kind_of.push(kind);
            }
        }
        let sample = |size, seed| Choice::Sample(size).among(&results, seed, "");
        let counts = |size| {
            let mut counts = [0; 5];
            (sample(size, 0).iter()).for_each(|at| counts[kind_of[*at]] += 1);
            counts
        };
        assert_eq!(counts(14), [7, 3, 1, 3, 0]);
        assert_eq!(counts(1000), [50, 20, 1, 9, 0]);
        assert_eq!(sample(14, 1), sample(14, 1));
        assert_ne!(sample(14, 1), sample(14, 2));
    }
}
