//! The nodes that the records of one table have.
//!
//! A record with a node, such as a symbol with its declaration, is mostly made once and is the only
//! one with that node. It is then known to be new without a search, which would miss the cache.

use std::cell::{Cell, OnceCell};

use crate::NodeId;

/// A bit for each node. Those beyond the expected number share the bits of others.
#[derive(Clone)]
pub(super) struct Sieve {
    /// A power of two of them.
    words: OnceCell<Box<[Cell<u64>]>>,
    nodes: usize,
}

impl Sieve {
    pub(super) fn expecting(nodes: usize) -> Self {
        Sieve { words: OnceCell::new(), nodes }
    }

    #[inline]
    fn words(&self) -> &[Cell<u64>] {
        self.words.get_or_init(|| {
            crate::storage::defaults(self.nodes.div_ceil(64).next_power_of_two()).into()
        })
    }

    #[inline]
    fn bit(&self, node: NodeId) -> (&Cell<u64>, u64) {
        let words = self.words();
        (&words[(node.index() / 64) & (words.len() - 1)], 1 << (node.index() % 64))
    }

    pub(super) fn may_have(&self, node: NodeId) -> bool {
        let (word, bit) = self.bit(node);
        word.get() & bit != 0
    }

    /// Adds a node, and tells whether it is certainly new.
    #[inline]
    pub(super) fn insert(&self, node: NodeId) -> bool {
        let (word, bit) = self.bit(node);
        word.replace(word.get() | bit) & bit == 0
    }

    pub(super) fn insert_all(&self, copy: &Sieve) {
        if let Some(more) = copy.words.get() {
            self.words().iter().zip(more).for_each(|(own, more)| own.set(own.get() | more.get()));
        }
    }
}
