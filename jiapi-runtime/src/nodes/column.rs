//! A value for each node, in pages that are made when a node of theirs first gets one.

use crate::NodeId;

const PAGE: usize = 64;

/// The values of some nodes.
pub struct Column<V> {
    /// For each stretch of nodes, the number of its page, counted from 1.
    index: Vec<u32>,
    pages: Vec<Page<V>>,
}

struct Page<V> {
    /// Which nodes have been set here, if only to `nil`.
    written: u64,
    values: [Option<V>; PAGE],
}

impl<V> Default for Column<V> {
    fn default() -> Self {
        Column { index: Vec::new(), pages: Vec::new() }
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
        (page.written >> (node % PAGE) & 1 == 1).then(|| &page.values[node % PAGE])
    }

    #[inline]
    pub(super) fn set(&mut self, node: usize, value: Option<V>, nodes: usize) {
        let number = match self.index.get(node / PAGE) {
            Some(&number @ 1..) => number,
            _ => self.add_page(node, nodes),
        };
        let page = &mut self.pages[number as usize - 1];
        page.written |= 1 << (node % PAGE);
        page.values[node % PAGE] = value;
    }

    #[inline(never)]
    fn add_page(&mut self, node: usize, nodes: usize) -> u32 {
        if self.index.len() <= node / PAGE {
            self.index.resize(nodes.max(node) / PAGE + 1, 0);
            // Room that is never written takes no memory, and with it no page is ever moved.
            self.pages.reserve(self.index.len() - self.pages.len());
        }
        self.pages.push(Page { written: 0, values: [const { None }; PAGE] });
        self.index[node / PAGE] = self.pages.len() as u32;
        self.pages.len() as u32
    }
}
