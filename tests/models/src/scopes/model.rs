//! "Names and scopes" of the language's reference, with every lookup a plain search.

use std::collections::{HashMap, HashSet};

/// Names with one meaning have no key.
#[derive(Clone, Copy)]
struct Declaration {
    name: u32,
    key: Option<u32>,
    value: u32,
}

#[derive(Clone, Default)]
struct Scope {
    around: Option<usize>,
    bases: Vec<usize>,
    declarations: Vec<Declaration>,
}

#[derive(Clone)]
pub struct Model {
    scopes: Vec<Scope>,
    owned: HashMap<u32, usize>,
    current: usize,
}

impl Model {
    pub fn new() -> Self {
        Model { scopes: vec![Scope::default()], owned: HashMap::new(), current: 0 }
    }

    fn add(&mut self) -> usize {
        self.scopes.push(Scope::default());
        self.scopes.len() - 1
    }

    fn scope_of(&mut self, owner: u32) -> usize {
        let scope = self.owned.get(&owner).copied().unwrap_or_else(|| self.add());
        self.owned.insert(owner, scope);
        scope
    }

    /// Runs `body` in a nested scope, or in that of an `owner`.
    pub fn within(&mut self, owner: Option<u32>, bases: &[u32], body: impl FnOnce(&mut Self)) {
        let scope = if let Some(owner) = owner { self.scope_of(owner) } else { self.add() };
        for &base in bases {
            let base = self.scope_of(base);
            self.scopes[scope].bases.push(base);
        }
        let before = std::mem::replace(&mut self.current, scope);
        self.scopes[scope].around.get_or_insert(before);
        body(self);
        self.current = before;
    }

    /// Tells whether the name, with that key, was new to this scope.
    pub fn declare(&mut self, name: u32, key: Option<u32>, value: u32, replaces: bool) -> bool {
        let own = &mut self.scopes[self.current].declarations;
        let old = own.iter().position(|old| (old.name, old.key) == (name, key));
        match old {
            Some(at) if replaces => own[at].value = value,
            Some(_) => {}
            None => own.push(Declaration { name, key, value }),
        }
        old.is_none()
    }

    /// Where a lookup searches, nearest first.
    fn starts(&self, of: Option<u32>) -> Vec<usize> {
        match of {
            Some(owner) => self.owned.get(&owner).copied().into_iter().collect(),
            None => {
                std::iter::successors(Some(self.current), |&at| self.scopes[at].around).collect()
            }
        }
    }

    /// `start` and what it inherits from, depth first and each once, but nothing through a scope
    /// that `hides`. Each comes with the path to it, as positions among bases.
    fn search(&self, start: usize, hides: impl Fn(&Scope) -> bool) -> Vec<(Vec<usize>, &Scope)> {
        let (mut found, mut seen, mut pending) = (vec![], HashSet::new(), vec![(vec![], start)]);
        while let Some((path, at)) = pending.pop() {
            let scope = &self.scopes[at];
            if seen.insert(at) {
                let bases = scope.bases.iter().enumerate().rev().filter(|_| !hides(scope));
                pending.extend(bases.map(|(n, &base)| ([&path[..], &[n]].concat(), base)));
                found.push((path, scope));
            }
        }
        found
    }

    fn own_and_inherited(&self, start: usize) -> impl Iterator<Item = &Declaration> {
        self.search(start, |_| false).into_iter().flat_map(|(_, scope)| &scope.declarations)
    }

    pub fn one(&self, name: u32, of: Option<u32>) -> Option<u32> {
        let mut visible = self.starts(of).into_iter().flat_map(|at| self.own_and_inherited(at));
        visible.find(|each| (each.name, each.key) == (name, None)).map(|each| each.value)
    }

    /// Pairs of a key and a value.
    pub fn many(&self, name: u32, of: Option<u32>) -> Vec<(u32, u32)> {
        let mut meanings = self.starts(of).into_iter().map(|start| self.meanings(name, start));
        meanings.find(|meanings| !meanings.is_empty()).unwrap_or_default()
    }

    /// Each key is searched for by itself, since each is hidden by itself.
    fn meanings(&self, name: u32, start: usize) -> Vec<(u32, u32)> {
        let named = self.own_and_inherited(start).filter(|each| each.name == name);
        let mut found = Vec::new();
        for key in distinct(named.filter_map(|each| each.key)) {
            let position = |scope: &Scope| {
                scope.declarations.iter().position(|own| (own.name, own.key) == (name, Some(key)))
            };
            for (path, scope) in self.search(start, |scope| position(scope).is_some()) {
                found.extend(
                    position(scope).map(|at| (path, at, key, scope.declarations[at].value)),
                );
            }
        }
        found.sort();
        distinct(found.into_iter().map(|(_, _, key, value)| (key, value)))
    }

    pub fn names(&self, of: Option<u32>) -> [Vec<u32>; 2] {
        by_namespace(self.starts(of).into_iter().flat_map(|at| self.own_and_inherited(at)))
    }

    pub fn declared(&self) -> [Vec<u32>; 2] {
        by_namespace(self.scopes[self.current].declarations.iter())
    }
}

/// The names with one meaning, and those with several.
fn by_namespace<'d>(declarations: impl Iterator<Item = &'d Declaration>) -> [Vec<u32>; 2] {
    let (one, many): (Vec<&Declaration>, _) = declarations.partition(|each| each.key.is_none());
    [one, many].map(|some| distinct(some.iter().map(|each| each.name)))
}

fn distinct<T: Copy + Eq + std::hash::Hash>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.filter(|&item| seen.insert(item)).collect()
}
