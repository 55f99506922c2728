//! Names with several meanings in a scope, told apart by a key.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::control::trail::Step;
use crate::incremental::Digest;
use crate::parallel::Fork;
use crate::scopes::Scopes;
use crate::scopes::bindings::{Bindings, Meaning};
use crate::scopes::graph::{Graph, Moved, Owner, Scope};
use crate::values::fingerprint::Fingerprint;
use crate::{List, Name, Set};

/// The meanings of one name. A value decides its key, so the two are in the same order, unless a
/// key has been inherited with several values.
#[derive(Clone)]
struct Group<K, V> {
    /// A lookup needs only these, so it follows no pointer.
    values: Set<V>,
    keys: Arc<Keys<K>>,
}

#[derive(Clone)]
struct Keys<K> {
    all: Set<K>,
    /// For each value, the position of its key.
    of_value: List<u32>,
}

impl<K: Clone + Eq + Hash, V: Clone + Eq + Hash> Group<K, V> {
    fn new() -> Self {
        let keys = Keys { all: Set::new(), of_value: List::new() };
        Group { values: Set::new(), keys: keys.into() }
    }

    fn of(key: K, value: V) -> Self {
        let keys = Keys { all: [key].into(), of_value: [0].into() };
        Group { values: [value].into(), keys: keys.into() }
    }

    fn add(&mut self, key: K, value: V) {
        if self.values.insert(value) {
            let Keys { all, of_value } = Arc::make_mut(&mut self.keys);
            of_value.push(all.position_or_insert(key) as u32);
        }
    }
}

/// A meaning is inherited along every path on which no scope has another with its key.
impl<K: Clone + Eq + Hash, V: Clone + Eq + Hash> Meaning for Group<K, V> {
    const IS_FINAL: bool = false;

    fn inherit(&mut self, own: Option<&Self>, inherited: &Self) {
        for (value, &key) in inherited.values.iter().zip(&inherited.keys.of_value) {
            let key = &inherited.keys.all[key as usize];
            if !own.is_some_and(|own| own.keys.all.contains(key)) {
                self.add(key.clone(), value.clone());
            }
        }
    }

    /// Depth first, entering a scope once for each key that nothing on the way there hides.
    fn gather<'m>(
        graph: &Graph,
        start: Scope,
        own: impl Fn(Scope) -> Option<&'m Self>,
    ) -> Option<Self>
    where
        Self: 'm,
    {
        let ancestry = graph.ancestry(start);
        let groups = ancestry.iter().filter_map(|&scope| own(scope));
        let keys: Set<&K> = groups.flat_map(|group| &group.keys.all).collect();
        let mut found = Group::new();
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(start, keys.to_vec())]);
        while let Some((scope, mut wanted)) = pending.pop() {
            wanted.retain(|&key| seen.insert((scope, key)));
            if let Some(own) = own(scope) {
                let meanings = own.keys.all.iter().zip(&own.values);
                for (key, value) in meanings.filter(|(key, _)| wanted.contains(key)) {
                    found.add(key.clone(), value.clone());
                }
                wanted.retain(|key| !own.keys.all.contains(key));
            }
            if !wanted.is_empty() {
                pending.extend(graph.bases(scope).iter().rev().map(|&base| (base, wanted.clone())));
            }
        }
        (!found.values.is_empty()).then_some(found)
    }
}

/// Names with several meanings in a scope, told apart by a key. They are declared in the graph alone,
/// so any open blocks must be anchored first.
pub struct Overloads<K, V>(Bindings<Group<K, V>>);

impl<K, V> Default for Overloads<K, V> {
    fn default() -> Self {
        Overloads(Bindings::default())
    }
}

impl<K: Clone + Eq + Hash, V: Clone + Eq + Hash> Overloads<K, V> {
    /// Adds all its names to a digest. A value decides its key.
    pub fn digest(&self, digest: &mut Digest, feed: impl Fn(&V, &mut Fingerprint)) {
        self.0.digest(digest, |group, print| {
            group.values.iter().for_each(|value| feed(value, print))
        });
    }

    /// Adds a meaning unless the current scope has one with this key, and tells whether it did.
    pub fn declare(&self, scopes: &Scopes, name: Name, key: K, value: V) -> bool {
        let mut is_new = true;
        self.0.update(scopes, scopes.current.get(), name, |old| {
            let Some(group) = old else { return Some(Group::of(key, value)) };
            is_new = !group.keys.all.contains(&key);
            if is_new {
                group.add(key, value);
            }
            None
        });
        is_new
    }

    /// Adds a meaning, in place of any with this key in the current scope.
    pub fn shadow(&self, scopes: &Scopes, name: Name, key: K, value: V) {
        self.0.update(scopes, scopes.current.get(), name, |old| {
            let Some(group) = old else { return Some(Group::of(key, value)) };
            match group.keys.all.position(&key) {
                Some(at) => {
                    let (before, after) = (&group.values[..at], &group.values[at + 1..]);
                    group.values = before.iter().chain([&value]).chain(after).cloned().collect();
                }
                None => group.add(key, value),
            }
            None
        });
    }

    /// The meanings in the nearest scope that has or inherits any.
    #[inline]
    pub fn get(&self, scopes: &Scopes, name: Name) -> Set<V> {
        self.0.get(scopes, name, |group| group.values.clone())
    }

    /// The own and inherited meanings of `owner`.
    #[inline]
    pub fn get_of(&self, scopes: &Scopes, name: Name, owner: Owner) -> Set<V> {
        self.0.get_of(scopes, name, owner, |group| group.values.clone()).unwrap_or_default()
    }

    /// The names declared in the current scope itself, in order.
    pub fn declared(&self, scopes: &Scopes) -> Set<Name> {
        self.0.declared(scopes)
    }

    /// The names that are visible, nearest scope first.
    pub fn names(&self, scopes: &Scopes) -> Set<Name> {
        self.0.names(scopes, Set::new())
    }

    /// The own and inherited names of `owner`.
    pub fn names_of(&self, scopes: &Scopes, owner: Owner) -> Set<Name> {
        self.0.names_of(scopes, owner)
    }

    /// Follows the blocks that may be undone.
    pub fn step(&self, step: Step) {
        self.0.step(step);
    }

    /// Forgets every name.
    pub fn clear(&self) {
        self.0.clear();
    }
}

impl<K: Clone, V: Clone> Fork for Overloads<K, V> {
    fn fork(&self) -> Self {
        Overloads(self.0.fork())
    }

    fn join(&self, fork: Self, moved: Option<Moved>) {
        self.0.join(fork.0, moved);
    }
}
