//! Values that never move, so that they can be read while others are added, on any thread.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub(super) type Slots<T> = Arc<[OnceLock<T>]>;
type Bucket<T> = OnceLock<Slots<T>>;

/// A counter with a cache line of its own: claiming must not slow down the threads that read. It is
/// padded and not aligned, since aligned memory is slow to get.
#[derive(Default)]
#[repr(C)]
struct Claimed([u64; 8], AtomicU32, [u64; 8]);

/// Most tables of a small check are empty or fit in the first bucket, so the others are made only later.
pub(crate) struct Store<T> {
    first: Bucket<T>,
    further: OnceLock<Box<[Bucket<T>; 32]>>,
    claimed: Claimed,
}

impl<T> Default for Store<T> {
    fn default() -> Self {
        Store { first: OnceLock::new(), further: OnceLock::new(), claimed: Claimed::default() }
    }
}

impl<T> Store<T> {
    /// The first bucket has this many slots, and a further one is numbered by the logarithm of its size.
    const FIRST: usize = match size_of::<T>() {
        ..=40 => 64,
        41..=48 => 32,
        _ => 8,
    };

    /// A store whose first positions are claimed, and filled where there is a value. A check of a small
    /// tree would notice the locks of `fill`.
    pub(crate) fn starting_with(mut values: impl Iterator<Item = Option<T>>) -> Self {
        let (mut store, mut count) = (Self::default(), 0);
        let next = |_| values.next().inspect(|_| count += 1).flatten();
        let slots =
            (0..Self::FIRST).map(next).map(|each| each.map_or_else(OnceLock::new, OnceLock::from));
        store.first = OnceLock::from(slots.collect::<Slots<T>>());
        *store.claimed.1.get_mut() = count;
        for value in values {
            let position = store.claim(1) as usize;
            value.into_iter().for_each(|value| store.fill(position, value));
        }
        store
    }

    /// The number of a position's bucket, and its slot there.
    #[inline]
    pub(super) fn place(position: usize) -> (usize, usize) {
        if position < Self::FIRST {
            return (0, position);
        }
        let power = (position as u32).ilog2();
        (power as usize, position ^ 1 << power)
    }

    /// Reserves so many positions for one thread, and gives the first.
    pub(crate) fn claim(&self, count: u32) -> u32 {
        self.claimed.1.fetch_add(count, Relaxed)
    }

    pub(crate) fn claimed(&self) -> usize {
        self.claimed.1.load(Relaxed) as usize
    }

    /// Fills a position that has been claimed.
    pub(crate) fn fill(&self, position: usize, value: T) {
        let (number, slot) = Self::place(position);
        let bucket = match number {
            0 => &self.first,
            _ => &self.further.get_or_init(Box::default)[number],
        };
        let slots = bucket
            .get_or_init(|| (0..Self::FIRST.max(1 << number)).map(|_| OnceLock::new()).collect());
        slots[slot].get_or_init(|| value);
    }

    /// The slots of a bucket, once one of them is filled.
    #[inline]
    pub(super) fn bucket(&self, number: usize) -> Option<&Slots<T>> {
        if number == 0 { self.first.get() } else { self.further.get()?.get(number)?.get() }
    }

    #[inline]
    pub(crate) fn get(&self, position: usize) -> Option<&T> {
        let (number, slot) = Self::place(position);
        self.bucket(number)?.get(slot)?.get()
    }

    /// The value that a handle stands for.
    #[inline]
    pub(crate) fn at(&self, position: usize) -> &T {
        self.get(position).expect("this handle is of another checker")
    }
}
