//! An array without an end, whose entries never move, so that one thread can hold some while it
//! makes others.

use std::cell::OnceCell;

use super::defaults;

/// The size of the first bucket.
const FIRST: usize = 16;

/// The buckets, each numbered by the logarithm of its size.
type Buckets<T> = [OnceCell<Box<[T]>>; 33];

/// Each entry starts as the default.
#[derive(Default)]
pub(crate) struct Stable<T> {
    /// Those that were expected, and are quickest to reach.
    near: Box<[T]>,
    far: OnceCell<Box<Buckets<T>>>,
}

impl<T: Default> Stable<T> {
    pub(crate) fn expecting(count: usize) -> Self {
        Stable { near: defaults(count).into(), far: OnceCell::new() }
    }

    #[inline(always)]
    pub(crate) fn near(&self) -> &[T] {
        &self.near
    }

    #[inline(always)]
    fn place(&self, index: usize) -> (usize, usize) {
        let shifted = (index - self.near.len()).saturating_add(FIRST);
        let bucket = (shifted | FIRST).ilog2() as usize;
        (bucket, shifted ^ 1 << bucket)
    }

    /// An entry, unless it has yet to be made.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        self.near.get(index).or_else(|| {
            let (bucket, at) = self.place(index);
            self.far.get()?.get(bucket)?.get()?.get(at)
        })
    }

    #[inline]
    pub(crate) fn make(&self, index: usize) -> &T {
        self.get(index).unwrap_or_else(|| self.make_bucket(index))
    }

    #[cold]
    fn make_bucket(&self, index: usize) -> &T {
        let (bucket, at) = self.place(index);
        let far = self.far.get_or_init(|| Box::new([const { OnceCell::new() }; 33]));
        &far[bucket].get_or_init(|| defaults(1 << bucket).into())[at]
    }

    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        if index < self.near.len() {
            return self.near.get_mut(index);
        }
        let (bucket, at) = self.place(index);
        self.far.get_mut()?.get_mut(bucket)?.get_mut()?.get_mut(at)
    }
}
