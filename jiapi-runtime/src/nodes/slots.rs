//! The type of each node.

use std::cell::Cell;

use crate::storage::stable::Stable;
use crate::storage::written_zeros;
use crate::{NodeId, Type};

/// A node, and where its type is kept. The node is first, to stay in the register that it came in.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Slot<'s> {
    /// The node.
    pub node: NodeId,
    cell: &'s Cell<u32>,
}

impl Slot<'_> {
    #[inline(always)]
    pub(crate) fn get(self) -> Type {
        Type(self.cell.get())
    }

    #[inline(always)]
    pub(crate) fn set(self, ty: Type) {
        self.cell.set(ty.0);
    }
}

/// Zero is [`Type::UNVISITED`], so the system's fresh pages need no filling.
#[derive(Default)]
pub(crate) struct Slots {
    cells: Stable<Cell<u32>>,
    /// In a tree whose nodes are numbered as they are met, it is one more than the highest so far.
    count: Cell<usize>,
}

impl Slots {
    pub(crate) fn new(nodes: usize) -> Self {
        let cells: Box<[_]> = written_zeros(nodes).into_iter().map(Cell::new).collect();
        Slots { cells: cells.into(), count: Cell::new(nodes) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.count.get()
    }

    /// That of a node which was known at the start.
    #[inline(always)]
    pub(crate) fn known(&self, node: NodeId) -> Option<Slot<'_>> {
        Some(Slot { node, cell: self.cells.near().get(node.index())? })
    }

    #[inline]
    pub(crate) fn of(&self, node: NodeId) -> Slot<'_> {
        self.known(node).unwrap_or_else(|| {
            self.count.set(self.count.get().max(node.index() + 1));
            Slot { node, cell: self.cells.make(node.index()) }
        })
    }

    #[inline]
    pub(crate) fn get(&self, node: NodeId) -> Type {
        Type(self.cells.get(node.index()).map_or(Type::UNVISITED.0, Cell::get))
    }

    /// Forgets the types of a test's trees, which are never known at the start.
    pub(crate) fn clear(&self) {
        let known = self.cells.near().len();
        let met = known..self.count.replace(known);
        met.filter_map(|node| self.cells.get(node)).for_each(|cell| cell.set(Type::UNVISITED.0));
    }

    /// A copy for a thread.
    pub(crate) fn fork(&self) -> Self {
        Slots { cells: Box::<[_]>::from(self.cells.near()).into(), count: self.count.clone() }
    }

    /// Gathers the work of the `forks` in the first, unless two have checked one node, or one has
    /// changed a type that the others may have read.
    pub(crate) fn merge(&self, forks: &[&Self]) -> bool {
        let (before, all) = (self.cells.near(), forks[0].cells.near());
        let is_open = |slot: u32| (slot == Type::UNVISITED.0) | (slot == Type::DEFERRED.0);
        let mut clashes = forks.iter().any(|fork| fork.len() > before.len());
        // Without a branch, these loops take several nodes at a time.
        for fork in &forks[1..] {
            for ((old, merged), own) in before.iter().zip(all).zip(fork.cells.near()) {
                let (old, so_far, own) = (old.get(), merged.get(), own.get());
                clashes |= (own != old) & (so_far != old) | (own ^ so_far != 0) & !is_open(old);
                merged.set(so_far ^ old ^ own);
            }
        }
        !clashes
    }

    pub(crate) fn take_over(&self, merged: &Self) {
        self.cells.near().iter().zip(merged.cells.near()).for_each(|(own, new)| own.set(new.get()));
    }
}
