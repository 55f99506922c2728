//! The graph of scopes: each has the scope that surrounds it and the scopes that it inherits from.
//! The names in them are kept by the namespaces.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::lineage::Lineage;
use crate::parallel::Fork;
use crate::{List, NodeId, Set, Type};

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

#[derive(Clone, Default)]
struct Vertex {
    /// `None` for the outermost scope, and for an owned one that has not been entered yet.
    outer: Option<Scope>,
    /// Where `Graph::bases` lists what this scope inherits from; 0 is the empty list.
    bases: u32,
}

#[derive(Clone)]
pub(crate) struct Graph {
    vertices: Vec<Vertex>,
    bases: Vec<Set<Scope>>,
    /// By the number of a type, its scope; the outermost one stands for none.
    of_types: Vec<Scope>,
    of_nodes: FxHashMap<NodeId, Scope>,
}

impl Default for Graph {
    fn default() -> Self {
        Graph {
            vertices: vec![Vertex::default()],
            bases: vec![Set::new()],
            of_types: Vec::new(),
            of_nodes: FxHashMap::default(),
        }
    }
}

impl Graph {
    fn add(&mut self, outer: Option<Scope>) -> Scope {
        self.vertices.push(Vertex { outer, bases: 0 });
        Scope(self.vertices.len() as u32 - 1)
    }

    /// The scope of `owner`, if anything has entered or extended it.
    #[inline]
    pub(crate) fn of(&self, owner: Owner) -> Option<Scope> {
        match owner {
            Owner::Type(ty) => self.of_types.get(ty.index()).copied().filter(|scope| scope.0 != 0),
            Owner::Node(node) => self.of_nodes.get(&node).copied(),
        }
    }

    fn owned_by(&mut self, owner: Owner) -> Scope {
        self.of(owner).unwrap_or_else(|| {
            let scope = self.add(None);
            match owner {
                Owner::Type(ty) => {
                    self.of_types.resize(self.of_types.len().max(ty.index() + 1), Scope(0));
                    self.of_types[ty.index()] = scope;
                }
                Owner::Node(node) => drop(self.of_nodes.insert(node, scope)),
            }
            scope
        })
    }

    #[inline]
    pub(crate) fn outer(&self, scope: Scope) -> Option<Scope> {
        self.vertices[scope.index()].outer
    }

    #[inline]
    pub(crate) fn has_bases(&self, scope: Scope) -> bool {
        self.vertices[scope.index()].bases != 0
    }

    #[inline]
    pub(crate) fn bases(&self, scope: Scope) -> &Set<Scope> {
        &self.bases[self.vertices[scope.index()].bases as usize]
    }

    /// `start` and what it inherits from, depth first and each once.
    pub(crate) fn ancestry(&self, start: Scope) -> Set<Scope> {
        let (mut found, mut pending) = (Set::new(), vec![start]);
        while let Some(scope) = pending.pop() {
            if found.insert(scope) {
                pending.extend(self.bases(scope).iter().rev());
            }
        }
        found
    }
}

/// All the scopes of a check.
#[derive(Default)]
pub struct Scopes {
    pub(crate) graph: RefCell<Arc<Graph>>,
    pub(crate) lineage: RefCell<Lineage>,
    /// In a fork, how many scopes it shares with the other threads.
    shared: usize,
    changed_shared: Cell<bool>,
}

impl Scopes {
    /// A new scope inside `outer`.
    #[inline]
    pub fn nest(&self, outer: Scope) -> Scope {
        Arc::make_mut(&mut self.graph.borrow_mut()).add(Some(outer))
    }

    /// The scope of `owner`, which from now on inherits from `bases` too. It keeps the
    /// surroundings that it was first entered from.
    pub fn enter(&self, outer: Scope, owner: Owner, bases: &[List<Owner>]) -> Scope {
        let mut graph = self.graph.borrow_mut();
        let has =
            |scope, base| graph.of(base).is_some_and(|base| graph.bases(scope).contains(&base));
        if let Some(scope) = graph.of(owner)
            && graph.outer(scope).is_some()
            && bases.iter().flatten().all(|&base| has(scope, base))
        {
            return scope;
        }
        // Any thread can name an owner.
        self.note_change(Scope::default());
        let graph = Arc::make_mut(&mut graph);
        let scope = graph.owned_by(owner);
        graph.vertices[scope.index()].outer.get_or_insert(outer);
        for &base in bases.iter().flatten() {
            let base = graph.owned_by(base);
            if !graph.has_bases(scope) {
                graph.vertices[scope.index()].bases = graph.bases.len() as u32;
                graph.bases.push(Set::new());
            }
            if graph.bases[graph.vertices[scope.index()].bases as usize].insert(base) {
                self.lineage.borrow_mut().note_new_base(scope);
            }
        }
        scope
    }

    #[inline]
    pub(crate) fn note_change(&self, scope: Scope) {
        if scope.index() < self.shared {
            self.changed_shared.set(true);
        }
    }

    /// Forgets who owns which scope. The scopes stay, since a test may be inside one.
    pub fn clear(&self) {
        let mut graph = self.graph.borrow_mut();
        let graph = Arc::make_mut(&mut graph);
        graph.of_types.clear();
        graph.of_nodes.clear();
    }
}

impl Fork for Scopes {
    fn fork(&self) -> Self {
        Scopes {
            graph: self.graph.clone(),
            shared: self.graph.borrow().vertices.len(),
            ..Scopes::default()
        }
    }

    fn disturbs(&self, _other: &Self) -> bool {
        self.changed_shared.get()
    }
}
