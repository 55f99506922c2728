//! The nodes of one file in an array, parents first, whatever tree they are in. A node that several
//! parents share is there once.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::Span;
use crate::values::Value;
use crate::values::fingerprint::Fingerprint;

pub(super) struct Entry<N> {
    pub(super) node: N,
    pub(super) kind: u32,
    pub(super) span: Span,
    /// The fingerprint of its fields, but for which nodes and names they hold.
    pub(super) shape: u64,
    children: Range<u32>,
    names: Range<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct FlatName<'t> {
    pub(super) text: &'t str,
    pub(super) span: Option<Span>,
    /// In a live tree, what stands for that.
    pub(super) mark: Option<Span>,
}

/// The nodes `N` under some roots.
pub struct Flat<'t, N> {
    pub(super) entries: Vec<Entry<N>>,
    /// The positions of the roots.
    pub(super) roots: Vec<u32>,
    /// Those that have been met, in the order of their positions.
    met: Vec<N>,
    positions: FxHashMap<N, u32>,
    children: Vec<u32>,
    names: Vec<FlatName<'t>>,
    shape: Fingerprint,
}

impl<'t, N: Copy + Eq + Hash> Flat<'t, N> {
    /// All that is under the `roots`, which is `expected` to be about so many nodes.
    pub(super) fn of(roots: &[N], expected: usize, describe: impl Fn(N, &mut Self)) -> Self {
        let mut flat = Flat {
            entries: Vec::with_capacity(expected),
            roots: Vec::new(),
            met: Vec::with_capacity(expected),
            positions: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
            children: Vec::with_capacity(expected),
            names: Vec::new(),
            shape: Fingerprint::default(),
        };
        flat.roots = roots.iter().map(|&root| flat.position(root)).collect();
        while let Some(&node) = flat.met.get(flat.entries.len()) {
            describe(node, &mut flat);
        }
        flat
    }

    #[inline]
    fn position(&mut self, node: N) -> u32 {
        *self.positions.entry(node).or_insert_with(|| {
            self.met.push(node);
            self.met.len() as u32 - 1
        })
    }

    /// Adds a child to the node that is being described.
    #[inline]
    pub fn child(&mut self, node: N) {
        let position = self.position(node);
        self.children.push(position);
    }

    /// Adds a list of children.
    #[inline]
    pub fn list(&mut self, nodes: impl Iterator<Item = N>) {
        let count = nodes.map(|node| self.child(node)).count();
        self.count(count);
    }

    /// Adds a name or a string.
    #[inline]
    pub fn name(&mut self, text: &'t str, span: Option<Span>, mark: Option<Span>) {
        self.names.push(FlatName { text, span, mark });
    }

    /// Says how many values of the next field follow.
    #[inline]
    pub fn count(&mut self, count: usize) {
        self.shape.write_usize(count);
    }

    /// Adds any other field.
    #[inline]
    pub fn plain(&mut self, value: &impl Value) {
        value.feed(&mut self.shape);
    }

    /// Ends the node.
    #[inline]
    pub fn end(&mut self, kind: u32, span: Span) {
        let (children, names) =
            self.entries.last().map_or((0, 0), |last| (last.children.end, last.names.end));
        self.entries.push(Entry {
            node: self.met[self.entries.len()],
            kind,
            span,
            shape: std::mem::take(&mut self.shape).finish(),
            children: children..self.children.len() as u32,
            names: names..self.names.len() as u32,
        });
    }
}

impl<'t, N> Flat<'t, N> {
    /// The positions of a node's children.
    #[inline]
    pub(super) fn children_of(&self, position: usize) -> &[u32] {
        let Range { start, end } = self.entries[position].children;
        &self.children[start as usize..end as usize]
    }

    #[inline]
    pub(super) fn names_of(&self, position: usize) -> &[FlatName<'t>] {
        let Range { start, end } = self.entries[position].names;
        &self.names[start as usize..end as usize]
    }
}
