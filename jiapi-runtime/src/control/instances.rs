//! `instance`: the keys that keep checks of the same nodes apart. What each has found is in the
//! tables of types and attributes.

use std::any::Any;
use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::check::CheckState;
use crate::parallel::Fork;
use crate::scopes::Leave;
use crate::{NodeId, Set};

/// An instance. The default stands for all that is outside them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Instance(u32);

impl Instance {
    #[inline]
    pub(crate) fn is_some(self) -> bool {
        self.0 != 0
    }
}

/// Makes `instance` the current one, until the result is dropped.
pub(crate) fn enter(state: &CheckState, instance: Instance) -> Leave<impl FnMut() + use<'_>> {
    let switch = |instance| {
        state.tables.outdate();
        state.types.switch_to(instance);
        state.messages.instance.replace(instance)
    };
    let outer = switch(instance);
    Leave(move || _ = switch(outer))
}

/// The keys `K` of a check's instances.
pub struct Instances<K = AnyKey>(RefCell<Set<K>>);

impl<K> Default for Instances<K> {
    fn default() -> Self {
        Instances(RefCell::default())
    }
}

impl<K: Clone + Eq + Hash> Instances<K> {
    /// Enters the instance with this key, until the result is dropped.
    pub fn enter<'s>(&self, state: &'s CheckState, key: K) -> Leave<impl FnMut() + use<'s, K>> {
        // Another thread could be in the same one.
        state.threads.give_up();
        let position = self.0.borrow_mut().position_or_insert(key);
        let leave = enter(state, Instance(position as u32 + 1));
        state.types.meet(NodeId::NOWHERE);
        leave
    }

    /// The instance with this key, unless it was never entered or has been undone.
    pub fn find(&self, state: &CheckState, key: &K) -> Option<Instance> {
        let instance = Instance(self.0.borrow().position(key)? as u32 + 1);
        state.types.has_met(instance, NodeId::NOWHERE).then_some(instance)
    }

    /// The keys of those instances, in the order in which they were first entered.
    pub fn keys(&self, state: &CheckState) -> Vec<K> {
        self.0.borrow().iter().filter(|key| self.find(state, key).is_some()).cloned().collect()
    }
}

impl<K> Fork for Instances<K> {
    fn fork(&self) -> Self {
        Self::default()
    }
}

/// A key of any Rust type, since the `instance`s of one spec can differ in that.
#[derive(Clone)]
pub struct AnyKey(Arc<dyn Erased>);

trait Erased: Any + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;

    fn feed(&self, hasher: &mut dyn Hasher);
}

impl<K: Any + Eq + Hash + Send + Sync> Erased for K {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

impl AnyKey {
    /// Wraps a key.
    pub fn new<K: Any + Eq + Hash + Send + Sync>(key: K) -> Self {
        AnyKey(Arc::new(key))
    }

    /// The key, if it is a `K`.
    pub fn get<K: Any + Clone>(&self) -> Option<K> {
        (&*self.0 as &dyn Any).downcast_ref().cloned()
    }
}

impl PartialEq for AnyKey {
    fn eq(&self, other: &Self) -> bool {
        (*self.0).equals(&*other.0)
    }
}

impl Eq for AnyKey {}

impl Hash for AnyKey {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (*self.0).feed(state);
    }
}
