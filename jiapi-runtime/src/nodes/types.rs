//! The type of each node, and who must know when one is asked for.

use std::cell::{Cell, RefCell};

use super::slots::Slots;
use crate::inference::Undo;
use crate::parallel::Fork;
use crate::parallel::footprint::Footprint;
use crate::{NodeId, Type};

/// What `T` has given for each node.
#[derive(Default)]
pub struct NodeTypes {
    slots: Slots,
    /// Whether this is a fork or is in an alternative of a `choose`, so that it matters what it visits.
    is_watched: Cell<bool>,
    footprint: Option<Box<Footprint>>,
    /// The nodes that the running alternatives have visited, and how many of those there are.
    trail: RefCell<Vec<NodeId>>,
    attempts: Cell<usize>,
}

impl NodeTypes {
    pub(crate) fn new(nodes: usize) -> Self {
        NodeTypes { slots: Slots::new(nodes), ..Self::default() }
    }

    /// How many nodes the tree is known to have.
    #[inline]
    pub fn count(&self) -> usize {
        self.slots.len()
    }

    /// The type of a node that has been given one.
    pub fn get(&self, node: NodeId) -> Option<Type> {
        Some(self.slot(node))
            .filter(|&ty| !matches!(ty, Type::UNVISITED | Type::RUNNING | Type::NONE))
    }

    /// `T(node) <- ty`.
    #[inline]
    pub fn set(&self, node: NodeId, ty: Type) {
        self.slots.set(node, ty);
    }

    /// A node's type, or the mark that stands in its place.
    #[inline]
    pub(crate) fn slot(&self, node: NodeId) -> Type {
        self.slots.get(node)
    }

    #[inline]
    pub(crate) fn is_watched(&self) -> bool {
        self.is_watched.get()
    }

    /// Notes that `T(node)` was asked for, and `found` this in the node's slot.
    #[inline]
    pub(crate) fn note(&self, node: NodeId, found: Type) {
        match (&self.footprint, found) {
            (Some(footprint), Type::UNVISITED) => footprint.write(node),
            (Some(footprint), _) => footprint.read(node),
            (None, Type::UNVISITED) => self.trail.borrow_mut().push(node),
            (None, _) => {}
        }
    }

    /// Forgets the types that a fork has given, in the slots that it shares with this.
    pub(crate) fn discard(&self, fork: &Self) {
        for node in fork.footprint.iter().flat_map(|footprint| footprint.written()) {
            self.set(node, Type::UNVISITED);
        }
    }

    pub(crate) fn clear(&self) {
        self.slots.clear();
    }
}

impl Undo for NodeTypes {
    fn begin(&self) -> usize {
        self.attempts.set(self.attempts.get() + 1);
        self.is_watched.set(true);
        self.trail.borrow().len()
    }

    fn end(&self, mark: usize, is_kept: bool) {
        let mut trail = self.trail.borrow_mut();
        if !is_kept {
            trail.drain(mark..).for_each(|node| self.set(node, Type::UNVISITED));
        }
        if self.attempts.replace(self.attempts.get() - 1) == 1 {
            self.is_watched.set(false);
            trail.clear();
        }
    }
}

impl Fork for NodeTypes {
    fn fork(&self) -> Self {
        let (slots, footprint) = (self.slots.clone(), Some(Box::default()));
        NodeTypes { slots, is_watched: true.into(), footprint, ..Self::default() }
    }

    fn disturbs(&self, other: &Self) -> bool {
        let both = self.footprint.as_ref().zip(other.footprint.as_ref());
        both.is_some_and(|(own, other)| own.disturbs(other))
    }
}
