//! The parts of the ready tree that are the same for every spec.

use crate::{Name, NodeId, Span};

/// A name or string in the ready tree, with its place in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ident {
    /// The interned text.
    pub name: Name,
    /// Where it is written.
    pub span: Span,
}

/// A list of nodes in the ready tree. The default is the empty list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NodeList {
    start: u32,
    end: u32,
}

/// All the lists of one tree, end to end.
#[derive(Clone, Debug, Default)]
pub struct NodeLists(Vec<NodeId>);

impl NodeLists {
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
    column.push(fields);
    column.len() as u32 - 1
}
