//! Reading ahead in a live tree. Nothing here bears on any result.
//!
//! The root reads a few nodes here and there, and would wait for memory at each. But it reads them in much
//! the same order as it did the last time.

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::ops::Range;

use super::journal::Journal;
use super::rules::Watched;
use crate::interning::interner::Interner;
use crate::nodes::ahead::{BLOCK, touch};
use crate::values::Value;
use crate::{Handle, NodeId};

/// So many nodes are read at once.
const WINDOW: usize = 128;
/// Without a trace, so many blocks are.
const STRIDE: usize = 16;
/// An edit is taken to move the root along its last trace by no more than this.
const SLACK: usize = 1 << 13;
/// A tree of fewer nodes fits in the cache.
const SMALL: usize = 1 << 18;

/// A tree that can bring some of its nodes into the processor's cache.
pub trait Ahead {
    /// Those in whole blocks.
    fn read_range(&self, nodes: Range<usize>);

    /// Any.
    fn read_each(&self, nodes: &[NodeId]);
}

/// The nodes whose fields the root has read, in this run and in the last.
#[derive(Default)]
pub(super) struct Trace {
    is_kept: Cell<bool>,
    new: RefCell<Vec<NodeId>>,
    old: RefCell<Vec<NodeId>>,
    /// Where the root is on the old one; or without that, the first block that has not been read.
    position: Cell<usize>,
    /// For each table of records, the position of the one that the root has last made.
    records: [Cell<u32>; 16],
}

impl Trace {
    pub(super) fn restart(&self, nodes: usize) {
        self.is_kept.set(nodes > SMALL);
        self.old.swap(&self.new);
        self.new.borrow_mut().clear();
        self.position.set(0);
    }

    /// Interns a record in the table with a `number`. The next one there is tried first.
    pub(super) fn intern<T: Value>(
        &self,
        number: usize,
        table: &Interner<T>,
        fields: T,
    ) -> Handle<T> {
        let last = &self.records[number % self.records.len()];
        let handle =
            table.handle_if_at(last.get() + 1, &fields).unwrap_or_else(|| table.intern(fields));
        last.set(handle.index() as u32);
        handle
    }
}

impl Journal {
    /// The root reads the fields of a node.
    #[inline]
    pub(super) fn trace(&self, checker: &dyn Watched, node: NodeId) {
        let mut new = self.trace.new.borrow_mut();
        if self.trace.is_kept.get() && !new[new.len().saturating_sub(4)..].contains(&node) {
            new.push(node);
            if self.trace.old.borrow().is_empty() {
                self.guess_trace(checker, &new);
            } else if new.len().is_multiple_of(WINDOW) {
                self.follow_trace(checker, node);
            }
        }
    }

    /// In a first check, a few reads in one block are taken to go on in the next ones.
    #[inline]
    fn guess_trace(&self, checker: &dyn Watched, so_far: &[NodeId]) {
        let [.., first, _, _, last] = so_far else { return };
        let (block, next) = (last.index() / BLOCK, self.trace.position.get());
        if first.index() / BLOCK == block
            && !(block + STRIDE / 2..=block + 2 * STRIDE).contains(&next)
        {
            let start = if (block..block + STRIDE).contains(&next) { next } else { block };
            self.trace.position.set(start + STRIDE);
            self.read_ahead(checker, start * BLOCK..(start + STRIDE) * BLOCK);
        }
    }

    #[inline(never)]
    fn follow_trace(&self, checker: &dyn Watched, node: NodeId) {
        let (old, expected) = (self.trace.old.borrow(), self.trace.position.get() + WINDOW);
        let near =
            (0..SLACK).flat_map(|distance| [expected + distance, expected.wrapping_sub(distance)]);
        let found =
            near.take(2 * old.len()).find(|&after| old.get(after.wrapping_sub(1)) == Some(&node));
        let position = found.unwrap_or(expected);
        self.trace.position.set(position);
        let Some(nodes) = old.get(position..position + WINDOW).filter(|_| found.is_some()) else {
            return;
        };
        let types = &checker.check_state().types;
        black_box(
            nodes
                .iter()
                .fold(0, |sum, &node| sum ^ self.holder(node).word() ^ types.slot(node).get().0),
        );
        checker.ahead().inspect(|tree| tree.read_each(nodes));
    }

    /// A unit is about to check these nodes.
    pub(super) fn read_ahead(&self, checker: &dyn Watched, nodes: Range<usize>) {
        checker.check_state().types.read_ahead(nodes.clone());
        touch(&self.holders, nodes.clone(), Cell::get);
        checker.ahead().inspect(|tree| tree.read_range(nodes));
    }
}
