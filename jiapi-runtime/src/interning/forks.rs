//! How the forks of an interner agree on handles.
//!
//! Two threads seldom make the same value if it has a node, such as a symbol with its declaration. They
//! do not pay to share those, and if they do meet, their work is dropped. So it is if they make equal
//! values that are not alike: the one that stays must be the earliest round's.

use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::interner::{Interner, Others};
use super::pages::PAGE;
use crate::parallel::Fork;
use crate::scopes::graph::Moved;
use crate::storage::index::{Index, Vacancy, hash_of};
use crate::values::Value;

/// Enough locks that two threads seldom want the same.
const SHARDS: usize = 64;

/// Some of the values that forks have made, each with its position. It has a cache line of its own.
#[repr(align(64))]
struct Shard<T>(Mutex<(Index, Vec<(u32, T)>)>);

/// What the forks of one loop share.
pub(super) struct Common<T> {
    before: Vec<Option<T>>,
    /// How many pages are taken. A fork takes whole ones, which its table can then hand over.
    pages: AtomicU32,
    shards: Vec<Shard<T>>,
}

/// What a fork has done in one loop.
pub(super) struct Work<T> {
    common: Arc<Common<T>>,
    /// It has asked for a value that another fork had made, but not [alike](Value::is_alike).
    met_unlike: Cell<bool>,
}

impl<T> Work<T> {
    /// The first position for this fork, if it has used those before `next`.
    #[inline]
    pub(super) fn free_from(&self, next: u32) -> u32 {
        match (next as usize).is_multiple_of(PAGE) {
            true => self.common.pages.fetch_add(1, Relaxed) * PAGE as u32,
            false => next,
        }
    }
}

/// A table's part in the loops on threads.
pub(super) enum Threaded<T> {
    Fork(Work<T>),
    /// With what its forks share, for as long as they live.
    Origin(RefCell<Weak<Common<T>>>),
}

impl<T> Default for Threaded<T> {
    fn default() -> Self {
        Threaded::Origin(RefCell::default())
    }
}

impl<T: Value> Interner<T> {
    fn work(&self) -> Option<&Work<T>> {
        match &self.others.get()?.threaded {
            Threaded::Fork(work) => Some(work),
            Threaded::Origin(_) => None,
        }
    }

    /// In a fork, the values from before the loop.
    pub(super) fn before(&self) -> &[Option<T>] {
        self.work().map_or(&[], |work| &work.common.before)
    }

    /// One of those, which it has on its own pages from now on.
    pub(super) fn inherited(&self, position: usize) -> Option<&T> {
        let value = self.before().get(position)?.as_ref()?;
        Some(self.pages.cell(position).get_or_init(|| value.clone()))
    }

    pub(super) fn add_for_all_forks(&self, work: &Work<T>, vacancy: Vacancy, value: T) -> u32 {
        let shard = &work.common.shards[vacancy.hash as usize % SHARDS];
        let (index, values) = &mut *shard.0.lock().unwrap_or_else(PoisonError::into_inner);
        let position = match index.find(vacancy.hash, |at| values[at as usize].1 == value) {
            Ok(at) => {
                let (position, first) = &values[at as usize];
                work.met_unlike.update(|met| met || !first.is_alike(&value));
                *position
            }
            Err(free) => {
                index.fill(free, values.len() as u32);
                values.push((self.claim(self.others(), &value), value.clone()));
                values[values.len() - 1].0
            }
        };
        self.put(vacancy, position, value)
    }

    fn common(&self) -> Arc<Common<T>> {
        let living = match &self.others().threaded {
            Threaded::Fork(work) => return work.common.clone(),
            Threaded::Origin(common) => common,
        };
        let known = living.borrow().upgrade();
        known.unwrap_or_else(|| {
            let shards =
                (0..if T::NODE.is_some() { 0 } else { SHARDS }).map(|_| Shard(Mutex::default()));
            let pages = self.next.get().div_ceil(PAGE as u32).into();
            let new = Arc::new(Common { before: self.snapshot(), pages, shards: shards.collect() });
            living.replace(Arc::downgrade(&new));
            new
        })
    }
}

impl<T: Value> Fork for Interner<T> {
    fn fork(&self) -> Self {
        if T::NODE.is_none() {
            self.catch_up();
        }
        let work = Work { common: self.common(), met_unlike: Cell::new(false) };
        Interner {
            pages: self.pages.empty_copy(),
            index: self.index.clone(),
            backlog: self.backlog.clone(),
            nodes: self.nodes.clone(),
            next: Cell::new(0),
            others: Box::new(Others::from(Threaded::Fork(work))).into(),
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        let Some(node) = T::NODE else {
            return other.work().is_some_and(|work| work.met_unlike.get());
        };
        let is_there = |value: &T| {
            other.catch_up();
            other.find(hash_of(value), value).is_ok()
        };
        // One of the two directions is enough.
        self.next.get() < other.next.get()
            && (self.before().len()..self.next.get() as usize)
                .filter_map(|position| self.pages.get(position))
                .any(|value| other.nodes.may_have(node(value)) && is_there(value))
    }

    fn join(&self, fork: Self, _moved: Option<Moved>) {
        let Some(Work { common, .. }) = fork.work() else { return };
        let pages = common.before.len().div_ceil(PAGE)..common.pages.load(Relaxed) as usize;
        self.backlog.update(|first| first.min(common.before.len() as u32));
        self.nodes.insert_all(&fork.nodes);
        self.next.set((pages.end * PAGE) as u32);
        self.pages.adopt(fork.pages, pages);
    }
}
