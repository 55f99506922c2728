//! The values of an `attribute`, which threads, instances and blocks that may be undone keep apart.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::column::{Column, Stored, UNSET};
use super::types::NodeTypes;
use crate::NodeId;
use crate::control::instances::Instance;
use crate::control::trail::{Step, Trail};
use crate::parallel::Fork;
use crate::parallel::footprint::Footprint;
use crate::scopes::graph::Moved;

/// The values of one `attribute`.
pub struct Attribute<V> {
    own: RefCell<Column<V>>,
    /// What was set before a `parallel forall` and by each of its threads, newest last. Keeping these
    /// as they are saves copying them on one thread while the others wait.
    below: RefCell<Vec<Arc<Column<V>>>>,
    is_layered: Cell<bool>,
    /// Most specs need none of this, and each check makes dozens of attributes.
    control: OnceCell<Box<Control<V>>>,
    footprint: Option<Box<Footprint>>,
}

struct Control<V> {
    /// The values on the nodes that an instance was the first to meet.
    apart: RefCell<FxHashMap<(Instance, NodeId), Option<V>>>,
    trail: Trail<(Instance, NodeId, Option<V>)>,
}

impl<V> Default for Attribute<V> {
    fn default() -> Self {
        Attribute {
            own: RefCell::default(),
            below: RefCell::default(),
            is_layered: false.into(),
            footprint: None,
            control: OnceCell::new(),
        }
    }
}

impl<V: Stored> Attribute<V> {
    #[inline]
    fn control(&self) -> &Control<V> {
        self.control.get_or_init(|| {
            Box::new(Control { apart: RefCell::default(), trail: Trail::default() })
        })
    }

    /// The value on `node`, if one was set.
    #[inline]
    pub fn get(&self, node: NodeId) -> Option<V> {
        // To borrow for writing takes fewer instructions than to count readers.
        let own = self.own.borrow_mut();
        let word = own.word(node.index());
        let value = own.value(word);
        drop(own);
        if value.is_none() && word == UNSET && self.is_layered.get() {
            self.get_below(node)
        } else {
            value
        }
    }

    /// Whether `node` has a value.
    #[inline]
    pub(crate) fn has(&self, node: NodeId) -> bool {
        let own = self.own.borrow();
        match own.word(node.index()) {
            UNSET => self.is_layered.get() && self.get_below(node).is_some(),
            word => own.is_some(word),
        }
    }

    #[inline(never)]
    fn get_below(&self, node: NodeId) -> Option<V> {
        self.footprint.as_ref().inspect(|footprint| footprint.read(node));
        let below = self.below.borrow();
        let mut words = below.iter().rev().map(|layer| (layer, layer.word(node.index())));
        words.find(|&(_, word)| word != UNSET).and_then(|(layer, word)| layer.value(word))
    }

    /// Sets the value on `node`, in a tree that is known to have so many `nodes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(&self, node: NodeId, value: Option<V>, nodes: usize) {
        self.footprint.as_ref().inspect(|footprint| footprint.write(node));
        self.own.borrow_mut().set(node.index(), value, nodes);
    }

    /// The same, in a spec that has instances or can undo a block.
    pub fn set_undoably(&self, node: NodeId, value: Option<V>, types: &NodeTypes) {
        let home = types.meet(node);
        self.control().trail.note(|| (home, node, self.get_in(home, node)));
        self.set_in(home, node, value, types.count());
    }

    /// The value on `node`, as an instance sees it.
    #[inline]
    pub fn get_in(&self, instance: Instance, node: NodeId) -> Option<V> {
        let own = instance
            .is_some()
            .then(|| self.control().apart.borrow().get(&(instance, node)).cloned());
        own.flatten().unwrap_or_else(|| self.get(node))
    }

    #[inline]
    fn set_in(&self, home: Instance, node: NodeId, value: Option<V>, nodes: usize) {
        if home.is_some() {
            self.control().apart.borrow_mut().insert((home, node), value);
        } else {
            self.set(node, value, nodes);
        }
    }

    /// Follows the blocks that may be undone.
    pub fn step(&self, step: Step) {
        self.control().trail.step(step, |(home, node, value)| {
            let old = self.get_in(*home, *node);
            self.set_in(*home, *node, std::mem::replace(value, old), 0);
        });
    }

    /// Forgets every value.
    pub fn clear(&self) {
        self.own.take();
        self.below.take();
        if let Some(Control { apart, trail }) = self.control.get().map(Box::as_ref) {
            apart.take();
            trail.clear();
        }
    }

    fn push(&self, layer: Column<V>) {
        self.is_layered.set(true);
        self.below.borrow_mut().extend((!layer.is_empty()).then(|| layer.into()));
    }
}

impl<V: Stored> Fork for Attribute<V> {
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
