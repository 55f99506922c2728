//! A value for each node, in pages that are made when a node of theirs first gets one.

use super::arena::append;
use crate::NodeId;

/// Few enough that an attribute of one node in a hundred takes little room.
const PAGE: usize = 16;

/// A value for some of the nodes. A node without one costs at most four bytes, however large values are.
pub struct Column<V> {
    /// For each `PAGE` nodes, the number of their page. Pages and values count from 1, and 0 is none.
    index: Vec<u32>,
    /// For each node, the number of its value.
    pages: Vec<[u32; PAGE]>,
    values: Vec<Option<V>>,
}

impl<V> Default for Column<V> {
    fn default() -> Self {
        Column { index: Vec::new(), pages: Vec::new(), values: Vec::new() }
    }
}

impl<V> Column<V> {
    /// What `value` gives for each of so many `nodes`.
    pub fn of(nodes: usize, value: impl Fn(NodeId) -> Option<V>) -> Self {
        let mut column = Column::default();
        for node in 0..nodes {
            if let found @ Some(_) = value(NodeId::new(node)) {
                column.set(node, found, nodes);
            }
        }
        column.pages.shrink_to_fit();
        column.values.shrink_to_fit();
        column
    }

    /// The value on `node`.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<&V> {
        self.entry(node.index())?.as_ref()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pages.is_empty()
    }

    /// What `node` has been set to, if it has been.
    #[inline]
    pub(super) fn entry(&self, node: usize) -> Option<&Option<V>> {
        let page = self.pages.get((*self.index.get(node / PAGE)? as usize).wrapping_sub(1))?;
        self.values.get((page[node % PAGE] as usize).wrapping_sub(1))
    }

    #[inline]
    pub(super) fn set(&mut self, node: usize, value: Option<V>, nodes: usize) {
        let number = match self.index.get(node / PAGE) {
            Some(&number @ 1..) => number,
            _ => self.add_page(node, nodes),
        };
        match &mut self.pages[number as usize - 1][node % PAGE] {
            slot @ 0 => *slot = append(&mut self.values, value) + 1,
            slot => self.values[*slot as usize - 1] = value,
        }
    }

    #[inline(never)]
    fn add_page(&mut self, node: usize, nodes: usize) -> u32 {
        if self.index.len() <= node / PAGE {
            self.index.resize(nodes.max(node) / PAGE + 1, 0);
        }
        self.pages.push([0; PAGE]);
        self.index[node / PAGE] = self.pages.len() as u32;
        self.pages.len() as u32
    }
}
