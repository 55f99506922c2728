//! The spec language's `Map`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::Zip;
use std::slice::Iter;
use std::sync::{Arc, Mutex, PoisonError};

use crate::values::fingerprint::Fingerprint;
use crate::values::set::unordered_hash;
use crate::values::{SCANNED, Value};
use crate::{List, Set};

/// A map that iterates in insertion order and compares without it.
#[derive(Clone)]
pub struct Map<K, V> {
    keys: Set<K>,
    values: List<V>,
    /// Every fetch of a map asks it for an `Error`, so a large one shares what it knows with its clones.
    sound: Option<Arc<Mutex<Sound>>>,
}

/// The values that are known to have no `Error`: so many first ones, but for those `replaced` since.
#[derive(Clone, Default)]
struct Sound {
    count: usize,
    replaced: Vec<usize>,
}

impl<K, V> Map<K, V> {
    /// The empty map.
    pub fn new() -> Self {
        Map { keys: Set::new(), values: List::new(), sound: None }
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
        let old = self.keys.position(&key);
        if self.len() >= SCANNED {
            self.prepare_change(old);
        }
        match old {
            Some(at) => self.values.replace(at, value),
            None => {
                self.keys.insert(key);
                self.values.push(value);
            }
        }
    }
}

impl<K, V> Map<K, V> {
    /// Parts from what its clones know, before an entry is added or `replaced`.
    #[inline(never)]
    fn prepare_change(&mut self, replaced: Option<usize>) {
        let shared = self.sound.get_or_insert_default();
        if Arc::strong_count(shared) > 1 {
            let own = shared.lock().unwrap_or_else(PoisonError::into_inner).clone();
            *shared = Arc::new(own.into());
        }
        if let Some(at) = replaced {
            let mut sound = shared.lock().unwrap_or_else(PoisonError::into_inner);
            if sound.replaced.len() >= sound.count {
                *sound = Sound::default();
            } else if at < sound.count {
                sound.replaced.push(at);
            }
        }
    }
}

impl<K: Value, V: Value> Value for Map<K, V> {
    fn feed(&self, print: &mut Fingerprint) {
        print.write_all(self.keys.iter());
        print.write_all(self.values.iter());
    }

    #[inline]
    fn has_error(&self) -> bool {
        if self.keys.has_error() {
            return true;
        }
        let Some(sound) = &self.sound else { return self.values.has_error() };
        let has_error = |at: usize| self.values[at].has_error();
        let mut sound = sound.lock().unwrap_or_else(PoisonError::into_inner);
        while sound.replaced.pop_if(|at| !has_error(*at)).is_some() {}
        sound.count = (sound.count..self.len()).find(|&at| has_error(at)).unwrap_or(self.len());
        sound.count < self.len() || !sound.replaced.is_empty()
    }

    #[inline]
    fn has_variable(&self) -> bool {
        self.iter().any(|(key, value)| key.has_variable() || value.has_variable())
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
