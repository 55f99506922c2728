//! What every value of the spec language can do.

use std::hash::Hash;

use crate::{Handle, List, Map, Name, NodeId, Real, Set, Text, Type};

/// A value of the spec language: cheap to clone, and compared by structure.
pub trait Value: Clone + Eq + Hash {
    /// Whether an `Error` is anywhere inside, which silences the checks that use the value.
    #[inline]
    fn has_error(&self) -> bool {
        false
    }
}

impl Value for () {}
impl Value for bool {}
impl Value for i64 {}
impl Value for Real {}
impl Value for Text {}
impl Value for Name {}
impl Value for NodeId {}

impl Value for Type {
    #[inline]
    fn has_error(&self) -> bool {
        Type::has_error(*self)
    }
}

impl<T> Value for Handle<T> {
    #[inline]
    fn has_error(&self) -> bool {
        self.as_type().has_error()
    }
}

impl<T: Value> Value for Option<T> {
    #[inline]
    fn has_error(&self) -> bool {
        self.as_ref().is_some_and(T::has_error)
    }
}

impl<T: Value> Value for List<T> {
    fn has_error(&self) -> bool {
        self.iter().any(T::has_error)
    }
}

impl<T: Value> Value for Set<T> {
    fn has_error(&self) -> bool {
        self.iter().any(T::has_error)
    }
}

impl<K: Value, V: Value> Value for Map<K, V> {
    fn has_error(&self) -> bool {
        self.iter().any(|(key, value)| key.has_error() || value.has_error())
    }
}

macro_rules! tuple {
    ($($index:tt $part:ident)+) => {
        impl<$($part: Value),+> Value for ($($part,)+) {
            fn has_error(&self) -> bool {
                $(self.$index.has_error())||+
            }
        }
    };
}

tuple!(0 A 1 B);
tuple!(0 A 1 B 2 C);
tuple!(0 A 1 B 2 C 3 D);
tuple!(0 A 1 B 2 C 3 D 4 E);
tuple!(0 A 1 B 2 C 3 D 4 E 5 F);
tuple!(0 A 1 B 2 C 3 D 4 E 5 F 6 G);
tuple!(0 A 1 B 2 C 3 D 4 E 5 F 6 G 7 H);
