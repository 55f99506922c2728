//! Tables that keep one copy of each type and record.

use std::borrow::Borrow;
use std::cell::{Cell, OnceCell, RefCell};
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::interning::store::{Slots, Store};
use crate::parallel::Fork;
use crate::scopes::graph::Moved;
use crate::values::Value;
use crate::{Handle, Type};

/// Enough locks that two threads seldom want the same.
const SHARDS: usize = 64;
/// A thread claims so many positions at a time, so that its values lie together.
const STRIDE: u32 = 64;

/// Starting an index this large spares it growing four times.
const FIRST_CAPACITY: usize = 56;

/// The positions of values, each with a part of its hash, so that growing reads no value.
type Index = HashTable<(u32, u32)>;

/// A lock with a cache line of its own.
#[derive(Default)]
#[repr(align(64))]
struct Shard(Mutex<Index>);

type Shards = [Shard; SHARDS];

fn shards() -> Arc<Shards> {
    Arc::new(std::array::from_fn(|_| Shard::default()))
}

/// What a fork has done in one loop. If the loop's work is dropped, no table lists its values.
struct Work<T> {
    added: RefCell<Index>,
    is_alike: fn(&T, &T) -> bool,
    /// It has asked for a value that another fork had made, but not [alike](Value::is_alike).
    met_unlike: Cell<bool>,
}

/// One copy of each value.
pub struct Interner<T> {
    values: OnceCell<Arc<Store<T>>>,
    /// The buckets of `values` that have been read. A checker reads at each use of a field, and these keep
    /// that code short.
    first: OnceCell<Slots<T>>,
    further: OnceCell<Box<[OnceCell<Slots<T>>; 32]>>,
    index: RefCell<Index>,
    /// Where other threads find the new values of this, if they do.
    shared: OnceCell<Arc<Shards>>,
    /// What the forks of one loop share, for as long as they live.
    of_loop: RefCell<Weak<Shards>>,
    work: Option<Work<T>>,
    /// The positions that this has claimed and not filled, and how many it claims at a time.
    room: Cell<(u32, u32)>,
    stride: u32,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner {
            values: OnceCell::new(),
            first: OnceCell::new(),
            further: OnceCell::new(),
            index: RefCell::default(),
            shared: OnceCell::new(),
            of_loop: RefCell::default(),
            work: None,
            room: Cell::default(),
            stride: 1,
        }
    }
}

impl<T> Interner<T> {
    fn values(&self) -> &Arc<Store<T>> {
        self.values.get_or_init(Arc::default)
    }

    #[inline]
    pub(crate) fn at(&self, position: usize) -> &T {
        let value = match Store::<T>::place(position) {
            (0, slot) => self.first.get().and_then(|slots| slots.get(slot)?.get()),
            (number, slot) => {
                self.further.get().and_then(|all| all[number].get()?.get(slot)?.get())
            }
        };
        value.unwrap_or_else(|| self.at_slowly(position))
    }

    #[cold]
    #[inline(never)]
    fn at_slowly(&self, position: usize) -> &T {
        let (number, _) = Store::<T>::place(position);
        let kept =
            if number == 0 { &self.first } else { &self.further.get_or_init(Box::default)[number] };
        self.values().bucket(number).inspect(|&slots| _ = kept.set(slots.clone()));
        self.values().at(position)
    }
}

fn enter(index: &mut Index, entry: (u32, u32)) {
    if index.capacity() == 0 {
        *index = Index::with_capacity(FIRST_CAPACITY);
    }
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

    #[inline(always)]
    fn find(&self, index: &Index, hash: u32, value: &T) -> Option<u32> {
        index
            .find(widened(hash), |&(at, own)| own == hash && self.at(at as usize) == value)
            .map(|entry| entry.0)
    }

    fn add(&self, index: &mut Index, hash: u32, value: T) -> u32 {
        let (at, left) = Some(self.room.get())
            .filter(|room| room.1 > 0)
            .unwrap_or_else(|| (self.values().claim(self.stride), self.stride));
        self.room.set((at + 1, left - 1));
        self.values().fill(at as usize, value);
        enter(index, (at, hash));
        at
    }

    fn find_or_add(&self, index: &mut Index, hash: u32, value: T) -> u32 {
        self.find(index, hash, &value).unwrap_or_else(|| self.add(index, hash, value))
    }

    #[inline(always)]
    pub(crate) fn position(&self, value: T) -> u32 {
        let hash = FxBuildHasher.hash_one(&value) as u32;
        let known = self.find(&self.index.borrow(), hash, &value);
        known.unwrap_or_else(|| self.position_anew(hash, value))
    }

    #[inline(never)]
    fn position_anew(&self, hash: u32, value: T) -> u32 {
        let index = &mut *self.index.borrow_mut();
        match (&self.work, self.shared.get()) {
            (None, None) => self.add(index, hash, value),
            (Some(work), None) => self.find_or_add(&mut work.added.borrow_mut(), hash, value),
            (_, Some(shards)) => {
                let at = self.share(&shards[(hash >> 19) as usize % SHARDS], hash, value);
                enter(index, (at, hash));
                at
            }
        }
    }

    fn share(&self, shard: &Shard, hash: u32, value: T) -> u32 {
        let shard = &mut *shard.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(work) = &self.work else { return self.find_or_add(shard, hash, value) };
        if let Some(at) = self.find(shard, hash, &value) {
            work.met_unlike.update(|met| met || !(work.is_alike)(self.at(at as usize), &value));
            return at;
        }
        let at = self.find_or_add(shard, hash, value);
        enter(&mut work.added.borrow_mut(), (at, hash));
        at
    }

    pub(crate) fn count(&self) -> usize {
        self.values.get().map_or(0, |values| values.claimed())
    }

    /// What any thread can read the values through, also those that are added later.
    pub fn reader(&self) -> Reader<T> {
        Reader(self.values().clone())
    }

    /// A fork whose new values all threads find, and whose positions have no gaps.
    pub(crate) fn sharing_fork(&self) -> Self {
        self.shared.get_or_init(shards);
        Interner {
            values: self.values().clone().into(),
            index: self.index.clone(),
            shared: self.shared.clone(),
            ..Self::default()
        }
    }
}

impl<T: Value> Interner<T> {
    /// A table that starts with `constants`, numbered in order. A `None` leaves its number unused.
    pub fn with(constants: impl IntoIterator<Item = impl Into<Option<T>>>) -> Self {
        let mut index = Index::new();
        let constants = constants.into_iter().zip(0..).map(|(constant, at)| {
            let enter = |value: &T| enter(&mut index, (at, FxBuildHasher.hash_one(value) as u32));
            constant.into().inspect(enter)
        });
        let values = Arc::new(Store::starting_with(constants)).into();
        Interner { values, index: index.into(), ..Self::default() }
    }

    /// The handle of a record.
    #[inline(never)]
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
            self.values()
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

/// The values of an [`Interner`].
pub struct Reader<T>(pub(super) Arc<Store<T>>);

impl<T> Reader<T> {
    /// The record behind a handle.
    #[inline]
    pub fn get(&self, handle: Handle<T>) -> &T {
        self.0.at(handle.index())
    }

    /// The structure of a type.
    #[inline]
    pub fn kind(&self, ty: Type) -> &T {
        self.0.at(ty.index())
    }
}

/// Two threads seldom make the same value if it has a node, such as a symbol with its declaration. They
/// do not pay to share those, and if they do meet, their work is dropped. So it is if they make equal
/// values that are not alike: the one that stays must be the earliest round's.
impl<T: Value> Fork for Interner<T> {
    fn fork(&self) -> Self {
        let shared = OnceCell::new();
        if !T::HAS_NODE {
            let living = self.of_loop.borrow().upgrade();
            let shards = shared.get_or_init(|| living.unwrap_or_else(shards));
            self.of_loop.replace(Arc::downgrade(shards));
        }
        let work =
            Work { added: RefCell::default(), is_alike: T::is_alike, met_unlike: Cell::new(false) };
        Interner {
            values: self.values().clone().into(),
            index: self.index.clone(),
            shared,
            work: Some(work),
            stride: STRIDE,
            ..Self::default()
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.work.as_ref().zip(other.work.as_ref()).is_some_and(|(own, other)| {
            if !T::HAS_NODE {
                return other.met_unlike.get();
            }
            let (own, other) = (own.added.borrow(), other.added.borrow());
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
        let added = fork.work.map(|work| work.added.into_inner()).unwrap_or_default();
        let index = &mut *self.index.borrow_mut();
        index.reserve(added.len(), |entry| widened(entry.1));
        added.into_iter().for_each(|entry| enter(index, entry));
    }
}
