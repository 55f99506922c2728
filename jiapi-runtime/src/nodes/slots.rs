//! The type of each node.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::ahead::touch;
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

/// The slots on a page.
const PAGE: usize = 256;
/// A tree that does not count its nodes is quickest up to so many pages.
const EXPECTED_PAGES: usize = 4096;

/// Zero is [`Type::UNVISITED`], so the system's fresh pages need no filling.
#[derive(Default)]
pub(crate) struct Slots {
    /// Those of the nodes that were known at the start.
    known: Box<[Cell<u32>]>,
    later: Stable<OnceCell<Box<[Cell<u32>; PAGE]>>>,
    /// In a tree whose nodes are numbered as they are met, it is one more than the highest so far.
    count: Cell<usize>,
}

impl Slots {
    pub(crate) fn new(nodes: usize) -> Self {
        let known = written_zeros(nodes).into_iter().map(Cell::new).collect();
        let later = Stable::expecting(if nodes == 0 { EXPECTED_PAGES } else { 0 });
        Slots { known, later, count: Cell::new(nodes) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.count.get()
    }

    /// That of a node which was known at the start.
    #[inline(always)]
    pub(crate) fn known(&self, node: NodeId) -> Option<Slot<'_>> {
        Some(Slot { node, cell: self.known.get(node.index())? })
    }

    #[inline]
    pub(crate) fn of(&self, node: NodeId) -> Slot<'_> {
        self.known(node).unwrap_or_else(|| {
            let at = node.index();
            if at >= self.count.get() {
                self.count.set(at + 1);
            }
            let page = self.later.get(at / PAGE).and_then(|page| page.get().map(Box::as_ref));
            Slot { node, cell: &page.unwrap_or_else(|| self.make_page(at / PAGE))[at % PAGE] }
        })
    }

    #[cold]
    fn make_page(&self, number: usize) -> &[Cell<u32>; PAGE] {
        self.later.make(number).get_or_init(|| Box::new([const { Cell::new(0) }; PAGE]))
    }

    #[inline]
    fn cell(&self, at: usize) -> Option<&Cell<u32>> {
        self.known.get(at).or_else(|| Some(&self.later.get(at / PAGE)?.get()?[at % PAGE]))
    }

    #[inline]
    pub(crate) fn get(&self, node: NodeId) -> Type {
        self.cell(node.index()).map_or(Type::UNVISITED, |cell| Type(cell.get()))
    }

    #[inline]
    pub(crate) fn read_ahead(&self, nodes: Range<usize>) {
        touch(&self.known, nodes, Cell::get);
    }

    /// Forgets the types of a test's trees, which are never known at the start.
    pub(crate) fn clear(&self) {
        let known = self.known.len();
        let met = known..self.count.replace(known);
        met.filter_map(|node| self.cell(node)).for_each(|cell| cell.set(Type::UNVISITED.0));
    }

    /// A copy for a thread.
    pub(crate) fn fork(&self) -> Self {
        Slots { known: self.known.clone(), later: Stable::default(), count: self.count.clone() }
    }

    /// Takes over the work of the `forks`, and tells whether it did. It does not if two have checked one
    /// node, or one has changed a type that the others may have read.
    pub(crate) fn take_over(&self, forks: &[&Self]) -> bool {
        let [first, middle @ .., last] = forks else { return false };
        if forks.iter().any(|fork| fork.len() > self.known.len())
            || middle.iter().any(|fork| self.merge(first, fork, first))
        {
            return false;
        }
        let clashes = self.merge(first, last, self);
        if clashes {
            // The same again puts back what was there.
            self.merge(first, last, self);
        }
        !clashes
    }

    /// Puts what two forks have changed `into` one array, and tells whether they clash.
    #[inline(always)]
    fn merge(&self, a: &Self, b: &Self, into: &Self) -> bool {
        let is_open = |slot: u32| (slot == Type::UNVISITED.0) | (slot == Type::DEFERRED.0);
        let mut clashes = false;
        // Without a branch, this loop takes several nodes at a time.
        for (((old, a), b), both) in self.known.iter().zip(&a.known).zip(&b.known).zip(&into.known)
        {
            let (old, a, b) = (old.get(), a.get(), b.get());
            clashes |= (a != old) & (b != old) | (a != b) & !is_open(old);
            both.set(old ^ a ^ b);
        }
        clashes
    }
}
