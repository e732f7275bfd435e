//! The Additional strategy's greedy loop.
//!
//! Lazy greedy would recount each test's kills several times between two resets. Here every gain is
//! kept exact instead: when a mutant dies, its remaining killers each lose one. A round, from one
//! reset to the next, thus visits each kill at most once.

use super::Kills;
use super::by_mutant::{KillersByMutant, Rank};
use super::by_word::KillersByWord;
use super::gains::Gains;

/// Orders `tests`, which all kill something. The earlier test wins a tie.
pub(super) fn order(kills: &Kills, tests: &[u32]) -> Vec<u32> {
    // The index of killers is most of the memory traffic, so its entries are as narrow as can be.
    if u16::try_from(tests.len()).is_ok() {
        order_with::<u16>(kills, tests)
    } else {
        order_with::<u32>(kills, tests)
    }
}

fn order_with<R: Rank>(kills: &Kills, tests: &[u32]) -> Vec<u32> {
    let rows = tests.iter().map(|&test| kills.of(test));
    let mut gains = Gains::new(rows.clone().map(<[u32]>::len));
    let (clustered, scattered) = rows
        .enumerate()
        .partition(|(_, mutants)| KillersByWord::suits(mutants));
    let mut by_word = KillersByWord::new(kills.mutant_count, clustered);
    let by_mutant = KillersByMutant::<R>::new(kills.mutant_count, scattered);

    let mut alive = vec![true; kills.mutant_count];
    let mut dead = Vec::new();
    let mut order = Vec::with_capacity(tests.len());
    let mut left_at_pruning = tests.len();
    while order.len() < tests.len() {
        gains.reset();
        // Pruning reads the whole index, so it waits until a quarter of the tests have gone.
        let left = tests.len() - order.len();
        if left * 4 <= left_at_pruning * 3 {
            by_word.prune(gains.values());
            left_at_pruning = left;
        }
        while let Some(rank) = gains.take_best() {
            order.push(tests[rank]);
            let dead_before = dead.len();
            kill(kills.of(tests[rank]), &mut alive, &mut dead);
            by_word.lower(&dead[dead_before..], gains.values());
            by_mutant.lower(&dead[dead_before..], gains.values());
        }
        for mutant in dead.drain(..) {
            alive[mutant as usize] = true;
        }
    }
    order
}

/// Appends to `dead` those of the mutants that were alive.
fn kill(mutants: &[u32], alive: &mut [bool], dead: &mut Vec<u32>) {
    for mutants in mutants.chunks(64) {
        // Gathering the flags as bits avoids a branch on each, which could not be predicted.
        let flags = mutants
            .iter()
            .map(|&mutant| u64::from(alive[mutant as usize]));
        let mut dying = flags
            .enumerate()
            .fold(0, |bits, (at, flag)| bits | flag << at);
        while dying != 0 {
            let mutant = mutants[dying.trailing_zeros() as usize];
            alive[mutant as usize] = false;
            dead.push(mutant);
            dying &= dying - 1;
        }
    }
}
