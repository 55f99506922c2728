//! The parts of the ready tree that are the same for every spec.

use crate::interning::names::{Renaming, Spellings};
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
    #[inline]
    pub fn reserve(&mut self, elements: usize) {
        self.0.reserve(elements);
    }

    /// Stores a list.
    #[inline]
    pub fn add(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> NodeList {
        let start = self.0.len() as u32;
        self.0.extend(nodes);
        NodeList { start, end: self.0.len() as u32 }
    }

    /// Those of all the lists.
    #[inline]
    pub fn elements(&self) -> &[NodeId] {
        &self.0
    }

    /// A stored list.
    #[inline]
    pub fn get(&self, list: NodeList) -> &[NodeId] {
        self.0.get(list.start as usize..list.end as usize).unwrap_or_else(|| of_another_tree())
    }
}

/// The spans of a tree's nodes. Those of one file follow each other, so the file is kept once for each run.
#[derive(Clone, Debug, Default)]
pub struct Spans {
    ranges: Vec<(u32, u32)>,
    /// Each run but the last: the node after it, and its file.
    earlier: Vec<(u32, u32)>,
    last_file: u32,
}

impl Spans {
    /// Makes room for so many more nodes.
    #[inline]
    pub fn reserve(&mut self, nodes: usize) {
        self.ranges.reserve(nodes);
    }

    /// Stores the span of the next node.
    #[inline(always)]
    pub fn push(&mut self, span: Span) {
        if span.file != self.last_file {
            self.start_run(span.file);
        }
        self.ranges.push((span.start, span.end));
    }

    #[cold]
    fn start_run(&mut self, file: u32) {
        self.earlier.push((self.ranges.len() as u32, self.last_file));
        self.last_file = file;
    }

    /// A node's span.
    #[inline]
    pub fn get(&self, node: NodeId) -> Span {
        let (start, end) = self.ranges[node.index()];
        let is_past = |&(after, _): &(u32, u32)| after as usize <= node.index();
        let file = match self.earlier.last().is_none_or(is_past) {
            true => self.last_file,
            false => self.earlier[self.earlier.partition_point(is_past)].1,
        };
        Span { file, start, end }
    }

    /// All of them, if they are of one file.
    pub(crate) fn of_one_file(&self) -> Option<impl Iterator<Item = Span> + use<'_>> {
        let span = |&(start, end): &(u32, u32)| Span { file: self.last_file, start, end };
        self.earlier.iter().all(|&(after, _)| after == 0).then(|| self.ranges.iter().map(span))
    }

    fn append(&mut self, other: &Spans) {
        let before = self.ranges.len() as u32;
        self.start_run(other.last_file);
        self.earlier.extend(other.earlier.iter().map(|&(after, file)| (before + after, file)));
        self.ranges.extend_from_slice(&other.ranges);
    }
}

/// What a ready tree's `append` gives: the way from the other tree's nodes, lists and names to their copies.
#[derive(Clone, Debug)]
pub struct Appended {
    nodes_before: usize,
    elements_before: u32,
    names: Renaming,
}

impl Appended {
    /// The copy of a node.
    #[inline]
    #[must_use]
    pub fn node(&self, node: NodeId) -> NodeId {
        NodeId::new(self.nodes_before + node.index())
    }

    /// The copy of a list of nodes.
    #[inline]
    #[must_use]
    pub fn list(&self, list: NodeList) -> NodeList {
        let shift = if list == NodeList::default() { 0 } else { self.elements_before };
        NodeList { start: list.start + shift, end: list.end + shift }
    }

    /// The copy of an `id` or a `string`.
    #[inline]
    #[must_use]
    pub fn name(&self, name: Ident) -> Ident {
        Ident { name: self.names.of(name.name), ..name }
    }
}

/// Appends these parts of another tree to those of one.
pub fn append_parts(
    (spans, lists, names): (&mut Spans, &mut NodeLists, &mut Spellings),
    (more_spans, more_lists, more_names): (&Spans, &NodeLists, &Spellings),
) -> Appended {
    let nodes_before = spans.ranges.len();
    spans.append(more_spans);
    append_after(nodes_before, (lists, names), (more_lists, more_names))
}

/// The same without the spans, for a tree that has so many nodes.
pub(crate) fn append_after(
    nodes_before: usize,
    (lists, names): (&mut NodeLists, &mut Spellings),
    (more_lists, more_names): (&NodeLists, &Spellings),
) -> Appended {
    let elements_before = lists.0.len() as u32;
    let appended = Appended { nodes_before, elements_before, names: names.append(more_names) };
    lists.add(more_lists.0.iter().map(|&node| appended.node(node)));
    appended
}

/// What one of a tree's arrays has for a node. Unlike an index, this keeps nothing at hand for its panic.
#[inline(always)]
pub fn entry<T>(array: &[T], position: usize) -> &T {
    array.get(position).unwrap_or_else(|| of_another_tree())
}

#[cold]
#[inline(never)]
fn of_another_tree() -> ! {
    panic!("this node or list is of another tree")
}

/// Adds a node's fields to the array of its kind, and gives their position there.
#[inline(always)]
pub fn append<T>(column: &mut Vec<T>, fields: T) -> u32 {
    let position = column.len();
    if position == column.capacity() {
        grow(column);
    }
    column.push(fields);
    position as u32
}

/// A small tree has dozens of arrays, and would otherwise spend its time moving each.
#[cold]
fn grow<T>(column: &mut Vec<T>) {
    match column.len() {
        0 => *column = Vec::with_capacity(16),
        length @ ..64 => column.reserve(length * 3),
        _ => column.reserve(1),
    }
}
