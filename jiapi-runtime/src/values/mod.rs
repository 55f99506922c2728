//! The values of the spec language, and what all of them can do.

#[cfg(feature = "bigint")]
pub(crate) mod big;
pub(crate) mod components;
pub(crate) mod fingerprint;
#[cfg(feature = "floats")]
pub(crate) mod floats;
pub(crate) mod handle;
pub(crate) mod list;
pub(crate) mod map;
pub(crate) mod number;
pub(crate) mod set;
pub(crate) mod strings;
pub(crate) mod text;

use std::hash::Hash;

use self::fingerprint::Fingerprint;
use crate::{Handle, List, Name, NodeId, Real, Text, Type};

/// Up to this size, scanning a set or a map beats a hash, and beats remembering the search for an `Error`.
pub const SCANNED: usize = 16;

/// How a value becomes a word, and comes back from it.
pub type Word<V> = (fn(&V) -> u32, fn(u32) -> V);

/// A value of the spec language: cheap to clone, and compared by structure.
pub trait Value: Clone + Eq + Hash {
    /// For a record that always has a node among its fields, the way to that.
    const NODE: Option<fn(&Self) -> NodeId> = None;

    /// For a value that is one small number, the way to it and back.
    const WORD: Option<Word<Self>> = None;

    /// Whether that number is 0 or 1.
    const IS_BIT: bool = false;

    /// Whether two equal types or records also agree in what equality ignores: the order of a set or
    /// a map, and the sign of a zero.
    fn is_alike(&self, _other: &Self) -> bool {
        true
    }

    /// Gives all of it to a fingerprint, also what equality ignores.
    #[inline]
    fn feed(&self, print: &mut Fingerprint) {
        self.hash(print);
    }

    /// Whether an `Error` is anywhere inside, which silences the checks that use the value.
    #[inline]
    fn has_error(&self) -> bool {
        false
    }

    /// Whether a type variable is anywhere inside.
    #[inline]
    fn has_variable(&self) -> bool {
        false
    }
}

impl Value for () {}
impl Value for i64 {}
impl Value for Text {}

impl Value for Real {
    fn feed(&self, print: &mut Fingerprint) {
        self.0.to_bits().hash(print);
    }
}

impl Value for bool {
    const WORD: Option<Word<Self>> = Some((|&truth| truth.into(), |word| word != 0));
    const IS_BIT: bool = true;
}

impl Value for Name {
    const WORD: Option<Word<Self>> = Some((|name| name.0, Name));
}

impl Value for NodeId {
    const WORD: Option<Word<Self>> =
        Some((|node| node.index() as u32, |word| NodeId::new(word as usize)));
}

/// Answers both questions by one formula, in which `$has` is the question.
macro_rules! value {
    (<$($part:ident $(: $bound:path)?),*> $ty:ty, |$this:ident, $has:ident| $answer:expr, $more:item) => {
        impl<$($part $(: $bound)?),*> Value for $ty {
            $more

            #[inline]
            fn has_error(&self) -> bool {
                macro_rules! $has { ($inner:expr) => { $inner.has_error() }; }
                let $this = self;
                $answer
            }

            #[inline]
            fn has_variable(&self) -> bool {
                macro_rules! $has { ($inner:expr) => { $inner.has_variable() }; }
                let $this = self;
                $answer
            }
        }
    };
}

value!(<> Type, |ty, has| has!(*ty), const WORD: Option<Word<Self>> = Some((|ty| ty.0, Type)););
value!(
    <T> Handle<T>,
    |handle, has| has!(handle.as_type()),
    const WORD: Option<Word<Self>> =
        Some((|handle| handle.as_type().0, |word| Handle::of_type(Type(word))));
);
value!(
    <T: Value> Option<T>,
    |option, has| option.as_ref().is_some_and(|item| has!(item)),
    #[inline]
    fn feed(&self, print: &mut Fingerprint) { print.write_all(self.iter()); }
);
value!(
    <T: Value> List<T>,
    |list, has| list.iter().any(|item| has!(item)),
    fn feed(&self, print: &mut Fingerprint) { print.write_all(self.iter()); }
);

macro_rules! tuple {
    ($($index:tt $part:ident)+) => {
        impl<$($part: Value),+> Value for ($($part,)+) {
            fn feed(&self, print: &mut Fingerprint) {
                $(self.$index.feed(print);)+
            }

            fn has_error(&self) -> bool {
                $(self.$index.has_error())||+
            }

            fn has_variable(&self) -> bool {
                $(self.$index.has_variable())||+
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
