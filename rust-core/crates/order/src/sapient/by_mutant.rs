//! An index from each mutant to the tests that kill it. It serves tests whose kills are scattered.

/// The index is filled for this many mutants at a time, so that its writes stay in the cache.
const SWEEP: usize = 1 << 15;

/// Lists are fetched this many at a time before use, so that their cache misses overlap.
const FETCHED_TOGETHER: usize = 64;

/// A test's place in the order that breaks ties, as an integer of some width.
pub(super) trait Rank: Copy + Default {
    fn new(rank: usize) -> Self;
    fn get(self) -> usize;
}

impl Rank for u16 {
    fn new(rank: usize) -> Self {
        rank as u16
    }

    fn get(self) -> usize {
        self.into()
    }
}

impl Rank for u32 {
    fn new(rank: usize) -> Self {
        rank as u32
    }

    fn get(self) -> usize {
        self as usize
    }
}

pub(super) struct KillersByMutant<R> {
    ranks: Vec<R>,
    /// Where each mutant starts in `ranks`, and where the last one ends.
    bounds: Vec<u32>,
}

impl<R: Rank> KillersByMutant<R> {
    /// Takes each test's rank and its mutants in ascending order.
    pub(super) fn new(mutant_count: usize, mut tests: Vec<(usize, &[u32])>) -> Self {
        let total: usize = tests.iter().map(|(_, mutants)| mutants.len()).sum();
        assert!(u32::try_from(total).is_ok(), "{total} kills are too many");
        let mut bounds = vec![0u32; mutant_count + 1];
        for (_, mutants) in &tests {
            in_batches(mutants, |mutant| bounds[mutant as usize + 1] += 1);
        }
        for mutant in 0..mutant_count {
            bounds[mutant + 1] += bounds[mutant];
        }

        let mut next = bounds.clone();
        let mut ranks = vec![R::default(); total];
        let mut places = Vec::new();
        for start in (0..mutant_count).step_by(SWEEP) {
            for tests in tests.chunks_mut(FETCHED_TOGETHER) {
                fetch(tests.iter().map(|(_, rest)| *rest));
                for (rank, rest) in tests {
                    let swept = rest
                        .iter()
                        .take_while(|&&mutant| (mutant as usize) < start + SWEEP);
                    places.clear();
                    places.extend(swept.map(|&mutant| next[mutant as usize]));
                    let swept;
                    (swept, *rest) = rest.split_at(places.len());
                    in_batches(swept, |mutant| next[mutant as usize] += 1);
                    in_batches(&places, |place| ranks[place as usize] = R::new(*rank));
                }
            }
        }
        Self { ranks, bounds }
    }

    /// Takes one from a test's gain for each of the `dying` mutants that it kills.
    pub(super) fn lower(&self, dying: &[u32], gains: &mut [i32]) {
        if self.ranks.is_empty() {
            return;
        }
        let mut lists = [&[][..]; FETCHED_TOGETHER];
        for dying in dying.chunks(FETCHED_TOGETHER) {
            for (list, &mutant) in lists.iter_mut().zip(dying) {
                *list = self.of(mutant);
            }
            let lists = &lists[..dying.len()];
            fetch(lists.iter().copied());
            for list in lists {
                in_batches(list, |rank| gains[rank.get()] -= 1);
            }
        }
    }

    fn of(&self, mutant: u32) -> &[R] {
        let mutant = mutant as usize;
        &self.ranks[self.bounds[mutant] as usize..self.bounds[mutant + 1] as usize]
    }
}

/// Reads several places before writing to any, so that no read waits for the write before it.
#[inline(always)]
fn in_batches<T: Copy>(places: &[T], mut write: impl FnMut(T)) {
    let (batches, rest) = places.as_chunks::<8>();
    for &batch in batches {
        for place in batch {
            write(place);
        }
    }
    rest.iter().copied().for_each(write);
}

/// Brings the first three cache lines of each list into the cache. These are real reads, because a
/// processor may drop a prefetch hint that misses its address cache, as most of these would.
#[inline(always)]
fn fetch<'a, T: Rank + 'a>(lists: impl Iterator<Item = &'a [T]> + Clone) {
    let mut sum = 0;
    // The shorter the inner loop, the more misses are under way at once.
    for line in 0..3 {
        for list in lists.clone() {
            let at = (line * 64 / size_of::<T>()).min(list.len().wrapping_sub(1));
            sum ^= list.get(at).map_or(0, |item| item.get());
        }
    }
    std::hint::black_box(sum);
}
