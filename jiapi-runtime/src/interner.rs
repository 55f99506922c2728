//! Tables that keep one copy of each type, record and name.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::value::Value;
use crate::{Handle, Name, Text, Type};

/// One copy of each value. Values never move, so they can be read while others are added.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    values: boxcar::Vec<T>,
    indices: RefCell<HashTable<u32>>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: boxcar::Vec::new(), indices: RefCell::default() }
    }
}

impl<T: Hash> Interner<T> {
    fn find<K: Hash + Eq + ?Sized>(&self, key: &K) -> Option<u32>
    where
        T: Borrow<K>,
    {
        let same = |&index: &u32| self.values[index as usize].borrow() == key;
        self.indices.borrow().find(FxBuildHasher.hash_one(key), same).copied()
    }

    fn add(&self, value: T) -> u32 {
        let index = self.values.push(value) as u32;
        let hash = |&index: &u32| FxBuildHasher.hash_one(&self.values[index as usize]);
        self.indices.borrow_mut().insert_unique(hash(&index), index, hash);
        index
    }
}

impl<T: Value> Interner<T> {
    /// A table that starts with `constants`, numbered in order.
    pub fn with(constants: impl IntoIterator<Item = T>) -> Self {
        let interner = Self::default();
        for constant in constants {
            interner.add(constant);
        }
        interner
    }

    /// The handle of a record.
    pub fn intern(&self, value: T) -> Handle<T> {
        let has_error = value.has_error();
        Handle::new(self.find(&value).unwrap_or_else(|| self.add(value)), has_error)
    }

    /// The record behind a handle.
    #[inline]
    pub fn get(&self, handle: Handle<T>) -> &T {
        &self.values[handle.index()]
    }

    /// The handle of a type.
    pub fn intern_type(&self, kind: T) -> Type {
        self.intern(kind).as_type()
    }

    /// Every type so far.
    pub fn types(&self) -> Vec<Type> {
        self.values
            .iter()
            .map(|(index, kind)| Handle::<T>::new(index as u32, kind.has_error()).as_type())
            .collect()
    }

    /// The structure of a type.
    #[inline]
    pub fn kind(&self, ty: Type) -> &T {
        &self.values[ty.index()]
    }
}

/// The names of a program.
#[derive(Clone, Debug)]
pub struct Names(Interner<Text>);

impl Names {
    /// A table that starts with the spec's own names, numbered in order.
    pub fn with(constants: &[&'static str]) -> Self {
        Names(Interner::with(constants.iter().map(|text| Text::literal(text))))
    }

    /// The name that is spelled `text`.
    pub fn intern(&self, text: &str) -> Name {
        Name(self.0.find(text).unwrap_or_else(|| self.0.add(text.into())))
    }

    /// How a name is spelled.
    pub fn text(&self, name: Name) -> &Text {
        &self.0.values[name.0 as usize]
    }
}
