//! What the probes recorded at one site, and what follows from that for its mutants.

use serde::{Deserialize, Serialize};
use witness_mutate::Mutant;
use witness_mutate::site::{MAX_VARIANTS, Skips, boolean};

/// Whether a mutant would have changed the program's state at its site.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Infection {
    No,
    Unknown,
    Yes,
}

/// What the probes recorded at one site. A hit is an evaluation of the site that ended normally.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Observation {
    pub hits: u64,
    /// The number of evaluations that began. Only sites where a mutant can skip an operand count
    /// them.
    pub begun: u64,
    /// The test's steps before the first hit.
    pub first_step: u64,
    /// The test's steps before the last hit.
    pub last_step: u64,
    /// The number of assertions that the test had passed at the first hit.
    pub assertions_before: u32,
    /// The number of frames between the test and the site at the first hit.
    pub depth: u32,
    /// A bit for each variant that differed from the original at any hit.
    pub ever_differed: u16,
    /// A bit for each variant whose value could not be worked out at some hit.
    pub ever_unknown: u16,
    /// The number of hits, from the first on, that `differed` and `unknown` count over.
    pub compared: u8,
    /// For each variant, the number of compared hits at which it differed from the original.
    pub differed: [u8; MAX_VARIANTS],
    /// For each variant, the number of compared hits at which it could not be worked out.
    pub unknown: [u8; MAX_VARIANTS],
}

impl Observation {
    /// This bit of `ever_unknown` says that the site's operands started a class initialiser.
    pub(crate) const STARTED_INITIALISER: u16 = 1 << 15;

    /// Java's `Recorder` compares all variants at this many hits of a site in each segment.
    pub(crate) const WINDOW: u8 = 32;

    /// How often the site was reached, which is at least once.
    pub fn reached(&self) -> u64 {
        self.hits.max(self.begun).max(1)
    }

    /// Adds a later observation of the same site.
    pub fn extend(&mut self, later: &Self) {
        self.hits += later.hits;
        self.begun += later.begun;
        self.last_step = self.last_step.max(later.last_step);
        self.ever_differed |= later.ever_differed;
        self.ever_unknown |= later.ever_unknown;
        if self.compared < Self::WINDOW {
            self.compared += later.compared;
            for variant in 0..MAX_VARIANTS {
                self.differed[variant] += later.differed[variant];
                self.unknown[variant] += later.unknown[variant];
            }
        }
    }

    pub fn infection(&self, mutant: &Mutant) -> Infection {
        let differed = |variant: u8| self.ever_differed >> variant & 1 != 0;
        let operand_acted =
            self.begun > self.hits || self.ever_unknown & Self::STARTED_INITIALISER != 0;
        let unproven = match mutant.skips {
            Skips::Nothing => false,
            Skips::EffectFree => operand_acted,
            // The constant variant is compared only at the hits where the right operand ran.
            Skips::RightEffects => {
                operand_acted || differed(boolean::FALSE) || differed(boolean::TRUE)
            }
            Skips::Effects => true,
        };
        if differed(mutant.variant) {
            Infection::Yes
        } else if unproven || self.ever_unknown >> mutant.variant & 1 != 0 {
            Infection::Unknown
        } else {
            Infection::No
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn infection(skips: Skips, observed: Observation) -> Infection {
        observed.infection(&Mutant {
            skips,
            ..Mutant::example()
        })
    }

    #[test]
    fn skipping_effects_is_harmless_only_where_none_ran() {
        let right_ran = |variant: u8| Observation {
            ever_differed: 1 << variant,
            ..Observation::default()
        };
        let threw = Observation {
            begun: 1,
            ..Observation::default()
        };
        for observed in [right_ran(boolean::FALSE), right_ran(boolean::TRUE), threw] {
            assert_eq!(infection(Skips::RightEffects, observed), Infection::Unknown);
            assert_eq!(infection(Skips::Nothing, observed), Infection::No);
        }
        assert_eq!(
            infection(Skips::RightEffects, Observation::default()),
            Infection::No
        );
        let initialised = Observation {
            ever_unknown: Observation::STARTED_INITIALISER,
            ..Observation::default()
        };
        for observed in [threw, initialised] {
            assert_eq!(infection(Skips::EffectFree, observed), Infection::Unknown);
            assert_eq!(infection(Skips::Nothing, observed), Infection::No);
        }
    }

    #[test]
    fn counts_add_up_until_the_window_is_full() {
        let part = Observation {
            hits: 20,
            compared: 20,
            ..Observation::default()
        };
        let mut observed = part;
        observed.extend(&part);
        observed.extend(&part);
        assert_eq!((observed.hits, observed.compared), (60, 40));
    }
}
