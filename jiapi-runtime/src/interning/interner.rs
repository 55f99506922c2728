//! Tables that keep one copy of each type and record.

use std::borrow::Borrow;
use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::interning::store::Store;
use crate::parallel::Fork;
use crate::scopes::graph::Moved;
use crate::values::Value;
use crate::{Handle, Type};

/// Enough locks that two threads seldom want the same.
const SHARDS: usize = 64;
/// A thread claims so many positions at a time, so that its values lie together.
const STRIDE: u32 = 64;

/// The positions of values, each with a part of its hash, so that growing reads no value.
type Index = HashTable<(u32, u32)>;

/// A lock with a cache line of its own.
#[derive(Default)]
#[repr(align(64))]
struct Shard(Mutex<Index>);

/// One copy of each value.
pub struct Interner<T> {
    values: Arc<Store<T>>,
    index: RefCell<Index>,
    /// From the first fork on, new values are listed here too, where all threads find them.
    shared: OnceCell<Arc<[Shard; SHARDS]>>,
    /// In a fork that shares no new values, those that it has added.
    added: Option<RefCell<Index>>,
    /// The positions that this has claimed and not filled, and how many it claims at a time.
    room: Cell<(u32, u32)>,
    stride: u32,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner {
            values: Arc::default(),
            index: RefCell::default(),
            shared: OnceCell::new(),
            added: None,
            room: Cell::default(),
            stride: 1,
        }
    }
}

fn enter(index: &mut Index, entry: (u32, u32)) {
    index.insert_unique(widened(entry.1), entry, |entry| widened(entry.1));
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
        let is_key = |&(at, _): &(u32, u32)| self.at(at as usize).borrow() == key;
        let known =
            self.index.borrow().find(widened(FxBuildHasher.hash_one(key) as u32), is_key).copied();
        known.map_or_else(|| self.position(key.into()), |entry| entry.0)
    }

    fn find(&self, index: &Index, hash: u32, value: &T) -> Option<u32> {
        index
            .find(widened(hash), |&(at, own)| own == hash && self.at(at as usize) == value)
            .map(|entry| entry.0)
    }

    fn find_or_add(&self, index: &mut Index, hash: u32, value: T) -> u32 {
        self.find(index, hash, &value).unwrap_or_else(|| {
            let (at, left) = Some(self.room.get())
                .filter(|room| room.1 > 0)
                .unwrap_or_else(|| (self.values.claim(self.stride), self.stride));
            self.room.set((at + 1, left - 1));
            self.values.fill(at as usize, value);
            enter(index, (at, hash));
            at
        })
    }

    pub(crate) fn position(&self, value: T) -> u32 {
        let (hash, index) = (FxBuildHasher.hash_one(&value) as u32, &mut *self.index.borrow_mut());
        match (&self.added, self.shared.get()) {
            (None, None) => self.find_or_add(index, hash, value),
            _ if let Some(at) = self.find(index, hash, &value) => at,
            (Some(added), _) => self.find_or_add(&mut added.borrow_mut(), hash, value),
            (None, Some(shards)) => {
                let shard = &shards[(hash >> 19) as usize % SHARDS].0;
                let at = self.find_or_add(
                    &mut shard.lock().unwrap_or_else(PoisonError::into_inner),
                    hash,
                    value,
                );
                enter(index, (at, hash));
                at
            }
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.values.claimed()
    }

    #[inline]
    pub(crate) fn at(&self, position: usize) -> &T {
        self.values.get(position).expect("this handle is of another checker")
    }

    /// A fork whose new values all threads find, and whose positions have no gaps.
    pub(crate) fn sharing_fork(&self) -> Self {
        self.shared.get_or_init(|| Arc::new(std::array::from_fn(|_| Shard::default())));
        Interner {
            values: self.values.clone(),
            index: self.index.clone(),
            shared: self.shared.clone(),
            ..Self::default()
        }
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
        let handle = |index| {
            self.values
                .get(index)
                .map(|kind| Handle::<T>::new(index as u32, kind.has_error(), kind.has_variable()))
        };
        (0..self.count()).filter_map(handle).map(Handle::as_type).collect()
    }

    /// The structure of a type.
    #[inline]
    pub fn kind(&self, ty: Type) -> &T {
        self.at(ty.index())
    }
}

/// Two threads seldom make the same value if it has a node, such as a symbol with its declaration. They
/// do not pay to share those, and if they do meet, their work is dropped.
impl<T: Value> Fork for Interner<T> {
    fn fork(&self) -> Self {
        match T::HAS_NODE {
            true => Interner {
                values: self.values.clone(),
                index: self.index.clone(),
                added: Some(RefCell::default()),
                stride: STRIDE,
                ..Self::default()
            },
            false => Interner { stride: STRIDE, ..self.sharing_fork() },
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.added.as_ref().zip(other.added.as_ref()).is_some_and(|(own, other)| {
            let (own, other) = (own.borrow(), other.borrow());
            // One of the two directions is enough, and a value is read only where the hashes agree.
            let is_there = |&(at, hash): &(u32, u32)| {
                other
                    .find(widened(hash), |entry| {
                        entry.1 == hash && self.at(entry.0 as usize) == self.at(at as usize)
                    })
                    .is_some()
            };
            own.len() <= other.len() && own.iter().any(is_there)
        })
    }

    fn join(&self, fork: Self, _moved: Option<Moved>) {
        let (added, index) =
            (fork.added.unwrap_or_default().into_inner(), &mut *self.index.borrow_mut());
        index.reserve(added.len(), |entry| widened(entry.1));
        added.into_iter().for_each(|entry| enter(index, entry));
    }
}
