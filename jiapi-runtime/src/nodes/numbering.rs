//! Dense numbers for the nodes of a tree that has none of its own.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::NodeId;
use crate::storage::index::{Index, hash_of};

/// Numbers nodes in the order in which the checker meets them.
pub struct Numbering<N>(RefCell<(Index, Vec<N>)>);

impl<N> Default for Numbering<N> {
    fn default() -> Self {
        Numbering(RefCell::default())
    }
}

impl<N: Copy + Eq + Hash> Numbering<N> {
    /// The number of `node`.
    #[inline(never)]
    pub fn id(&self, node: N) -> NodeId {
        let (index, nodes) = &mut *self.0.borrow_mut();
        let found = index.find(hash_of(&node), |at| nodes[at as usize] == node);
        NodeId::new(found.map_or_else(
            |vacancy| {
                index.fill(vacancy, nodes.len() as u32);
                nodes.push(node);
                nodes.len() - 1
            },
            |at| at as usize,
        ))
    }

    /// How many nodes have been met.
    pub fn count(&self) -> usize {
        self.0.borrow().1.len()
    }

    /// The node with a number.
    #[inline]
    pub fn node(&self, id: NodeId) -> N {
        self.0.borrow().1[id.index()]
    }
}

/// A reference that compares and hashes by address: the identity of a node in a tree of boxes.
///
/// A struct can share its address with its first field, so keep nodes of different types apart, as
/// the variants of an enum do. Values of a type without size cannot be told apart at all.
#[derive(Debug)]
pub struct ByAddress<'a, T>(pub &'a T);

impl<T> ByAddress<'_, T> {
    /// The address as a plain number: a key for `into_results_by` that borrows nothing. It stands
    /// for this node as long as that is not moved, so keep the root in a `Box` too.
    pub fn address(self) -> usize {
        std::ptr::from_ref(self.0).addr()
    }
}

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

impl<T> PartialOrd for ByAddress<'_, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for ByAddress<'_, T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.address().cmp(&other.address())
    }
}

impl<T> Hash for ByAddress<'_, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}
