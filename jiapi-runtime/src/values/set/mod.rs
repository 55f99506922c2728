//! The spec language's `Set`.

mod algebra;
mod large;
mod trie;

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use arrayvec::ArrayVec;
use rustc_hash::FxBuildHasher;

pub use self::algebra::{difference, insert_new, union, with_key};
use self::large::Large;
use super::list::INLINE;
use super::{SCANNED, Value};
use crate::inference::Memo;
use crate::values::fingerprint::Fingerprint;

/// A set that iterates in insertion order and compares without it. It dereferences to a slice.
#[derive(Clone)]
pub struct Set<T>(Storage<T>);

#[derive(Clone)]
enum Storage<T> {
    Inline(ArrayVec<T, INLINE>),
    /// It is shared between its clones until one of them changes.
    Large(Arc<Large<T>>),
}

impl<T> Set<T> {
    /// The empty set.
    #[inline]
    pub fn new() -> Self {
        Set(Storage::Inline(ArrayVec::new()))
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Storage::Inline(items) => items.len(),
            Storage::Large(large) => large.len(),
        }
    }

    /// Whether there are no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// What lookups through type variables have found out about it, if it is too large to scan.
    #[inline]
    pub(crate) fn memo(&self) -> Option<&Memo> {
        match &self.0 {
            Storage::Large(large) if large.len() > SCANNED => Some(&large.memo),
            _ => None,
        }
    }
}

impl<T: Clone + Eq + Hash> Set<T> {
    /// Whether `item` is a member.
    #[inline]
    pub fn contains(&self, item: &T) -> bool {
        match &self.0 {
            Storage::Inline(items) => items.iter().any(|member| member == item),
            Storage::Large(large) => large.contains(item),
        }
    }

    /// Adds `item`, and tells whether it was new.
    #[inline]
    pub fn insert(&mut self, item: T) -> bool {
        let is_new = !self.contains(&item);
        if is_new {
            self.push(item);
        }
        is_new
    }

    /// Adds what is no member yet.
    #[inline]
    fn push(&mut self, item: T) {
        match &mut self.0 {
            Storage::Inline(items) if items.len() < INLINE => items.push(item),
            _ => self.push_on_heap(item),
        }
    }

    #[inline(never)]
    fn push_on_heap(&mut self, item: T) {
        match &mut self.0 {
            Storage::Inline(items) => {
                let mut all = Vec::with_capacity(INLINE * 3);
                all.extend(items.drain(..).chain([item]));
                self.0 = Storage::Large(Arc::new(all.into()));
            }
            Storage::Large(large) => Large::push(large, item),
        }
    }

    #[inline]
    pub(crate) fn position(&self, item: &T) -> Option<usize> {
        match &self.0 {
            Storage::Inline(items) => items.iter().position(|member| member == item),
            Storage::Large(large) => large.position(item),
        }
    }

    /// The position of `item`, which is added at the end if it is new.
    #[inline]
    pub(crate) fn position_or_insert(&mut self, item: T) -> usize {
        self.position(&item).unwrap_or_else(|| {
            self.push(item);
            self.len() - 1
        })
    }
}

impl<T: Value> Value for Set<T> {
    fn feed(&self, print: &mut Fingerprint) {
        print.write_all(self.iter());
    }

    #[inline]
    fn has_error(&self) -> bool {
        match &self.0 {
            Storage::Inline(items) => items.iter().any(T::has_error),
            Storage::Large(large) => large.has_error(),
        }
    }

    #[inline]
    fn has_variable(&self) -> bool {
        self.iter().any(T::has_variable)
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Set<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Inline(items) => items,
            Storage::Large(large) => large.items(),
        }
    }
}

impl<T: Clone + Eq + Hash> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Set::new();
        for item in items {
            set.insert(item);
        }
        set
    }
}

impl<T: Clone + Eq + Hash, const N: usize> From<[T; N]> for Set<T> {
    #[inline]
    fn from(items: [T; N]) -> Self {
        let mut set = Set::new();
        for item in items {
            set.insert(item);
        }
        set
    }
}

impl<'a, T> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: Clone + Eq + Hash> PartialEq for Set<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|item| other.contains(item))
    }
}

impl<T: Clone + Eq + Hash> Eq for Set<T> {}

impl<T: Hash> Hash for Set<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(unordered_hash(self.iter()));
    }
}

pub(crate) fn unordered_hash(items: impl Iterator<Item = impl Hash>) -> u64 {
    // Fx is nearly linear in a small key, so plain sums would collide for {1, 4} and {2, 3}.
    let scramble = |hash: u64| (hash ^ (hash >> 29)).wrapping_mul(hash | 1);
    items.map(|item| scramble(FxBuildHasher.hash_one(item))).fold(0, u64::wrapping_add)
}

impl<T: fmt::Debug> fmt::Debug for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}
