//! The 32-bit handles that stand for types, records, names and nodes.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::num::NonZeroU32;

/// Set in a handle whose value has an `Error` inside, so that asking takes no walk.
const ERROR_BIT: u32 = 1 << 31;
/// Likewise for a type variable inside.
const OPEN_BIT: u32 = 1 << 30;
/// Set in a handle that is not in the table of types: with `OPEN_BIT`, a variable.
const OUTSIDE_BIT: u32 = 1 << 29;
/// Set in a variable that stands for any type, and that unification cannot bind.
const GENERIC_BIT: u32 = 1 << 28;
const VARIABLE: u32 = OPEN_BIT | OUTSIDE_BIT;

/// A type. Two types of one checker have the same structure exactly when their handles are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub(crate) u32);

impl Type {
    /// The type of something whose mistake has been reported.
    pub const ERROR: Type = Type(ERROR_BIT);

    /// What the action of a node without a type gives.
    #[doc(hidden)]
    pub const NONE: Type = Type(OUTSIDE_BIT - 1);
    /// No type has these bits, since the first is `Error`.
    pub(crate) const UNVISITED: Type = Type(0);
    /// With the bit of an `Error`, one test tells both from a plain type.
    pub(crate) const RUNNING: Type = Type(ERROR_BIT | (OUTSIDE_BIT - 3));
    pub(crate) const DEFERRED: Type = Type(ERROR_BIT | (OUTSIDE_BIT - 4));

    /// This, unless it is a mark in the place of a node's type.
    pub(crate) fn given(self) -> Option<Type> {
        (!matches!(self, Type::NONE | Type::UNVISITED | Type::RUNNING | Type::DEFERRED))
            .then_some(self)
    }

    /// Whether this is [`Type::ERROR`] or has it among its components.
    #[inline]
    pub fn has_error(self) -> bool {
        self.0 & ERROR_BIT != 0
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 & !(ERROR_BIT | OPEN_BIT)) as usize
    }

    /// Whether this is a type variable.
    #[inline]
    pub fn is_variable(self) -> bool {
        self.0 & VARIABLE == VARIABLE
    }

    /// Whether this is a type variable or has one among its components.
    #[inline]
    pub fn has_variable(self) -> bool {
        self.0 & OPEN_BIT != 0
    }

    pub(crate) fn variable(number: u32) -> Type {
        Type(VARIABLE | number)
    }

    pub(crate) fn generic(number: u32) -> Type {
        Type(VARIABLE | GENERIC_BIT | number)
    }

    /// Stands for a value that is no type, where a variable is to be bound to one.
    pub(crate) fn opaque(number: u32) -> Type {
        Type(OUTSIDE_BIT | number)
    }

    #[inline]
    pub(crate) fn is_flexible(self) -> bool {
        self.0 & (VARIABLE | GENERIC_BIT) == VARIABLE
    }

    #[inline]
    pub(crate) fn is_interned(self) -> bool {
        self.index() < GENERIC_BIT as usize
    }

    /// Whether it is interned, and has no `Error` or variable inside.
    #[inline]
    pub(crate) fn is_sound(self) -> bool {
        self.0 < GENERIC_BIT
    }

    /// That of a variable or an opaque value.
    #[inline]
    pub(crate) fn number(self) -> u32 {
        self.0 & (GENERIC_BIT - 1)
    }
}

/// The `index`th type of a checker, where `Error` is the 0th.
pub const fn constant_type(index: u32) -> Type {
    Type(index)
}

/// A value of one of the spec's `record`s. Index the checker with it to read its fields.
pub struct Handle<T>(NonZeroU32, PhantomData<fn() -> T>);

impl<T> Handle<T> {
    #[inline]
    pub(crate) fn new(index: u32, has_error: bool, has_variable: bool) -> Self {
        Self::of_type(Type(
            index | (u32::from(has_error) * ERROR_BIT) | (u32::from(has_variable) * OPEN_BIT),
        ))
    }

    #[inline]
    pub(crate) fn of_type(ty: Type) -> Self {
        // Counting from 1 makes an optional handle no larger.
        Handle(NonZeroU32::MIN.saturating_add(ty.0), PhantomData)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.as_type().index()
    }

    #[inline]
    pub(crate) fn as_type(self) -> Type {
        Type(self.0.get() - 1)
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

impl<T> PartialEq for Handle<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Handle<T> {}

impl<T> PartialOrd for Handle<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Handle<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> Hash for Handle<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Handle<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Handle({})", self.index())
    }
}

/// An interned name: a value of the spec language's `id`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub(crate) u32);

impl Name {
    /// Its entry in an array by name, which starts as 0.
    #[inline]
    pub(crate) fn slot_in(self, links: &mut Vec<u32>) -> &mut u32 {
        /// A spec's own names come first and can be hundreds, so doubling would waste much on a small tree.
        #[cold]
        fn grow(links: &mut Vec<u32>, length: usize) {
            links.reserve_exact(length - links.len());
            links.resize(length, 0);
        }
        let at = self.0 as usize;
        if links.len() <= at {
            grow(links, at + at / 8 + 16);
        }
        &mut links[at]
    }
}

/// The `index`th of the names that a spec writes as literals.
pub const fn constant_name(index: u32) -> Name {
    Name(index)
}

/// A node, numbered densely so that its results live in arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    /// No node of any tree.
    pub(crate) const NOWHERE: NodeId = NodeId(u32::MAX);

    #[doc(hidden)]
    #[inline]
    pub fn new(index: usize) -> Self {
        NodeId(index as u32)
    }

    /// The node's number, for side tables of your own.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A handle as a plain number, so that one table serves questions about any of them.
pub trait Bits: Copy {
    /// A number that tells this handle from the others of its kind.
    fn bits(self) -> u32;
}

impl Bits for Type {
    fn bits(self) -> u32 {
        self.0
    }
}

impl Bits for Name {
    fn bits(self) -> u32 {
        self.0
    }
}

impl Bits for NodeId {
    fn bits(self) -> u32 {
        self.0
    }
}

impl<T> Bits for Handle<T> {
    fn bits(self) -> u32 {
        self.0.get()
    }
}
