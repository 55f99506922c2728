//! Tables that keep one copy of each type and record.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use super::forks::Threaded;
use super::pages::Pages;
use crate::storage::index::{Index, Vacancy, hash_of};
use crate::storage::shared::Shared;
use crate::values::Value;
use crate::{Handle, Type};

/// One copy of each value. It is one thread's own, so reading and adding take no lock.
pub struct Interner<T> {
    pub(super) pages: Pages<T>,
    pub(super) index: RefCell<Index>,
    pub(super) next: Cell<u32>,
    pub(super) others: OnceCell<Box<Others<T>>>,
}

/// What a table has once other threads have to do with it.
pub(super) struct Others<T> {
    pub(super) threaded: Threaded<T>,
    /// Where a [`Reader`] finds the values that are added, and the position of the first.
    later: OnceCell<(Arc<Shared<T>>, usize)>,
}

impl<T> From<Threaded<T>> for Others<T> {
    fn from(threaded: Threaded<T>) -> Self {
        Others { threaded, later: OnceCell::new() }
    }
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self::for_tree(0)
    }
}

impl<T> Interner<T> {
    /// An empty table for the check of so many nodes.
    pub fn for_tree(nodes: usize) -> Self {
        let (pages, others) = (Pages::for_tree(nodes), OnceCell::new());
        Interner { pages, index: RefCell::default(), next: Cell::new(0), others }
    }

    pub(super) fn others(&self) -> &Others<T> {
        self.others.get_or_init(|| Box::new(Threaded::default().into()))
    }
}

impl<T: Value> Interner<T> {
    /// The table with `constants`, numbered in order, which nobody will ask it to intern. A `None`
    /// leaves its number unused.
    pub fn with(self, constants: impl IntoIterator<Item = impl Into<Option<T>>>) -> Self {
        for constant in constants {
            let position = self.next.replace(self.next.get() + 1) as usize;
            constant.into().into_iter().for_each(|value| _ = self.pages.cell(position).set(value));
        }
        self
    }

    #[inline]
    pub(super) fn at(&self, position: usize) -> &T {
        self.pages.near(position).unwrap_or_else(|| self.at_slowly(position))
    }

    #[cold]
    #[inline(never)]
    fn at_slowly(&self, position: usize) -> &T {
        let value = self.pages.get(position).or_else(|| self.inherited(position));
        value.expect("this handle is of another checker")
    }

    #[inline(always)]
    pub(super) fn find(&self, hash: u32, value: &T) -> Result<u32, Vacancy> {
        self.index.borrow().find(hash, |at| self.at(at as usize) == value)
    }

    #[inline(always)]
    pub(super) fn put(&self, vacancy: Vacancy, position: u32, value: T) -> u32 {
        _ = self.pages.cell(position as usize).set(value);
        self.index.borrow_mut().fill(vacancy, position);
        position
    }

    #[inline(never)]
    fn add(&self, vacancy: Vacancy, value: T) -> u32 {
        match self.others.get() {
            None => self.put(vacancy, self.next.replace(self.next.get() + 1), value),
            Some(others) => self.add_among_others(others, vacancy, value),
        }
    }

    #[inline(never)]
    fn add_among_others(&self, others: &Others<T>, vacancy: Vacancy, value: T) -> u32 {
        if let Threaded::Fork(work) = &others.threaded {
            return self.add_in_fork(work, vacancy, value);
        }
        self.index_joined();
        self.find(vacancy.hash, &value).unwrap_or_else(|vacancy| {
            let position = self.next.replace(self.next.get() + 1);
            if let Some((later, first)) = others.later.get() {
                later.fill(position as usize - first, value.clone());
            }
            self.put(vacancy, position, value)
        })
    }

    /// The handle of a record.
    #[inline(never)]
    pub fn intern(&self, value: T) -> Handle<T> {
        let (has_error, has_variable) = (value.has_error(), value.has_variable());
        let found = self.find(hash_of(&value), &value);
        let position = found.unwrap_or_else(|vacancy| self.add(vacancy, value));
        Handle::new(position, has_error, has_variable)
    }

    /// The record behind a handle.
    #[inline]
    pub fn get(&self, handle: Handle<T>) -> &T {
        self.at(handle.index())
    }

    /// The handle of a type.
    #[inline]
    pub fn intern_type(&self, kind: T) -> Type {
        self.intern(kind).as_type()
    }

    /// The structure of a type.
    #[inline]
    pub fn kind(&self, ty: Type) -> &T {
        self.at(ty.index())
    }

    /// Every type so far.
    pub fn types(&self) -> Vec<Type> {
        let handle = |position| {
            let kind = self.pages.get(position as usize)?;
            Some(Handle::<T>::new(position, kind.has_error(), kind.has_variable()).as_type())
        };
        (0..self.next.get()).filter_map(handle).collect()
    }

    /// A copy of the values that any thread can read.
    pub(super) fn snapshot(&self) -> Vec<Option<T>> {
        (0..self.next.get() as usize).map(|position| self.pages.get(position).cloned()).collect()
    }

    /// What any thread can read the values through, also those that are added later.
    pub fn reader(&self) -> Reader<T> {
        let mut first = self.snapshot();
        let (later, count) = self.others().later.get_or_init(|| (Arc::default(), first.len()));
        first.truncate(*count);
        Reader { first, later: later.clone() }
    }
}

/// The values of an [`Interner`].
pub struct Reader<T> {
    first: Vec<Option<T>>,
    later: Arc<Shared<T>>,
}

impl<T> Reader<T> {
    #[inline]
    fn at(&self, position: usize) -> &T {
        match self.first.get(position) {
            Some(value) => value.as_ref().expect("this handle is of another checker"),
            None => self.later.at(position - self.first.len()),
        }
    }

    /// The record behind a handle.
    #[inline]
    pub fn get(&self, handle: Handle<T>) -> &T {
        self.at(handle.index())
    }

    /// The structure of a type.
    #[inline]
    pub fn kind(&self, ty: Type) -> &T {
        self.at(ty.index())
    }
}
