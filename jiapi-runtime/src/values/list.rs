//! The spec language's `List`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use arrayvec::ArrayVec;

use crate::messages::fault::Fault;

/// Enough for nearly every argument list and set of overloads.
pub(super) const INLINE: usize = 6;

/// A list that dereferences to a slice. A short one takes no allocation, and a long one is shared
/// between its clones until one of them changes.
#[derive(Clone)]
pub struct List<T>(Storage<T>);

#[derive(Clone)]
enum Storage<T> {
    Inline(ArrayVec<T, INLINE>),
    Shared(Arc<Vec<T>>),
}

impl<T> List<T> {
    /// The empty list.
    #[inline]
    pub fn new() -> Self {
        List(Storage::Inline(ArrayVec::new()))
    }
}

impl<T: Clone> List<T> {
    /// Adds `item` at the end.
    #[inline]
    pub fn push(&mut self, item: T) {
        match &mut self.0 {
            Storage::Inline(items) if items.len() < INLINE => items.push(item),
            _ => self.push_on_heap(item),
        }
    }

    #[inline(never)]
    fn push_on_heap(&mut self, item: T) {
        match &mut self.0 {
            Storage::Inline(items) => {
                let mut all = Vec::with_capacity(INLINE * 3);
                all.extend(items.drain(..).chain([item]));
                self.0 = Storage::Shared(Arc::new(all));
            }
            Storage::Shared(items) => Arc::make_mut(items).push(item),
        }
    }

    #[inline(never)]
    fn on_heap(items: impl Iterator<Item = T>) -> Self {
        List(Storage::Shared(Arc::new(items.collect())))
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        match &mut self.0 {
            Storage::Inline(items) => items.pop(),
            Storage::Shared(items) => Arc::make_mut(items).pop(),
        }
    }

    pub(crate) fn replace(&mut self, index: usize, item: T) {
        match &mut self.0 {
            Storage::Inline(items) => items[index] = item,
            Storage::Shared(items) => Arc::make_mut(items)[index] = item,
        }
    }
}

/// The operators of the spec language.
#[doc(hidden)]
impl<T: Clone> List<T> {
    #[inline]
    pub fn at(&self, index: i64) -> Result<T, Fault> {
        let item = usize::try_from(index).ok().and_then(|index| self.get(index));
        item.cloned().ok_or(Fault::OutOfRange { index, size: self.len() })
    }

    pub fn skip(&self, count: i64) -> Result<Self, Fault> {
        let rest = usize::try_from(count).ok().and_then(|count| self.get(count..));
        let rest = rest.ok_or(Fault::OutOfRange { index: count, size: self.len() })?;
        Ok(rest.iter().cloned().collect())
    }

    pub fn reversed(&self) -> Self {
        self.iter().rev().cloned().collect()
    }
}

/// `0..|xs|`. A range of `i64` would first be tested for a negative end.
#[inline]
pub fn indices(size: usize) -> impl Iterator<Item = i64> {
    (0..size).map(|index| index as i64)
}

/// The sole element of a list or set.
#[inline]
pub fn only<T: Clone>(items: &[T]) -> Option<T> {
    if let [item] = items { Some(item.clone()) } else { None }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Inline(items) => items,
            Storage::Shared(items) => items,
        }
    }
}

impl<T: Clone> FromIterator<T> for List<T> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let (items, mut list) = (items.into_iter(), List::new());
        if items.size_hint().0 > INLINE {
            return Self::on_heap(items);
        }
        for item in items {
            list.push(item);
        }
        list
    }
}

impl<T: Clone, const N: usize> From<[T; N]> for List<T> {
    #[inline]
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Clone> From<Vec<T>> for List<T> {
    fn from(items: Vec<T>) -> Self {
        if items.len() > INLINE {
            return List(Storage::Shared(Arc::new(items)));
        }
        List(Storage::Inline(items.into_iter().collect()))
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for List<T> {}

impl<T: Hash> Hash for List<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
