//! Tables that keep one copy of each type and record.

use std::borrow::Borrow;
use std::cell::{OnceCell, RefCell};
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::parallel::Fork;
use crate::value::Value;
use crate::{Handle, Type};

/// Enough locks that two threads seldom want the same.
const SHARDS: usize = 64;

/// The positions of values, each with a part of its hash, so that growing reads no value.
type Index = HashTable<(u32, u32)>;

/// A lock with a cache line of its own.
#[derive(Default)]
#[repr(align(64))]
struct Shard(Mutex<Index>);

/// One copy of each value. Values never move, so they can be read while others are added.
pub struct Interner<T> {
    values: Arc<boxcar::Vec<T>>,
    index: RefCell<Index>,
    /// From the first fork on, new values are listed here, where all threads find them.
    shared: OnceCell<Arc<[Shard; SHARDS]>>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: Arc::default(), index: RefCell::default(), shared: OnceCell::new() }
    }
}

/// The table takes its tags from the high bits, and its positions from the low.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Hash + Eq> Interner<T> {
    /// The position of the value that `key` stands for, which is made only if it may be new.
    pub(crate) fn position_of<K: Hash + Eq + ?Sized>(&self, key: &K) -> u32
    where
        T: Borrow<K> + for<'k> From<&'k K>,
    {
        let is_key = |&(at, _): &(u32, u32)| self.values[at as usize].borrow() == key;
        let known =
            self.index.borrow().find(widened(FxBuildHasher.hash_one(key) as u32), is_key).copied();
        known.map_or_else(|| self.position(key.into()), |entry| entry.0)
    }

    pub(crate) fn position(&self, value: T) -> u32 {
        let hash = FxBuildHasher.hash_one(&value) as u32;
        let find = |index: &Index, value: &T| {
            index
                .find(widened(hash), |&(at, own)| own == hash && self.values[at as usize] == *value)
                .map(|entry| entry.0)
        };
        let add = |index: &mut Index, value: T| {
            let at = self.values.push(value) as u32;
            index.insert_unique(widened(hash), (at, hash), |entry| widened(entry.1));
            at
        };
        let mut index = self.index.borrow_mut();
        find(&index, &value).unwrap_or_else(|| match self.shared.get() {
            None => add(&mut index, value),
            Some(shards) => {
                let shard = &shards[(hash >> 19) as usize % SHARDS].0;
                let mut index = shard.lock().unwrap_or_else(PoisonError::into_inner);
                find(&index, &value).unwrap_or_else(|| add(&mut index, value))
            }
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.values.count()
    }

    #[inline]
    pub(crate) fn at(&self, position: usize) -> &T {
        &self.values[position]
    }
}

impl<T: Value> Interner<T> {
    /// A table that starts with `constants`, numbered in order.
    pub fn with(constants: impl IntoIterator<Item = T>) -> Self {
        let interner = Self::default();
        for constant in constants {
            interner.position(constant);
        }
        interner
    }

    /// The handle of a record.
    pub fn intern(&self, value: T) -> Handle<T> {
        let (has_error, has_variable) = (value.has_error(), value.has_variable());
        Handle::new(self.position(value), has_error, has_variable)
    }

    /// The record behind a handle.
    #[inline]
    pub fn get(&self, handle: Handle<T>) -> &T {
        self.at(handle.index())
    }

    /// The handle of a type.
    pub fn intern_type(&self, kind: T) -> Type {
        self.intern(kind).as_type()
    }

    /// Every type so far.
    pub fn types(&self) -> Vec<Type> {
        self.values
            .iter()
            .map(|(index, kind)| {
                Handle::<T>::new(index as u32, kind.has_error(), kind.has_variable()).as_type()
            })
            .collect()
    }

    /// The structure of a type.
    #[inline]
    pub fn kind(&self, ty: Type) -> &T {
        self.at(ty.index())
    }
}

impl<T> Fork for Interner<T> {
    fn fork(&self) -> Self {
        self.shared.get_or_init(|| Arc::new(std::array::from_fn(|_| Shard::default())));
        Interner {
            values: self.values.clone(),
            index: self.index.clone(),
            shared: self.shared.clone(),
        }
    }
}
