//! Values that never move, so that they can be read while others are added, on any thread.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The first bucket has this many slots, and each further one twice as many as the one before.
const FIRST: usize = 64;

/// A counter with a cache line of its own: claiming must not slow down the threads that read.
#[derive(Default)]
#[repr(align(128))]
struct Claimed(AtomicU32);

pub(crate) struct Store<T> {
    buckets: [OnceLock<Box<[OnceLock<T>]>>; 32],
    claimed: Claimed,
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Store { buckets: [const { OnceLock::new() }; 32], claimed: Claimed::default() }
    }
}

#[inline]
fn place(position: usize) -> (usize, usize) {
    let power = (position + FIRST).ilog2();
    ((power - FIRST.ilog2()) as usize % 32, position + FIRST - (1 << power))
}

impl<T> Store<T> {
    /// Reserves so many positions for one thread, and gives the first.
    pub(crate) fn claim(&self, count: u32) -> u32 {
        self.claimed.0.fetch_add(count, Relaxed)
    }

    pub(crate) fn claimed(&self) -> usize {
        self.claimed.0.load(Relaxed) as usize
    }

    /// Fills a position that has been claimed.
    pub(crate) fn fill(&self, position: usize, value: T) {
        let (bucket, slot) = place(position);
        self.buckets[bucket]
            .get_or_init(|| (0..FIRST << bucket).map(|_| OnceLock::new()).collect())[slot]
            .get_or_init(|| value);
    }

    #[inline]
    pub(crate) fn get(&self, position: usize) -> Option<&T> {
        let (bucket, slot) = place(position);
        self.buckets[bucket].get()?.get(slot)?.get()
    }
}
