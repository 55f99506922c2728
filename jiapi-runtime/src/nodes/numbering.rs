//! Dense numbers for the nodes of a tree that has none of its own.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use crate::{NodeId, Set};

/// Numbers nodes in the order in which the checker meets them.
pub struct Numbering<N>(RefCell<Set<N>>);

impl<N> Default for Numbering<N> {
    fn default() -> Self {
        Numbering(RefCell::default())
    }
}

impl<N: Copy + Eq + Hash> Numbering<N> {
    /// The number of `node`.
    pub fn id(&self, node: N) -> NodeId {
        let mut nodes = self.0.borrow_mut();
        NodeId::new(nodes.position(&node).unwrap_or_else(|| {
            nodes.insert(node);
            nodes.len() - 1
        }))
    }

    /// The node with a number.
    pub fn node(&self, id: NodeId) -> N {
        self.0.borrow()[id.index()]
    }
}

/// A reference that compares and hashes by address: the identity of a node in a tree of boxes.
///
/// A struct can share its address with its first field, so keep nodes of different types apart, as
/// the variants of an enum do. Values of a type without size cannot be told apart at all.
#[derive(Debug)]
pub struct ByAddress<'a, T>(pub &'a T);

impl<T> Clone for ByAddress<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for ByAddress<'_, T> {}

impl<T> PartialEq for ByAddress<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for ByAddress<'_, T> {}

impl<T> Hash for ByAddress<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}
