//! A shard is one of several equal shares of the mutants, so that several machines can split a run.

use crate::Results;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use witness_base::error::{Result, bail};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Shard {
    /// The shard's number, counted from 1.
    pub number: u32,
    /// The number of shards in all.
    pub of: u32,
}

impl Shard {
    /// Reads text such as `2/8`.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, of) = text.split_once('/')?;
        Some(Self {
            number: number.trim().parse().ok()?,
            of: of.trim().parse().ok()?,
        })
        .filter(|shard| (1..=shard.of).contains(&shard.number))
    }

    /// Keeps only this shard's mutants. They are dealt out in the order of their ids, which are
    /// hashes, so the shares are even and the costly mutants are spread over all of them.
    pub fn retain_share<T>(self, mutants: &mut Vec<T>, id: impl Fn(&T) -> &String) {
        let mut ids: Vec<String> = mutants.iter().map(|mutant| id(mutant).clone()).collect();
        ids.sort();
        mutants.retain(|mutant| {
            ids.binary_search(id(mutant))
                .is_ok_and(|rank| rank as u32 % self.of + 1 == self.number)
        });
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}/{}", self.number, self.of)
    }
}

/// Fails unless one module's results, each with the name of its file, are all the shards of one run.
pub(crate) fn check_complete(module: &str, shards: &[(String, Results)]) -> Result<()> {
    let module = if module.is_empty() {
        String::new()
    } else {
        format!(" of {module}")
    };
    let describe = |(path, results): &(String, Results)| {
        results
            .shard
            .map_or(format!("the whole run ({path})"), |shard| {
                format!("shard {shard} ({path})")
            })
    };
    let count_of = |results: &Results| results.shard.map_or(1, |shard| shard.of);
    // The others are compared with the shard that most agree with, so that the error names the odd
    // one.
    let agreeing = |results: &Results| {
        shards
            .iter()
            .filter(|(_, other)| other.fingerprint == results.fingerprint)
            .count()
    };
    let Some(usual) = shards
        .iter()
        .rev()
        .max_by_key(|(_, results)| agreeing(results))
    else {
        return Ok(());
    };
    let mut seen: BTreeMap<u32, &(String, Results)> = BTreeMap::new();
    for entry in shards {
        let (this, other) = (describe(entry), describe(usual));
        if entry.1.fingerprint != usual.1.fingerprint || entry.1.since != usual.1.since {
            bail!(
                Setup,
                "Cannot join the results{module}: {this} was made from other sources or options than {other}. Run it again, or delete it."
            );
        }
        if count_of(&entry.1) != count_of(&usual.1) {
            bail!(
                Setup,
                "Cannot join the results{module}: {this} is from another split than {other}. Delete one of them."
            );
        }
        if let Some(earlier) = seen.insert(entry.1.shard.map_or(1, |shard| shard.number), entry) {
            bail!(
                Setup,
                "Cannot join the results{module}: {this} is repeated, as {}. Delete one of them.",
                earlier.0
            );
        }
    }
    let count = count_of(&usual.1);
    let missing: Vec<String> = (1..=count)
        .filter(|number| !seen.contains_key(number))
        .map(|number| format!("{number}/{count}"))
        .collect();
    if !missing.is_empty() {
        bail!(
            Setup,
            "Cannot join the results{module}: shard {} is missing. Run it, or add its folder to the inputs option.",
            missing.join(", ")
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shard_is_a_number_within_a_count() {
        assert_eq!(Shard::parse("2 / 8"), Some(Shard { number: 2, of: 8 }));
        assert_eq!(
            ["0/8", "9/8", "2", "a/b", "1/0"].map(Shard::parse),
            [None; 5]
        );
    }

    #[test]
    fn shards_share_the_mutants_out_evenly_by_their_ids() {
        let share = |number| {
            let mut ids = Vec::from(["e", "a", "d", "b", "c"].map(String::from));
            Shard { number, of: 2 }.retain_share(&mut ids, |id| id);
            ids.concat()
        };
        assert_eq!([1, 2].map(share), ["eac", "db"]);
    }
}
