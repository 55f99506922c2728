//! How results that have outlived their tree still find a node.

use std::hash::Hash;

use crate::{NodeId, Set};

/// The way between a node's number and the key `K` that its user knows it by.
pub enum Keys<K> {
    /// The tree has numbered its nodes itself.
    Dense(fn(K) -> NodeId, fn(NodeId) -> K),
    /// The keys, by number.
    Listed(Set<K>),
}

impl<K: Copy + Eq + Hash> Keys<K> {
    /// The keys of so many `nodes`.
    ///
    /// # Panics
    /// If two nodes have one key, since one of them would get the other's results.
    pub fn of(nodes: usize, mut key: impl FnMut(NodeId) -> K) -> Self {
        let keys: Set<K> = (0..nodes).map(|node| key(NodeId::new(node))).collect();
        assert!(keys.len() == nodes, "`into_results_by` was given the same key for two nodes");
        Keys::Listed(keys)
    }

    /// The number of a node that the check has met.
    #[inline]
    pub fn id(&self, key: K) -> Option<NodeId> {
        match self {
            Keys::Dense(id, _) => Some(id(key)),
            Keys::Listed(keys) => keys.position(&key).map(NodeId::new),
        }
    }

    /// The key of a node.
    #[inline]
    pub fn key(&self, node: NodeId) -> K {
        match self {
            Keys::Dense(_, key) => key(node),
            Keys::Listed(keys) => keys[node.index()],
        }
    }
}
