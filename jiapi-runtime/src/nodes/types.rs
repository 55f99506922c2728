//! The type of each node, and who must know when one is asked for.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::slots::{Slot, Slots};
use crate::control::instances::Instance;
use crate::control::trail::{Step, Trail};
use crate::parallel::Fork;
use crate::{NodeId, Set, Type};

/// What `T` has given for each node.
#[derive(Default)]
pub struct NodeTypes {
    slots: Slots,
    /// Whether this is in an instance or in a block that may be undone, so that it matters what it visits.
    is_watched: Cell<bool>,
    /// In a fork, the nodes that it has met in such a block: its slots may not show that.
    touched: Option<RefCell<Vec<NodeId>>>,
    trail: Trail<(Instance, NodeId, Option<Type>)>,
    instance: Cell<Instance>,
    /// The slots of the nodes that each instance has been the first to meet.
    apart: RefCell<FxHashMap<(Instance, NodeId), Type>>,
    /// Those that own a scope in their instance, which has a number from the far end.
    owners: RefCell<Set<(Instance, NodeId)>>,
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

    /// The type of a node that has been given one outside all instances.
    pub fn get(&self, node: NodeId) -> Option<Type> {
        self.slots.get(node).given()
    }

    /// Whether a node's action has run outside all instances.
    pub fn is_visited(&self, node: NodeId) -> bool {
        self.slots.get(node) != Type::UNVISITED
    }

    /// The type of a node, as an instance sees it.
    pub fn get_in(&self, instance: Instance, node: NodeId) -> Option<Type> {
        self.slot_in(instance, node).given()
    }

    /// The slot of a node, if the tree was known to have it at the start.
    #[inline(always)]
    pub fn known_slot(&self, node: NodeId) -> Option<Slot<'_>> {
        self.slots.known(node)
    }

    /// The slot of any node.
    #[inline]
    pub fn slot(&self, node: NodeId) -> Slot<'_> {
        self.slots.of(node)
    }

    /// Brings the slots of these nodes into the processor's cache.
    #[inline]
    pub fn read_ahead(&self, nodes: std::ops::Range<usize>) {
        self.slots.read_ahead(nodes);
    }

    #[inline(always)]
    pub(crate) fn is_watched(&self) -> bool {
        self.is_watched.get()
    }

    /// Sets the slot of a node that has been [asked](Self::ask) for. Only a spec that keeps instances
    /// `APART` need look where that is.
    #[inline(always)]
    pub(crate) fn put_in<const APART: bool>(&self, slot: Slot, ty: Type) {
        if APART && self.instance().is_some() { self.put(slot.node, ty) } else { slot.set(ty) }
    }

    #[inline(never)]
    pub(crate) fn put(&self, node: NodeId, ty: Type) {
        match self.home(node) {
            home if home.is_some() => _ = self.apart.borrow_mut().insert((home, node), ty),
            _ => self.slots.of(node).set(ty),
        }
    }

    /// `T(node) <- ty`.
    pub fn set(&self, node: NodeId, ty: Type) {
        self.note_change(node);
        self.put(node, ty);
    }

    /// A node's type or the mark in its place, for someone who will fill it if it is unvisited.
    #[inline]
    pub(crate) fn ask(&self, node: NodeId) -> Type {
        let found = self.slot_here(node);
        if found == Type::UNVISITED {
            self.note_change(node);
        }
        found
    }

    #[inline]
    fn note_change(&self, node: NodeId) {
        self.trail.note(|| {
            self.touched.as_ref().inspect(|touched| touched.borrow_mut().push(node));
            match self.home(node) {
                home if home.is_some() => {
                    (home, node, self.apart.borrow().get(&(home, node)).copied())
                }
                home => (home, node, Some(self.slots.get(node))),
            }
        });
    }

    /// Follows the blocks that may be undone.
    pub(crate) fn step(&self, step: Step) {
        self.trail.step(step, |(home, node, slot)| {
            let mut apart = self.apart.borrow_mut();
            *slot = match *slot {
                Some(ty) if home.is_some() => apart.insert((*home, *node), ty),
                None => apart.remove(&(*home, *node)),
                Some(ty) => {
                    let old = self.slots.get(*node);
                    self.slots.of(*node).set(ty);
                    Some(old)
                }
            }
        });
        self.watch();
    }

    fn watch(&self) {
        self.is_watched.set(self.trail.is_on() || self.instance().is_some());
    }

    /// Takes over the types that the `forks` have given, unless their rounds were not independent.
    pub(crate) fn take_over(&self, forks: &[&Self]) -> bool {
        let slots: Vec<_> = forks.iter().map(|fork| &fork.slots).collect();
        self.slots.take_over(&slots)
    }

    /// The types outside all instances, and nothing else.
    pub(crate) fn restarted(self) -> Self {
        NodeTypes { slots: self.slots, ..Self::default() }
    }

    pub(crate) fn clear(&self) {
        self.slots.clear();
        self.apart.take();
        self.trail.clear();
    }
}

/// Instances.
impl NodeTypes {
    /// The instance that the check is in.
    #[inline]
    pub fn instance(&self) -> Instance {
        self.instance.get()
    }

    pub(crate) fn switch_to(&self, instance: Instance) {
        self.instance.set(instance);
        self.watch();
    }

    #[inline]
    pub(crate) fn slot_here(&self, node: NodeId) -> Type {
        self.slot_in(self.instance(), node)
    }

    #[inline]
    pub(crate) fn slot_in(&self, instance: Instance, node: NodeId) -> Type {
        let own = instance.is_some().then(|| self.apart.borrow().get(&(instance, node)).copied());
        own.flatten().unwrap_or_else(|| self.slots.get(node))
    }

    pub(crate) fn has_met(&self, instance: Instance, node: NodeId) -> bool {
        self.apart.borrow().contains_key(&(instance, node))
    }

    /// Where the results of a node are kept: in the current instance, unless it was met outside first.
    #[inline]
    pub(crate) fn home(&self, node: NodeId) -> Instance {
        let is_own = |&instance: &Instance| {
            instance.is_some()
                && (self.slots.get(node) == Type::UNVISITED || self.has_met(instance, node))
        };
        Some(self.instance()).filter(is_own).unwrap_or_default()
    }

    /// The same, which from now on stays so.
    pub fn meet(&self, node: NodeId) -> Instance {
        let home = self.home(node);
        if home.is_some() && !self.has_met(home, node) {
            self.set(node, Type::UNVISITED);
        }
        home
    }

    /// What stands for `node` as the owner of a scope, if it `is_owner_outside` all instances or not.
    pub(crate) fn owner(&self, node: NodeId, is_owner_outside: impl Fn() -> bool) -> NodeId {
        let (key, mut owners) = ((self.instance(), node), self.owners.borrow_mut());
        if self.home(node).is_some() && !is_owner_outside() {
            owners.insert(key);
        }
        owners.position(&key).map_or(node, |at| NodeId::new(NodeId::NOWHERE.index() - 1 - at))
    }
}

impl Fork for NodeTypes {
    fn fork(&self) -> Self {
        NodeTypes { slots: self.slots.fork(), touched: Some(RefCell::default()), ..Self::default() }
    }

    /// What the slots themselves show is found when they are [taken over](Self::take_over).
    fn disturbs(&self, other: &Self) -> bool {
        let is_given = |&node: &NodeId| self.slots.get(node) != Type::UNVISITED;
        other.touched.as_ref().is_some_and(|touched| touched.borrow().iter().any(is_given))
    }
}
