//! Values that never move, so that they can be read while others are added, on any thread.

use std::sync::OnceLock;

/// The size of the first bucket.
const FIRST: usize = 16;

type Bucket<T> = OnceLock<Box<[OnceLock<T>]>>;

/// Its buckets are numbered by the logarithm of their size.
pub(crate) struct Shared<T>([Bucket<T>; 32]);

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Shared([const { OnceLock::new() }; 32])
    }
}

#[inline]
fn place(position: usize) -> (usize, usize) {
    let bucket = (position + FIRST).ilog2() as usize;
    (bucket, (position + FIRST) ^ 1 << bucket)
}

impl<T> Shared<T> {
    /// Fills a position that no other thread does.
    pub(crate) fn fill(&self, position: usize, value: T) {
        let (bucket, at) = place(position);
        let slots = || (0..1_usize << bucket).map(|_| OnceLock::new()).collect();
        self.0[bucket].get_or_init(slots)[at].get_or_init(|| value);
    }

    /// The value that a handle stands for.
    #[inline]
    pub(crate) fn at(&self, position: usize) -> &T {
        let (bucket, at) = place(position);
        let value = self.0.get(bucket).and_then(|slots| slots.get()?.get(at)?.get());
        value.expect("this handle is of another checker")
    }
}
