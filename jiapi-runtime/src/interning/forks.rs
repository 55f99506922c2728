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
use crate::storage::index::{Index, Vacancy};
use crate::values::Value;

/// Enough locks that two threads seldom want the same.
const SHARDS: usize = 64;

/// A hash, and the position of its value.
type Entry = (u32, u32);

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
    added: RefCell<Vec<Entry>>,
    /// It has asked for a value that another fork had made, but not [alike](Value::is_alike).
    met_unlike: Cell<bool>,
}

/// A table's part in the loops on threads.
pub(super) enum Threaded<T> {
    Fork(Work<T>),
    Origin {
        /// That of its forks, for as long as they live.
        common: RefCell<Weak<Common<T>>>,
        /// What they have added. It is indexed only if the check goes on to make values.
        joined: RefCell<Vec<Vec<Entry>>>,
    },
}

impl<T> Default for Threaded<T> {
    fn default() -> Self {
        Threaded::Origin { common: RefCell::default(), joined: RefCell::default() }
    }
}

impl<T: Value> Interner<T> {
    fn work(&self) -> Option<&Work<T>> {
        match &self.others.get()?.threaded {
            Threaded::Fork(work) => Some(work),
            Threaded::Origin { .. } => None,
        }
    }

    /// In a fork, a value from before the loop, which it has on its own pages from now on.
    pub(super) fn inherited(&self, position: usize) -> Option<&T> {
        let value = self.work()?.common.before.get(position)?.as_ref()?;
        Some(self.pages.cell(position).get_or_init(|| value.clone()))
    }

    fn claim(&self, common: &Common<T>) -> u32 {
        if (self.next.get() as usize).is_multiple_of(PAGE) {
            self.next.set(common.pages.fetch_add(1, Relaxed) * PAGE as u32);
        }
        self.next.replace(self.next.get() + 1)
    }

    pub(super) fn add_in_fork(&self, work: &Work<T>, vacancy: Vacancy, value: T) -> u32 {
        let claim = || {
            let position = self.claim(&work.common);
            work.added.borrow_mut().push((vacancy.hash, position));
            position
        };
        let Some(shard) = work.common.shards.get(vacancy.hash as usize % SHARDS) else {
            return self.put(vacancy, claim(), value);
        };
        let (index, values) = &mut *shard.0.lock().unwrap_or_else(PoisonError::into_inner);
        let position = match index.find(vacancy.hash, |at| values[at as usize].1 == value) {
            Ok(at) => {
                let (position, first) = &values[at as usize];
                work.met_unlike.update(|met| met || !first.is_alike(&value));
                *position
            }
            Err(free) => {
                index.fill(free, values.len() as u32);
                values.push((claim(), value.clone()));
                values[values.len() - 1].0
            }
        };
        self.put(vacancy, position, value)
    }

    pub(super) fn index_joined(&self) {
        if let Threaded::Origin { joined, .. } = &self.others().threaded {
            let mut index = self.index.borrow_mut();
            joined.take().into_iter().flatten().for_each(|(hash, at)| index.insert(hash, at));
        }
    }

    fn common(&self) -> Arc<Common<T>> {
        let living = match &self.others().threaded {
            Threaded::Fork(work) => return work.common.clone(),
            Threaded::Origin { common, .. } => common,
        };
        let known = living.borrow().upgrade();
        known.unwrap_or_else(|| {
            let shards = (0..if T::HAS_NODE { 0 } else { SHARDS }).map(|_| Shard(Mutex::default()));
            let pages = self.next.get().div_ceil(PAGE as u32).into();
            let new = Arc::new(Common { before: self.snapshot(), pages, shards: shards.collect() });
            living.replace(Arc::downgrade(&new));
            new
        })
    }
}

impl<T: Value> Fork for Interner<T> {
    fn fork(&self) -> Self {
        self.index_joined();
        let work =
            Work { common: self.common(), added: RefCell::default(), met_unlike: Cell::new(false) };
        Interner {
            pages: self.pages.empty_copy(),
            index: self.index.clone(),
            next: Cell::new(0),
            others: Box::new(Others::from(Threaded::Fork(work))).into(),
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.work().zip(other.work()).is_some_and(|(own, theirs)| {
            if !T::HAS_NODE {
                return theirs.met_unlike.get();
            }
            let is_there = |&(hash, at): &Entry| {
                let is_same = |their| other.at(their as usize) == self.at(at as usize);
                other.index.borrow().find(hash, is_same).is_ok()
            };
            // One of the two directions is enough.
            let own = own.added.borrow();
            own.len() <= theirs.added.borrow().len() && own.iter().any(is_there)
        })
    }

    fn join(&self, fork: Self, _moved: Option<Moved>) {
        let (Some(work), Threaded::Origin { joined, .. }) = (fork.work(), &self.others().threaded)
        else {
            return;
        };
        let pages =
            work.common.before.len().div_ceil(PAGE)..work.common.pages.load(Relaxed) as usize;
        joined.borrow_mut().push(work.added.take());
        self.next.set((pages.end * PAGE) as u32);
        self.pages.adopt(fork.pages, pages);
    }
}
