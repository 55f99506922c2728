//! Reading ahead in a live tree. Nothing here bears on any result.
//!
//! The root reads a few nodes here and there, and would wait for memory at each. But it reads them in much
//! the same order as it did the last time.

use std::cell::{Cell, RefCell};
use std::hint::black_box;
use std::ops::Range;

use super::journal::Journal;
use super::rules::Watched;
use crate::NodeId;
use crate::nodes::ahead::touch;

/// So many nodes are read at once.
const WINDOW: usize = 128;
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
    /// Where the root is on the old one.
    position: Cell<usize>,
}

impl Trace {
    pub(super) fn restart(&self, nodes: usize) {
        self.is_kept.set(nodes > SMALL);
        self.old.swap(&self.new);
        self.new.borrow_mut().clear();
        self.position.set(0);
    }
}

impl Journal {
    /// The root reads the fields of a node.
    #[inline]
    pub(super) fn trace(&self, checker: &dyn Watched, node: NodeId) {
        let mut new = self.trace.new.borrow_mut();
        if self.trace.is_kept.get() && !new[new.len().saturating_sub(4)..].contains(&node) {
            new.push(node);
            if new.len().is_multiple_of(WINDOW) {
                self.follow_trace(checker, node);
            }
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
