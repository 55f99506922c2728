//! Namespaces: what names mean in each scope, and how a lookup finds it.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::ControlFlow::{Break, Continue};

use rustc_hash::FxHashMap;

use crate::scopes::{Graph, Next, Owner, Scope, Scopes};
use crate::{List, Map, Name, Set};

struct Table<V> {
    meanings: FxHashMap<(Scope, Name), V>,
    /// The names of each scope as a linked list, newest first; links count from 1.
    newest: Vec<u32>,
    declared: Vec<(Name, u32)>,
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Table { meanings: FxHashMap::default(), newest: Vec::new(), declared: Vec::new() }
    }
}

impl<V> Table<V> {
    #[inline]
    fn entry(&mut self, scopes: &Scopes, scope: Scope, name: Name) -> Entry<'_, (Scope, Name), V> {
        let entry = self.meanings.entry((scope, name));
        if let Entry::Vacant(_) = entry {
            scopes.0.borrow_mut().note_name(scope, name);
            if self.newest.len() <= scope.index() {
                self.newest.resize(scope.index() + 1, 0);
            }
            self.declared.push((name, self.newest[scope.index()]));
            self.newest[scope.index()] = self.declared.len() as u32;
        }
        entry
    }

    fn add_names(&self, scope: Scope, names: &mut Set<Name>) {
        let link = |at: u32| self.declared.get((at as usize).checked_sub(1)?);
        let newest = self.newest.get(scope.index()).and_then(|&at| link(at));
        let own: List<_> = std::iter::successors(newest, |entry| link(entry.1)).collect();
        for (name, _) in own.iter().rev() {
            names.insert(*name);
        }
    }

    fn add_inherited_names(&self, graph: &mut Graph, scope: Scope, names: &mut Set<Name>) {
        graph.search::<()>(scope, None, |scope| {
            self.add_names(scope, names);
            Continue(Next::Bases)
        });
    }
}

/// The first answer from `scope` outwards.
#[inline]
fn outwards<R>(
    scopes: &Scopes,
    mut scope: Scope,
    mut look: impl FnMut(&mut Graph, Scope) -> Option<R>,
) -> Option<R> {
    let mut graph = scopes.0.borrow_mut();
    loop {
        if let Some(found) = look(&mut graph, scope) {
            return Some(found);
        }
        scope = graph.outer(scope)?;
    }
}

/// Names with one meaning in a scope.
pub struct Namespace<V>(RefCell<Table<V>>);

impl<V> Default for Namespace<V> {
    fn default() -> Self {
        Namespace(RefCell::default())
    }
}

impl<V> Namespace<V> {
    /// The names declared in `scope` itself, in order.
    pub fn declared(&self, scope: Scope) -> Set<Name> {
        let mut names = Set::new();
        self.0.borrow().add_names(scope, &mut names);
        names
    }

    /// The names visible from `scope`, nearest scope first.
    pub fn names(&self, scopes: &Scopes, scope: Scope) -> Set<Name> {
        let mut names = Set::new();
        outwards::<()>(scopes, scope, |graph, scope| {
            self.0.borrow().add_inherited_names(graph, scope, &mut names);
            None
        });
        names
    }

    /// The own and inherited names of `owner`.
    pub fn names_of(&self, scopes: &Scopes, owner: Owner) -> Set<Name> {
        let mut names = Set::new();
        if let Some(scope) = scopes.of(owner) {
            self.0.borrow().add_inherited_names(&mut scopes.0.borrow_mut(), scope, &mut names);
        }
        names
    }

    /// Forgets every name.
    pub fn clear(&self) {
        self.0.take();
    }
}

impl<V: Clone> Namespace<V> {
    /// Binds `name` unless `scope` has it already, and tells whether it did.
    #[inline]
    pub fn declare(&self, scopes: &Scopes, scope: Scope, name: Name, value: V) -> bool {
        match self.0.borrow_mut().entry(scopes, scope, name) {
            Entry::Occupied(_) => false,
            Entry::Vacant(slot) => {
                slot.insert(value);
                true
            }
        }
    }

    /// Binds `name`, in place of any meaning that it has in `scope`.
    #[inline]
    pub fn shadow(&self, scopes: &Scopes, scope: Scope, name: Name, value: V) {
        self.0.borrow_mut().entry(scopes, scope, name).insert_entry(value);
    }

    /// The nearest meaning of `name`.
    #[inline]
    pub fn get(&self, scopes: &Scopes, scope: Scope, name: Name) -> Option<V> {
        outwards(scopes, scope, |graph, scope| self.inherited(graph, scope, name))
    }

    /// The meaning of `name` among the own and inherited names of `owner`.
    #[inline]
    pub fn get_of(&self, scopes: &Scopes, name: Name, owner: Owner) -> Option<V> {
        let scope = scopes.of(owner)?;
        self.inherited(&mut scopes.0.borrow_mut(), scope, name)
    }

    #[inline]
    fn inherited(&self, graph: &mut Graph, scope: Scope, name: Name) -> Option<V> {
        graph.search(scope, Some(name), |scope| {
            match self.0.borrow().meanings.get(&(scope, name)) {
                Some(value) => Break(value.clone()),
                None => Continue(Next::Bases),
            }
        })
    }
}

/// Names with several meanings in a scope, told apart by a key.
pub struct Overloads<K, V>(Namespace<Map<K, V>>);

impl<K, V> Default for Overloads<K, V> {
    fn default() -> Self {
        Overloads(Namespace::default())
    }
}

impl<K: Clone + Eq + Hash, V: Clone + Eq + Hash> Overloads<K, V> {
    /// Adds a meaning unless `scope` has one with this key, and tells whether it did.
    pub fn declare(&self, scopes: &Scopes, scope: Scope, name: Name, key: K, value: V) -> bool {
        let mut table = self.0.0.borrow_mut();
        let meanings = table.entry(scopes, scope, name).or_default();
        let new = meanings.get(&key).is_none();
        if new {
            meanings.insert(key, value);
        }
        new
    }

    /// Adds a meaning, in place of any with this key in `scope`.
    pub fn shadow(&self, scopes: &Scopes, scope: Scope, name: Name, key: K, value: V) {
        self.0.0.borrow_mut().entry(scopes, scope, name).or_default().insert(key, value);
    }

    /// The meanings in the nearest scope that has or inherits any.
    pub fn get(&self, scopes: &Scopes, scope: Scope, name: Name) -> Set<V> {
        outwards(scopes, scope, |graph, scope| self.inherited(graph, scope, name))
            .unwrap_or_default()
    }

    /// The own and inherited meanings of `owner`.
    pub fn get_of(&self, scopes: &Scopes, name: Name, owner: Owner) -> Set<V> {
        let scope = scopes.of(owner);
        scope
            .and_then(|scope| self.inherited(&mut scopes.0.borrow_mut(), scope, name))
            .unwrap_or_default()
    }

    /// A meaning is inherited along every path on which no scope has another with its key.
    fn inherited(&self, graph: &mut Graph, start: Scope, name: Name) -> Option<Set<V>> {
        let table = self.0.0.borrow();
        let mut holders = List::new();
        graph.search::<()>(start, Some(name), |scope| {
            if let Some(meanings) = table.meanings.get(&(scope, name)) {
                holders.push(meanings);
            }
            Continue(Next::Bases)
        });
        match &*holders {
            [] => return None,
            [only] => return Some(only.iter().map(|(_, value)| value.clone()).collect()),
            _ => {}
        }
        let (mut keys, mut found) = (Set::new(), Set::new());
        for (key, _) in holders.iter().flat_map(|meanings| meanings.iter()) {
            if keys.insert(key) {
                graph.search::<()>(start, Some(name), |scope| {
                    match table.meanings.get(&(scope, name)).and_then(|meanings| meanings.get(key))
                    {
                        Some(value) => {
                            found.insert(value.clone());
                            Continue(Next::Siblings)
                        }
                        None => Continue(Next::Bases),
                    }
                });
            }
        }
        Some(found)
    }

    /// The names declared in `scope` itself, in order.
    pub fn declared(&self, scope: Scope) -> Set<Name> {
        self.0.declared(scope)
    }

    /// The names visible from `scope`, nearest scope first.
    pub fn names(&self, scopes: &Scopes, scope: Scope) -> Set<Name> {
        self.0.names(scopes, scope)
    }

    /// The own and inherited names of `owner`.
    pub fn names_of(&self, scopes: &Scopes, owner: Owner) -> Set<Name> {
        self.0.names_of(scopes, owner)
    }

    /// Forgets every name.
    pub fn clear(&self) {
        self.0.clear();
    }
}
