//! The type of each node, and who must know when one is asked for.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::slots::Slots;
use crate::control::instances::Instance;
use crate::control::trail::{Step, Trail};
use crate::parallel::Fork;
use crate::parallel::footprint::Footprint;
use crate::{NodeId, Set, Type};

/// What `T` has given for each node.
#[derive(Default)]
pub struct NodeTypes {
    slots: Slots,
    /// Whether this is a fork, in an instance or in a block that may be undone, so that it matters
    /// what it visits.
    is_watched: Cell<bool>,
    footprint: Option<Box<Footprint>>,
    /// In a fork, the items that were deferred before it and that it has checked.
    undeferred: RefCell<Vec<NodeId>>,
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

    /// The same, as an instance sees it.
    pub fn get_in(&self, instance: Instance, node: NodeId) -> Option<Type> {
        self.slot_in(instance, node).given()
    }

    /// Sets the slot of a node that has been [asked](Self::ask) for. Only a spec that keeps instances
    /// `APART` need look where that is.
    #[inline(always)]
    pub(crate) fn put<const APART: bool>(&self, node: NodeId, ty: Type) {
        match if APART { self.home(node) } else { Instance::default() } {
            home if home.is_some() => _ = self.apart.borrow_mut().insert((home, node), ty),
            _ => self.slots.set(node, ty),
        }
    }

    /// `T(node) <- ty`.
    pub fn set(&self, node: NodeId, ty: Type) {
        self.note_change(node);
        self.put::<true>(node, ty);
    }

    /// Whether `T(node)` must run its action, and nobody need know.
    #[inline(always)]
    pub(crate) fn is_plainly_new(&self, node: NodeId) -> bool {
        self.slots.get(node) == Type::UNVISITED && !self.is_watched.get()
    }

    /// The type that `T(node)` has given, if it is no `Error` and nobody need know of the question.
    #[inline(always)]
    pub fn plainly_known(&self, node: NodeId) -> Option<Type> {
        self.get(node).filter(|ty| !ty.has_error() && !self.is_watched.get())
    }

    /// A node's type or the mark in its place, for someone who will fill it if it is unvisited.
    #[inline]
    pub(crate) fn ask(&self, node: NodeId) -> Type {
        let found = self.slot_here(node);
        if found == Type::UNVISITED {
            self.footprint.as_ref().inspect(|footprint| footprint.write(node));
            self.note_change(node);
        } else {
            self.footprint.as_ref().inspect(|footprint| footprint.read(node));
        }
        found
    }

    #[inline]
    fn note_change(&self, node: NodeId) {
        self.trail.note(|| match self.home(node) {
            home if home.is_some() => (home, node, self.apart.borrow().get(&(home, node)).copied()),
            home => (home, node, Some(self.slots.get(node))),
        });
    }

    /// Lets the action of a deferred item run. A fork may have deferred it itself, as its `own`.
    pub(crate) fn undefer(&self, node: NodeId, is_own: bool) {
        self.undeferred.borrow_mut().extend((self.footprint.is_some() && !is_own).then_some(node));
        self.set(node, Type::UNVISITED);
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
                    self.slots.set(*node, ty);
                    Some(old)
                }
            }
        });
        self.watch();
    }

    fn watch(&self) {
        self.is_watched
            .set(self.footprint.is_some() || self.trail.is_on() || self.instance().is_some());
    }

    /// Forgets the types that forks have given, in the slots that they share with this.
    pub(crate) fn discard(&self, forks: &[&Self]) {
        for footprint in forks.iter().flat_map(|fork| &fork.footprint) {
            footprint.written().into_iter().for_each(|node| self.slots.set(node, Type::UNVISITED));
        }
        for node in forks.iter().flat_map(|fork| fork.undeferred.take()) {
            self.slots.set(node, Type::DEFERRED);
        }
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
        let (slots, footprint) = (self.slots.clone(), Some(Box::default()));
        NodeTypes { slots, is_watched: true.into(), footprint, ..Self::default() }
    }

    fn disturbs(&self, other: &Self) -> bool {
        let both = self.footprint.as_ref().zip(other.footprint.as_ref());
        both.is_some_and(|(own, other)| own.disturbs(other))
    }
}
