//! The spec language's `Set`.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::List;
use crate::inference::Memo;

/// Up to this size, a scan beats a hash.
const SCANNED: usize = 16;

/// A set that iterates in insertion order and compares without it. It dereferences to a slice.
#[derive(Clone)]
pub struct Set<T> {
    items: List<T>,
    positions: Option<Arc<(HashTable<u32>, Memo)>>,
}

impl<T> Set<T> {
    /// The empty set.
    #[inline]
    pub fn new() -> Self {
        Set { items: List::new(), positions: None }
    }
}

impl<T: Clone + Eq + Hash> Set<T> {
    /// Whether `item` is a member.
    #[inline]
    pub fn contains(&self, item: &T) -> bool {
        self.position(item).is_some()
    }

    /// Adds `item`, and tells whether it was new.
    #[inline]
    pub fn insert(&mut self, item: T) -> bool {
        let new = !self.contains(&item);
        if new {
            self.items.push(item);
            if self.items.len() > SCANNED {
                self.index_new_items();
            }
        }
        new
    }

    #[inline]
    pub(crate) fn position(&self, item: &T) -> Option<usize> {
        match &self.positions {
            None => self.items.iter().position(|member| member == item),
            Some(positions) => self.hashed_position(&positions.0, item),
        }
    }

    /// What lookups through type variables have found out about it, if it is too large to scan.
    #[inline]
    pub(crate) fn memo(&self) -> Option<&Memo> {
        self.positions.as_ref().map(|positions| &positions.1)
    }

    #[inline(never)]
    fn hashed_position(&self, positions: &HashTable<u32>, item: &T) -> Option<usize> {
        positions
            .find(FxBuildHasher.hash_one(item), |&at| self.items[at as usize] == *item)
            .map(|&at| at as usize)
    }

    #[inline(never)]
    fn index_new_items(&mut self) {
        let (positions, _) = Arc::make_mut(self.positions.get_or_insert_default());
        let hash = |&at: &u32| FxBuildHasher.hash_one(&self.items[at as usize]);
        for at in positions.len() as u32..self.items.len() as u32 {
            positions.insert_unique(hash(&at), at, hash);
        }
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
        &self.items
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
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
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
