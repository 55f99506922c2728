//! The values of an `attribute`, which threads, instances and blocks that may be undone keep apart.

use std::cell::{OnceCell, RefCell};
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
    /// Most specs need none of these, and each check makes dozens of attributes.
    layers: OnceCell<Box<Layers<V>>>,
    control: OnceCell<Box<Control<V>>>,
}

struct Layers<V> {
    /// What was set before a `parallel forall` and by each of its threads, newest last. Keeping these
    /// as they are saves copying them on one thread while the others wait.
    below: RefCell<Vec<Arc<Column<V>>>>,
    /// A fork has one.
    footprint: Option<Footprint>,
}

struct Control<V> {
    /// The values on the nodes that an instance was the first to meet.
    apart: RefCell<FxHashMap<(Instance, NodeId), Option<V>>>,
    trail: Trail<(Instance, NodeId, Option<V>)>,
}

impl<V> Default for Attribute<V> {
    fn default() -> Self {
        Attribute { own: RefCell::default(), layers: OnceCell::new(), control: OnceCell::new() }
    }
}

impl<V: Stored> Layers<V> {
    #[inline(never)]
    fn get(&self, node: NodeId) -> Option<V> {
        self.footprint.as_ref().inspect(|footprint| footprint.add(node));
        let below = self.below.borrow();
        let mut words = below.iter().rev().map(|layer| (layer, layer.word(node.index())));
        words.find(|&(_, word)| word != UNSET).and_then(|(layer, word)| layer.value(word))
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
        match own.word_in_array(node.index()) {
            Some(word @ 1..) => own.value(word),
            Some(UNSET) => self.layers.get()?.get(node),
            None => self.get_elsewhere(&own, node),
        }
    }

    #[inline(never)]
    fn get_elsewhere(&self, own: &Column<V>, node: NodeId) -> Option<V> {
        match own.word(node.index()) {
            UNSET => self.layers.get()?.get(node),
            word => own.value(word),
        }
    }

    /// Whether `node` has a value.
    #[inline]
    pub(crate) fn has(&self, node: NodeId) -> bool {
        let own = self.own.borrow();
        match own.word(node.index()) {
            UNSET => self.layers.get().is_some_and(|layers| layers.get(node).is_some()),
            word => own.is_some(word),
        }
    }

    /// Sets the value on `node`, in a tree that is known to have so many `nodes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(&self, node: NodeId, value: Option<V>, nodes: usize) {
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

    /// The values outside all instances, and nothing else.
    #[must_use]
    pub fn restarted(self) -> Self {
        Attribute { control: OnceCell::new(), ..self }
    }

    /// Forgets every value.
    pub fn clear(&self) {
        self.own.take();
        self.layers.get().inspect(|layers| _ = layers.below.take());
        if let Some(Control { apart, trail }) = self.control.get().map(Box::as_ref) {
            apart.take();
            trail.clear();
        }
    }

    /// Adds a layer, and gives them all.
    fn push(&self, layer: Column<V>) -> &RefCell<Vec<Arc<Column<V>>>> {
        let none = || Box::new(Layers { below: RefCell::default(), footprint: None });
        let below = &self.layers.get_or_init(none).below;
        below.borrow_mut().extend((!layer.is_empty()).then(|| layer.into()));
        below
    }

    fn footprint(&self) -> Option<&Footprint> {
        self.layers.get()?.footprint.as_ref()
    }
}

impl<V: Stored> Fork for Attribute<V> {
    fn fork(&self) -> Self {
        let below = self.push(self.own.take()).clone();
        let layers = Box::new(Layers { below, footprint: Some(Footprint::default()) }).into();
        Attribute { own: Column::watched().into(), layers, control: OnceCell::new() }
    }

    fn disturbs(&self, other: &Self) -> bool {
        let own = self.own.borrow();
        let is_set = |node| own.word(node) != UNSET;
        let was_read = || other.footprint().is_some_and(|footprint| footprint.any(is_set));
        !own.is_empty() && (own.overlaps(&other.own.borrow()) || was_read())
    }

    fn join(&self, fork: Self, _moved: Option<Moved>) {
        self.push(fork.own.take());
    }
}
