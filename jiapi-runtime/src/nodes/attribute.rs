//! A result for each node, in pages that are made when a node of theirs first gets one.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use crate::NodeId;
use crate::inference::Undo;
use crate::parallel::Fork;
use crate::parallel::footprint::Footprint;
use crate::scopes::graph::Moved;

const PAGE: usize = 64;

/// The values of one `attribute`.
pub struct Attribute<V> {
    own: RefCell<Layer<V>>,
    /// What was set before a `parallel forall` and by each of its threads, newest last. Keeping these
    /// as they are saves copying them on one thread while the others wait.
    below: RefCell<Vec<Arc<Layer<V>>>>,
    is_layered: Cell<bool>,
    /// What the running alternatives of `choose` have replaced, and how many of those there are.
    trail: RefCell<Vec<(NodeId, Option<V>)>>,
    attempts: Cell<usize>,
    footprint: Option<Box<Footprint>>,
}

struct Layer<V> {
    /// For each stretch of nodes, the number of its page, counted from 1.
    index: Vec<u32>,
    pages: Vec<Page<V>>,
}

struct Page<V> {
    /// Which nodes have been set here, if only to `nil`.
    written: u64,
    values: [Option<V>; PAGE],
}

impl<V> Default for Layer<V> {
    fn default() -> Self {
        Layer { index: Vec::new(), pages: Vec::new() }
    }
}

impl<V> Default for Attribute<V> {
    fn default() -> Self {
        Attribute {
            own: RefCell::default(),
            below: RefCell::default(),
            is_layered: false.into(),
            footprint: None,
            trail: RefCell::default(),
            attempts: 0.into(),
        }
    }
}

impl<V> Layer<V> {
    #[inline]
    fn get(&self, node: usize) -> Option<&Option<V>> {
        let page = self.pages.get((*self.index.get(node / PAGE)? as usize).wrapping_sub(1))?;
        (page.written >> (node % PAGE) & 1 == 1).then(|| &page.values[node % PAGE])
    }

    #[inline]
    fn set(&mut self, node: usize, value: Option<V>, nodes: usize) {
        let number = match self.index.get(node / PAGE) {
            Some(&number @ 1..) => number,
            _ => self.add_page(node, nodes),
        };
        let page = &mut self.pages[number as usize - 1];
        page.written |= 1 << (node % PAGE);
        page.values[node % PAGE] = value;
    }

    #[inline(never)]
    fn add_page(&mut self, node: usize, nodes: usize) -> u32 {
        if self.index.len() <= node / PAGE {
            self.index.resize(nodes.max(node) / PAGE + 1, 0);
            // Room that is never written takes no memory, and with it no page is ever moved.
            self.pages.reserve(self.index.len() - self.pages.len());
        }
        self.pages.push(Page { written: 0, values: [const { None }; PAGE] });
        self.index[node / PAGE] = self.pages.len() as u32;
        self.pages.len() as u32
    }
}

impl<V: Clone> Attribute<V> {
    /// The value on `node`, if one was set.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<V> {
        if let Some(value) = self.own.borrow().get(node.index()) {
            return value.clone();
        }
        if self.is_layered.get() { self.get_below(node) } else { None }
    }

    /// Whether `node` has a value.
    #[inline]
    pub(crate) fn has(&self, node: NodeId) -> bool {
        let own = self.own.borrow().get(node.index()).map(Option::is_some);
        own.unwrap_or_else(|| self.is_layered.get() && self.get_below(node).is_some())
    }

    #[inline(never)]
    fn get_below(&self, node: NodeId) -> Option<V> {
        self.footprint.as_ref().inspect(|footprint| footprint.read(node));
        self.below.borrow().iter().rev().find_map(|layer| layer.get(node.index()))?.clone()
    }

    /// Sets the value on `node`, in a tree that is known to have so many `nodes`.
    #[inline]
    pub fn set(&self, node: NodeId, value: Option<V>, nodes: usize) {
        self.footprint.as_ref().inspect(|footprint| footprint.write(node));
        self.own.borrow_mut().set(node.index(), value, nodes);
    }

    /// The same, in a spec with `choose`.
    pub fn set_undoably(&self, node: NodeId, value: Option<V>, nodes: usize) {
        if self.attempts.get() > 0 {
            self.trail.borrow_mut().push((node, self.get(node)));
        }
        self.set(node, value, nodes);
    }

    /// Forgets every value.
    pub fn clear(&self) {
        self.own.take();
        self.below.take();
    }

    fn push(&self, layer: Layer<V>) {
        self.is_layered.set(true);
        self.below.borrow_mut().extend((!layer.pages.is_empty()).then(|| layer.into()));
    }
}

impl<V: Clone> Fork for Attribute<V> {
    fn fork(&self) -> Self {
        self.push(self.own.take());
        Attribute {
            own: RefCell::default(),
            below: self.below.clone(),
            is_layered: true.into(),
            footprint: Some(Box::default()),
            ..Self::default()
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.footprint
            .as_ref()
            .zip(other.footprint.as_ref())
            .is_some_and(|(own, other)| own.disturbs(other))
    }

    fn join(&self, fork: Self, _moved: Option<Moved>) {
        self.push(fork.own.take());
    }
}

impl<V: Clone> Undo for Attribute<V> {
    fn begin(&self) -> usize {
        self.attempts.set(self.attempts.get() + 1);
        self.trail.borrow().len()
    }

    fn end(&self, mark: usize, is_kept: bool) {
        let mut trail = self.trail.borrow_mut();
        if !is_kept {
            trail.drain(mark..).rev().for_each(|(node, old)| self.set(node, old, 0));
        }
        if self.attempts.replace(self.attempts.get() - 1) == 1 {
            trail.clear();
        }
    }
}
