//! The graph of scopes: each has the scope that surrounds it and the scopes that it inherits from.
//! The names in them are kept by the namespaces.

use std::cell::RefCell;
use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::{List, Name, NodeId, Type};

/// A scope. The default is the outermost one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Scope(u32);

impl Scope {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a scope can belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// A type.
    Type(Type),
    /// A node.
    Node(NodeId),
}

#[derive(Default)]
struct Vertex {
    /// `None` for the outermost scope, and for an owned one that has not been entered yet.
    outer: Option<Scope>,
    /// Where `Graph::bases` lists what this scope inherits from; 0 is the empty list.
    bases: u32,
    /// One bit for each name declared here, modulo 64: most lookups skip a scope on this alone.
    names: u64,
}

pub(crate) struct Graph {
    vertices: Vec<Vertex>,
    bases: Vec<List<Scope>>,
    owned: FxHashMap<Owner, Scope>,
    /// A scope is visited in the running search when its stamp is `search`.
    stamps: Vec<u64>,
    search: u64,
    pending: Vec<Scope>,
}

impl Default for Graph {
    fn default() -> Self {
        Graph {
            vertices: vec![Vertex::default()],
            bases: vec![List::new()],
            owned: FxHashMap::default(),
            stamps: Vec::new(),
            search: 0,
            pending: Vec::new(),
        }
    }
}

/// What a search through inherited scopes does after looking at one.
pub(crate) enum Next {
    Bases,
    Siblings,
}

#[inline]
fn bit(name: Name) -> u64 {
    1 << (name.0 % 64)
}

impl Graph {
    fn add(&mut self, outer: Option<Scope>) -> Scope {
        self.vertices.push(Vertex { outer, ..Vertex::default() });
        Scope(self.vertices.len() as u32 - 1)
    }

    fn owned_by(&mut self, owner: Owner) -> Scope {
        self.owned.get(&owner).copied().unwrap_or_else(|| {
            let scope = self.add(None);
            self.owned.insert(owner, scope);
            scope
        })
    }

    #[inline]
    pub(crate) fn outer(&self, scope: Scope) -> Option<Scope> {
        self.vertices[scope.index()].outer
    }

    #[inline]
    pub(crate) fn note_name(&mut self, scope: Scope, name: Name) {
        self.vertices[scope.index()].names |= bit(name);
    }

    /// Visits `start` and what it inherits from, depth first and each once. With a `name`, scopes
    /// that surely lack it are passed through without a visit.
    #[inline]
    pub(crate) fn search<R>(
        &mut self,
        start: Scope,
        name: Option<Name>,
        mut visit: impl FnMut(Scope) -> ControlFlow<R, Next>,
    ) -> Option<R> {
        let mut look = |vertex: &Vertex, scope| match name {
            Some(name) if vertex.names & bit(name) == 0 => ControlFlow::Continue(Next::Bases),
            _ => visit(scope),
        };
        let first = &self.vertices[start.index()];
        if first.bases == 0 {
            return look(first, start).break_value();
        }
        self.search += 1;
        self.stamps.resize(self.vertices.len(), 0);
        self.pending.clear();
        self.pending.push(start);
        while let Some(scope) = self.pending.pop() {
            if std::mem::replace(&mut self.stamps[scope.index()], self.search) == self.search {
                continue;
            }
            let vertex = &self.vertices[scope.index()];
            match look(vertex, scope) {
                ControlFlow::Break(found) => return Some(found),
                ControlFlow::Continue(Next::Siblings) => {}
                ControlFlow::Continue(Next::Bases) => {
                    self.pending.extend(self.bases[vertex.bases as usize].iter().rev());
                }
            }
        }
        None
    }
}

/// All the scopes of a check.
#[derive(Default)]
pub struct Scopes(pub(crate) RefCell<Graph>);

impl Scopes {
    /// A new scope inside `outer`.
    #[inline]
    pub fn nest(&self, outer: Scope) -> Scope {
        self.0.borrow_mut().add(Some(outer))
    }

    /// The scope of `owner`, which from now on inherits from `bases` too. It keeps the
    /// surroundings that it was first entered from.
    pub fn enter(&self, outer: Scope, owner: Owner, bases: &[List<Owner>]) -> Scope {
        let mut graph = self.0.borrow_mut();
        let scope = graph.owned_by(owner);
        graph.vertices[scope.index()].outer.get_or_insert(outer);
        for &base in bases.iter().flatten() {
            let base = graph.owned_by(base);
            if graph.vertices[scope.index()].bases == 0 {
                graph.vertices[scope.index()].bases = graph.bases.len() as u32;
                graph.bases.push(List::new());
            }
            let list = graph.vertices[scope.index()].bases as usize;
            if !graph.bases[list].contains(&base) {
                graph.bases[list].push(base);
            }
        }
        scope
    }

    /// The scope of `owner`, if anything has entered or extended it.
    #[inline]
    pub fn of(&self, owner: Owner) -> Option<Scope> {
        self.0.borrow().owned.get(&owner).copied()
    }

    /// Forgets who owns which scope. The scopes stay, since a test may be inside one.
    pub fn clear(&self) {
        self.0.borrow_mut().owned.clear();
    }
}
