//! An index from each word of 64 neighbouring mutants to the tests that kill some of them. It
//! serves tests whose kills are clustered, because one bit count then replaces many single updates.

/// With fewer kills than this in an average word, single updates are cheaper.
const MIN_KILLS_PER_WORD: usize = 12;

pub(super) struct KillersByWord {
    /// For each word, the rank of each killer and the bits of the mutants that it kills there.
    words: Vec<Vec<(u32, u64)>>,
}

impl KillersByWord {
    /// Whether a test with these ascending mutants belongs in this index.
    pub(super) fn suits(mutants: &[u32]) -> bool {
        let pairs = mutants.iter().zip(mutants.iter().skip(1));
        let changes: u32 = pairs.map(|(a, b)| u32::from(a / 64 != b / 64)).sum();
        mutants.len() >= (changes as usize + 1) * MIN_KILLS_PER_WORD
    }

    /// Takes each test's rank and its mutants in ascending order.
    pub(super) fn new(mutant_count: usize, tests: Vec<(usize, &[u32])>) -> Self {
        let word_count = if tests.is_empty() {
            0
        } else {
            mutant_count.div_ceil(64)
        };
        let mut words = vec![Vec::new(); word_count];
        for (rank, mutants) in tests {
            for_each_word(mutants, |word, bits| words[word].push((rank as u32, bits)));
        }
        Self { words }
    }

    /// Takes one from a test's gain for each of the ascending `dying` mutants that it kills.
    pub(super) fn lower(&self, dying: &[u32], gains: &mut [i32]) {
        if self.words.is_empty() {
            return;
        }
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("popcnt") {
            // SAFETY: the processor has POPCNT, which is all that the function requires.
            return unsafe { self.lower_with_popcnt(dying, gains) };
        }
        self.lower_portably(dying, gains);
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt")]
    fn lower_with_popcnt(&self, dying: &[u32], gains: &mut [i32]) {
        self.lower_portably(dying, gains);
    }

    #[inline(always)]
    fn lower_portably(&self, dying: &[u32], gains: &mut [i32]) {
        for_each_word(
            dying,
            #[inline(always)]
            |word, dying| {
                for &(rank, killed) in &self.words[word] {
                    gains[rank as usize] -= (killed & dying).count_ones() as i32;
                }
            },
        );
    }

    /// Drops the tests that are already in the order, which are those with a negative gain.
    pub(super) fn prune(&mut self, gains: &[i32]) {
        for killers in &mut self.words {
            killers.retain(|&(rank, _)| gains[rank as usize] >= 0);
        }
    }
}

/// Visits each word that holds some of these ascending mutants, with their bits.
#[inline(always)]
fn for_each_word(mutants: &[u32], mut visit: impl FnMut(usize, u64)) {
    let Some(first) = mutants.first() else { return };
    let (mut word, mut bits) = (first / 64, 0);
    for mutant in mutants {
        if mutant / 64 != word {
            visit(word as usize, bits);
            (word, bits) = (mutant / 64, 0);
        }
        bits |= 1 << (mutant % 64);
    }
    visit(word as usize, bits);
}
