//! One of several equal shares of the mutants.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub number: u32,
    pub of: u32,
}

impl Shard {
    pub fn parse(text: &str) -> Option<Self> {
        let (number, of) = text.split_once('/')?;
        Some(Self {
            number: number.trim().parse().ok()?,
            of: of.trim().parse().ok()?,
        })
        .filter(|shard| (1..=shard.of).contains(&shard.number))
    }

    /// Deals the mutants out in the order of their ids, which are hashes: so the shares are even,
    /// and each gets its module of the dear mutants.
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
