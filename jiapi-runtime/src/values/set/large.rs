//! A set of more members than fit inline: an array, or a persistent trie, or both.
//!
//! It starts as an array. A union or a difference that changes little of it makes a trie, and the
//! array of that is made only if somebody goes through it.

use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::trie::Trie;
use crate::inference::Memo;
use crate::storage::index::{Index, hash_of};
use crate::values::{SCANNED, Value};

#[derive(Clone)]
struct Array<T> {
    items: Vec<T>,
    /// It is empty while they are scanned.
    positions: Index,
}

impl<T: Eq + Hash> Array<T> {
    fn of(items: Vec<T>) -> Self {
        let mut array = Array { items, positions: Index::default() };
        array.index_from(0);
        array
    }

    fn index_from(&mut self, first: usize) {
        if self.items.len() > SCANNED {
            for at in if first > SCANNED { first } else { 0 }..self.items.len() {
                self.positions.insert(hash_of(&self.items[at]), at as u32);
            }
        }
    }

    fn position(&self, item: &T) -> Option<usize> {
        if self.items.len() <= SCANNED {
            return self.items.iter().position(|member| member == item);
        }
        let found = self.positions.find(hash_of(item), |at| self.items[at as usize] == *item);
        found.ok().map(|at| at as usize)
    }
}

/// The positions of the members, by the hash of some key of theirs.
type Buckets = Arc<FxHashMap<u32, Vec<u32>>>;

/// A trie, and how to list it where nothing is known of `T`.
type Persistent<T> = (Trie<T>, fn(&Trie<T>) -> Array<T>);

pub(super) struct Large<T> {
    array: OnceLock<Array<T>>,
    trie: OnceLock<Box<Persistent<T>>>,
    /// So many first members are known to have no `Error` inside.
    sound: AtomicUsize,
    pub(super) memo: Memo,
    /// The keys that it has been asked for, each with its buckets from the second time on.
    keys: Mutex<Vec<(u32, Option<Buckets>)>>,
}

impl<T: Eq + Hash> From<Vec<T>> for Large<T> {
    fn from(items: Vec<T>) -> Self {
        Large { array: Array::of(items).into(), ..Large::unfilled() }
    }
}

impl<T> Large<T> {
    fn unfilled() -> Self {
        let (array, trie, sound, memo, keys) = Default::default();
        Large { array, trie, sound, memo, keys }
    }

    #[inline(never)]
    pub(super) fn len(&self) -> usize {
        self.known_trie().map_or_else(|| self.items().len(), Trie::len)
    }

    pub(super) fn known_trie(&self) -> Option<&Trie<T>> {
        self.trie.get().map(|persistent| &persistent.0)
    }

    #[inline]
    fn array(&self) -> &Array<T> {
        self.array.get_or_init(|| {
            let (trie, list) = &**self.trie.get().expect("a set without an array has a trie");
            list(trie)
        })
    }

    #[inline(never)]
    pub(super) fn items(&self) -> &[T] {
        &self.array().items
    }
}

impl<T: Clone + Eq + Hash> Large<T> {
    fn persistent(trie: Trie<T>) -> Box<Persistent<T>> {
        Box::new((trie, |trie| Array::of(trie.items())))
    }

    /// The set of this trie. If it `is_sound`, no member has an `Error` inside.
    pub(super) fn of_trie(trie: Trie<T>, is_sound: bool) -> Self {
        let sound = if is_sound { trie.len() } else { 0 }.into();
        Large { trie: Self::persistent(trie).into(), sound, ..Large::unfilled() }
    }

    pub(super) fn trie(&self) -> &Trie<T> {
        &self.trie.get_or_init(|| Self::persistent(Trie::of(self.items()))).0
    }

    #[inline(never)]
    pub(super) fn contains(&self, item: &T) -> bool {
        match self.array.get() {
            Some(array) => array.position(item).is_some(),
            None => self.trie().contains(item),
        }
    }

    #[inline(never)]
    pub(super) fn position(&self, item: &T) -> Option<usize> {
        self.array().position(item)
    }

    /// Adds what is no member yet.
    pub(super) fn push(this: &mut Arc<Self>, item: T) {
        if this.array.get().is_none() {
            let mut trie = this.trie().clone();
            trie.push(item);
            *this = Arc::new(Self::of_trie(trie, false));
        } else if let Some(own) = Arc::get_mut(this) {
            (own.trie, own.keys) = Default::default();
            if let Some(array) = own.array.get_mut() {
                array.items.push(item);
                array.index_from(array.items.len() - 1);
            }
        } else {
            *this = Arc::new(Large { array: this.array().clone().into(), ..Large::unfilled() });
            Self::push(this, item);
        }
    }

    /// The buckets of the key with this number. A set that is asked only once is not worth them.
    pub(super) fn buckets(&self, key: u32, hash: impl Fn(&T) -> u32) -> Option<Buckets> {
        let mut keys = self.keys.lock().unwrap_or_else(PoisonError::into_inner);
        let Some((_, buckets)) = keys.iter_mut().find(|(own, _)| *own == key) else {
            keys.push((key, None));
            return None;
        };
        let fill = || {
            let mut buckets = FxHashMap::<u32, Vec<u32>>::default();
            for (item, at) in self.items().iter().zip(0..) {
                buckets.entry(hash(item)).or_default().push(at);
            }
            Arc::new(buckets)
        };
        Some(buckets.get_or_insert_with(fill).clone())
    }
}

impl<T: Value> Large<T> {
    #[inline(never)]
    pub(super) fn has_error(&self) -> bool {
        let known = self.sound.load(Relaxed);
        known < self.len() && {
            let faulty = self.items()[known..].iter().position(T::has_error);
            self.sound.store(faulty.map_or(self.len(), |at| known + at), Relaxed);
            faulty.is_some()
        }
    }
}
