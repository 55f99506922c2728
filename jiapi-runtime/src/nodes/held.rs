//! The fields of a node, whether or not its tree can lend them.

use std::ops::Deref;

/// For any one tree it is always the same of these, so that asking which costs nothing.
pub enum Held<'t, T> {
    /// They are in the tree.
    Lent(&'t T),
    /// They were made for the asker.
    Made(T),
}

impl<T> Deref for Held<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Held::Lent(fields) => fields,
            Held::Made(fields) => fields,
        }
    }
}
