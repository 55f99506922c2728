//! Tables that keep one copy of each type and record.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use super::forks::Threaded;
use super::pages::Pages;
use super::sieve::Sieve;
use crate::storage::index::{Index, Vacancy, hash_of};
use crate::storage::shared::Shared;
use crate::values::Value;
use crate::{Handle, Type};

/// What a tree is taken to have if it does not count its nodes.
const UNCOUNTED: usize = 1 << 15;
/// No position.
const NONE: u32 = u32::MAX;

/// One copy of each value. It is one thread's own, so reading and adding take no lock.
pub struct Interner<T> {
    pub(super) pages: Pages<T>,
    pub(super) index: RefCell<Index>,
    /// The position from which values wait to be indexed, until a search needs them.
    pub(super) backlog: Cell<u32>,
    pub(super) nodes: Sieve,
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
        let nodes = if nodes == 0 { UNCOUNTED } else { nodes };
        Interner {
            pages: Pages::expecting(nodes),
            index: RefCell::default(),
            backlog: Cell::new(NONE),
            nodes: Sieve::expecting(nodes),
            next: Cell::new(0),
            others: OnceCell::new(),
        }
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
        self.index.borrow_mut().find(hash, |at| self.at(at as usize) == value)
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
        if let (Threaded::Fork(work), None) = (&others.threaded, T::NODE) {
            return self.add_for_all_forks(work, vacancy, value);
        }
        self.catch_up();
        let found = self.find(vacancy.hash, &value);
        found.unwrap_or_else(|vacancy| self.put(vacancy, self.claim(others, &value), value))
    }

    /// The position of a new value.
    #[inline]
    pub(super) fn claim(&self, others: &Others<T>, value: &T) -> u32 {
        if let Threaded::Fork(work) = &others.threaded {
            self.next.update(|next| work.free_from(next));
        }
        let position = self.next.replace(self.next.get() + 1);
        if let Some((later, first)) = others.later.get() {
            later.fill(position as usize - first, value.clone());
        }
        position
    }

    /// Adds a value that is known to be new.
    #[inline(always)]
    fn add_to_backlog(&self, value: T) -> u32 {
        let position = match self.others.get() {
            None => self.next.replace(self.next.get() + 1),
            Some(others) => self.claim(others, &value),
        };
        _ = self.pages.cell(position as usize).set(value);
        self.backlog.update(|first| first.min(position));
        position
    }

    /// Empties the backlog.
    #[inline(always)]
    pub(super) fn catch_up(&self) {
        if self.backlog.get() != NONE {
            self.index_from(self.backlog.replace(NONE) as usize);
        }
    }

    #[inline(never)]
    fn index_from(&self, first: usize) {
        let (before, mut index) = (self.before(), self.index.borrow_mut());
        for at in first..before.len().max(self.next.get() as usize) {
            if let Some(value) = before.get(at).map_or_else(|| self.pages.get(at), Option::as_ref) {
                index.insert(hash_of(value), at as u32);
            }
        }
    }

    /// The handle of a record.
    #[inline(never)]
    pub fn intern(&self, value: T) -> Handle<T> {
        let (has_error, has_variable) = (value.has_error(), value.has_variable());
        let position = if T::NODE.is_some_and(|node| self.nodes.insert(node(&value))) {
            self.add_to_backlog(value)
        } else {
            if T::NODE.is_some() {
                self.catch_up();
            }
            self.find(hash_of(&value), &value).unwrap_or_else(|vacancy| self.add(vacancy, value))
        };
        Handle::new(position, has_error, has_variable)
    }

    /// The record behind a handle.
    #[inline]
    pub fn get(&self, handle: Handle<T>) -> &T {
        self.at(handle.index())
    }

    /// The handle of a value, if it is at this position.
    pub(crate) fn handle_if_at(&self, position: u32, value: &T) -> Option<Handle<T>> {
        (self.pages.get(position as usize)? == value)
            .then(|| Handle::new(position, value.has_error(), value.has_variable()))
    }

    /// The handle of a type.
    #[inline]
    pub fn intern_type(&self, kind: T) -> Type {
        self.intern(kind).as_type()
    }

    /// The same for the type that `make` builds of `fields`, which hashes as they do after the number of its
    /// `case`. Each case gets a copy of this, which need not ask what its case is.
    #[inline(never)]
    pub fn intern_case<F: Value>(
        &self,
        case: u32,
        fields: F,
        make: impl FnOnce(F) -> T,
        has_fields: impl Fn(&T, &F) -> bool,
    ) -> Type {
        let (has_error, has_variable) = (fields.has_error(), fields.has_variable());
        let is_wanted = |at| has_fields(self.at(at as usize), &fields);
        let found = self.index.borrow_mut().find(hash_of(&(case, &fields)), is_wanted);
        let position = found.unwrap_or_else(|vacancy| self.add(vacancy, make(fields)));
        Handle::<T>::new(position, has_error, has_variable).as_type()
    }

    /// The structure of a type.
    #[inline]
    pub fn kind(&self, ty: Type) -> &T {
        self.at(ty.index())
    }

    /// How many values it has.
    pub fn count(&self) -> usize {
        self.next.get() as usize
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
