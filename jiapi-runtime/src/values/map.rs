//! The spec language's `Map`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::Zip;
use std::slice::Iter;

use crate::values::set::unordered_hash;
use crate::{List, Set};

/// A map that iterates in insertion order and compares without it.
#[derive(Clone)]
pub struct Map<K, V> {
    keys: Set<K>,
    values: List<V>,
}

impl<K, V> Map<K, V> {
    /// The empty map.
    pub fn new() -> Self {
        Map { keys: Set::new(), values: List::new() }
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The entries.
    pub fn iter(&self) -> Zip<Iter<'_, K>, Iter<'_, V>> {
        self.keys.iter().zip(&self.values)
    }

    /// The keys, and the value of each at the same position.
    pub(crate) fn columns(&self) -> (&Set<K>, &[V]) {
        (&self.keys, &self.values)
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Map<K, V> {
    /// The value under `key`.
    pub fn get(&self, key: &K) -> Option<&V> {
        self.keys.position(key).map(|at| &self.values[at])
    }

    /// Puts `value` under `key`, in place of any earlier value.
    pub fn insert(&mut self, key: K, value: V) {
        match self.keys.position(&key) {
            Some(at) => self.values.replace(at, value),
            None => {
                self.keys.insert(key);
                self.values.push(value);
            }
        }
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Clone + Eq + Hash, V: Clone> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Map::new();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl<K: Clone + Eq + Hash, V: Clone, const N: usize> From<[(K, V); N]> for Map<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        entries.into_iter().collect()
    }
}

impl<K: Clone + Eq + Hash, V: Clone + PartialEq> PartialEq for Map<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Clone + Eq + Hash, V: Clone + Eq> Eq for Map<K, V> {}

impl<K: Hash, V: Hash> Hash for Map<K, V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(unordered_hash(self.iter()));
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for Map<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
