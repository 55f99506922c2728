//! The parts of the ready tree that are the same for every spec.

use crate::{Name, NodeId, Span};

/// A name or string in the ready tree, with its place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ident {
    /// The interned text.
    pub name: Name,
    /// Where it is written.
    pub span: Span,
}

/// A list of nodes in the ready tree. The default is the empty list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeList {
    start: u32,
    end: u32,
}

/// All the lists of one tree, end to end.
#[derive(Clone, Debug, Default)]
pub struct NodeLists(Vec<NodeId>);

impl NodeLists {
    /// Makes room for so many more elements.
    pub fn reserve(&mut self, elements: usize) {
        self.0.reserve(elements);
    }

    /// Stores a list.
    pub fn add(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> NodeList {
        let start = self.0.len() as u32;
        self.0.extend(nodes);
        NodeList { start, end: self.0.len() as u32 }
    }

    /// A stored list.
    #[inline]
    pub fn get(&self, list: NodeList) -> &[NodeId] {
        &self.0[list.start as usize..list.end as usize]
    }
}

/// Adds a node's fields to the array of its kind, and gives their position there.
#[inline]
pub fn append<T>(column: &mut Vec<T>, fields: T) -> u32 {
    if column.len() == column.capacity() {
        grow(column);
    }
    column.push(fields);
    column.len() as u32 - 1
}

/// A small tree has dozens of arrays, and would otherwise spend its time moving each.
#[cold]
fn grow<T>(column: &mut Vec<T>) {
    column.reserve(if column.len() < 64 { (column.len() * 3).max(8) } else { 1 });
}
