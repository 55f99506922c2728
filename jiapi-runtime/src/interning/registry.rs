//! Values that are numbered without gaps, in one table for a checker and all its forks.

use std::borrow::Borrow;
use std::cell::{OnceCell, RefCell};
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::parallel::Fork;
use crate::storage::index::{Index, hash_of};
use crate::storage::shared::Shared;

struct Common<T> {
    values: Arc<Shared<T>>,
    /// With the number of values.
    index: Mutex<(Index, u32)>,
}

impl<T> Common<T> {
    fn lock(&self) -> MutexGuard<'_, (Index, u32)> {
        self.index.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One copy of each value. What a fork adds stays, also if its work is dropped.
pub(crate) struct Registry<T> {
    common: OnceCell<Arc<Common<T>>>,
    /// Those that this thread has asked for, and finds again without the lock.
    met: RefCell<Index>,
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Registry { common: OnceCell::new(), met: RefCell::default() }
    }
}

impl<T> Registry<T> {
    fn common(&self) -> &Arc<Common<T>> {
        self.common
            .get_or_init(|| Arc::new(Common { values: Arc::default(), index: Mutex::default() }))
    }

    pub(crate) fn at(&self, position: usize) -> &T {
        self.common().values.at(position)
    }

    pub(crate) fn count(&self) -> usize {
        self.common.get().map_or(0, |common| common.lock().1 as usize)
    }

    /// What any thread can read the values through, also those that are added later.
    pub(crate) fn reader(&self) -> Arc<Shared<T>> {
        self.common().values.clone()
    }

    /// The position of the value that `key` stands for, which is made only if it is new.
    pub(crate) fn position<K: Hash + Eq + ?Sized>(&self, key: &K, make: impl FnOnce() -> T) -> u32
    where
        T: Borrow<K>,
    {
        let (hash, mut met) = (hash_of(key), self.met.borrow_mut());
        let is_key = |at| self.at(at as usize).borrow() == key;
        met.find(hash, is_key).unwrap_or_else(|own| {
            let (index, count) = &mut *self.common().lock();
            let position = index.find(hash, is_key).unwrap_or_else(|vacancy| {
                self.common().values.fill(*count as usize, make());
                index.fill(vacancy, *count);
                std::mem::replace(count, *count + 1)
            });
            met.fill(own, position);
            position
        })
    }
}

impl<T> Fork for Registry<T> {
    fn fork(&self) -> Self {
        Registry { common: self.common().clone().into(), met: self.met.clone() }
    }
}
