//! A result for each node, in a dense table.

use std::cell::RefCell;

use crate::NodeId;

/// The values of one `attribute`.
pub struct Attribute<V>(RefCell<Vec<Option<V>>>);

impl<V> Default for Attribute<V> {
    fn default() -> Self {
        Attribute(RefCell::default())
    }
}

impl<V: Clone> Attribute<V> {
    /// The value on `node`, if one was set.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<V> {
        self.0.borrow().get(node.index())?.clone()
    }

    /// Sets the value on `node`, in a tree that is known to have so many `nodes`.
    #[inline]
    pub fn set(&self, node: NodeId, value: Option<V>, nodes: usize) {
        let mut values = self.0.borrow_mut();
        if values.len() <= node.index() {
            values.resize(nodes.max(node.index() + 1), None);
        }
        values[node.index()] = value;
    }

    /// Forgets every value.
    pub fn clear(&self) {
        self.0.take();
    }
}
