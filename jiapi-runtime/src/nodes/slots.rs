//! The type of each node.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Release};

use crate::{NodeId, Type};

/// A clone shares the slots of the nodes that were known at the start.
#[derive(Clone, Default)]
pub(crate) struct Slots {
    known: Arc<[AtomicU32]>,
    /// For a tree whose nodes are numbered as they are met.
    more: RefCell<Vec<Type>>,
    more_count: Cell<usize>,
}

impl Slots {
    pub(crate) fn new(nodes: usize) -> Self {
        Slots {
            known: (0..nodes).map(|_| AtomicU32::new(Type::UNVISITED.0)).collect(),
            ..Slots::default()
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.known.len() + self.more_count.get()
    }

    #[inline]
    pub(crate) fn get(&self, node: NodeId) -> Type {
        self.known
            .get(node.index())
            .map_or_else(|| self.get_more(node), |slot| Type(slot.load(Acquire)))
    }

    #[cold]
    #[inline(never)]
    fn get_more(&self, node: NodeId) -> Type {
        self.more.borrow().get(node.index() - self.known.len()).copied().unwrap_or(Type::UNVISITED)
    }

    #[inline]
    pub(crate) fn set(&self, node: NodeId, ty: Type) {
        match self.known.get(node.index()) {
            Some(slot) => slot.store(ty.0, Release),
            None => self.set_more(node.index() - self.known.len(), ty),
        }
    }

    #[cold]
    #[inline(never)]
    fn set_more(&self, index: usize, ty: Type) {
        let mut more = self.more.borrow_mut();
        self.more_count.set(more.len().max(index + 1));
        more.resize(self.more_count.get(), Type::UNVISITED);
        more[index] = ty;
    }

    /// Forgets the types of a test's trees, which are never known at the start.
    pub(crate) fn clear(&self) {
        self.more.take();
        self.more_count.take();
    }
}
