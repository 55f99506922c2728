//! The graph of scopes: each has the scope that surrounds it and the scopes that it inherits from.
//! The names in them are kept by the namespaces.

use rustc_hash::FxHashMap;

use crate::{NodeId, Set, Type};

/// A scope. The default is the outermost one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Scope(u32);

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
    owner: Option<Owner>,
}

#[derive(Clone)]
pub(crate) struct Graph {
    vertices: Vec<Vertex>,
    bases: Vec<Set<Scope>>,
    /// By the number of a type, its scope; the outermost one stands for none.
    of_types: Vec<Scope>,
    base_count: usize,
    of_nodes: FxHashMap<NodeId, Scope>,
}

impl Default for Graph {
    fn default() -> Self {
        Graph {
            vertices: vec![Vertex::default()],
            bases: vec![Set::new()],
            of_types: Vec::new(),
            base_count: 0,
            of_nodes: FxHashMap::default(),
        }
    }
}

impl Graph {
    pub(crate) fn len(&self) -> usize {
        self.vertices.len()
    }

    pub(crate) fn add(&mut self, outer: Option<Scope>) -> Scope {
        self.vertices.push(Vertex { outer, ..Vertex::default() });
        Scope(self.vertices.len() as u32 - 1)
    }

    /// The scope of `owner`, if anything has entered or extended it.
    #[inline(always)]
    pub(crate) fn of(&self, owner: Owner) -> Option<Scope> {
        match owner {
            Owner::Type(ty) => self.of_types.get(ty.index()).copied().filter(|scope| scope.0 != 0),
            Owner::Node(node) => self.of_node(node),
        }
    }

    #[inline(never)]
    fn of_node(&self, node: NodeId) -> Option<Scope> {
        self.of_nodes.get(&node).copied()
    }

    pub(crate) fn owner(&self, scope: Scope) -> Option<Owner> {
        self.vertices[scope.index()].owner
    }

    /// A type variable owns nothing.
    pub(crate) fn set_owner(&mut self, scope: Scope, owner: Owner) {
        self.vertices[scope.index()].owner = Some(owner);
        match owner {
            Owner::Type(ty) if !ty.is_interned() => {}
            Owner::Type(ty) => {
                self.of_types.resize(self.of_types.len().max(ty.index() + 1), Scope(0));
                self.of_types[ty.index()] = scope;
            }
            Owner::Node(node) => drop(self.of_nodes.insert(node, scope)),
        }
    }

    pub(crate) fn forget_owner(&mut self, owner: Owner) {
        match owner {
            Owner::Type(ty) => _ = self.of_types.get_mut(ty.index()).map(std::mem::take),
            Owner::Node(node) => _ = self.of_nodes.remove(&node),
        }
    }

    pub(crate) fn forget_owners(&mut self) {
        self.of_types.clear();
        self.of_nodes.clear();
    }

    /// Gives a scope other surroundings or none, and gives back those that it had.
    pub(crate) fn replace_outer(&mut self, scope: Scope, outer: Option<Scope>) -> Option<Scope> {
        std::mem::replace(&mut self.vertices[scope.index()].outer, outer)
    }

    pub(crate) fn remove_base(&mut self, scope: Scope, base: Scope) {
        let bases = &mut self.bases[self.vertices[scope.index()].bases as usize];
        *bases = bases.iter().copied().filter(|&each| each != base).collect();
        self.base_count += 1;
    }

    /// Tells whether the base is new.
    pub(crate) fn add_base(&mut self, scope: Scope, base: Scope) -> bool {
        if !self.has_bases(scope) {
            self.vertices[scope.index()].bases = self.bases.len() as u32;
            self.bases.push(Set::new());
        }
        self.base_count += 1;
        self.bases[self.vertices[scope.index()].bases as usize].insert(base)
    }

    /// Takes in all that a lookup can depend on.
    pub(crate) fn feed(&self, print: &mut impl std::hash::Hasher) {
        for Vertex { outer, bases, owner } in &self.vertices {
            let is_owned = owner.map(|owner| (owner, self.of(owner)));
            std::hash::Hash::hash(&(outer, is_owned, &self.bases[*bases as usize][..]), print);
        }
    }

    /// A number that changes whenever a scope gains or loses a base.
    pub(crate) fn base_count(&self) -> usize {
        self.base_count
    }

    /// Adds the scopes that a fork has made after the first `shared`, and tells where they went.
    pub(crate) fn adopt(&mut self, fork: &Graph, shared: usize) -> Moved {
        let moved = Moved { shared, by: (self.len() - shared) as u32 };
        for scope in (shared as u32..fork.len() as u32).map(Scope) {
            let own = self.add(fork.outer(scope).map(|outer| moved.to(outer)));
            for &base in fork.bases(scope) {
                self.add_base(own, moved.to(base));
            }
        }
        moved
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

    /// Whether `scope` is `ancestor` or inherits from it, if so many `steps` tell.
    pub(crate) fn descends(
        &self,
        mut scope: Scope,
        ancestor: Scope,
        steps: &mut u32,
    ) -> Option<bool> {
        while scope != ancestor {
            *steps = steps.checked_sub(1)?;
            let Some((&first, others)) = self.bases(scope).split_first() else {
                return Some(false);
            };
            for &base in others {
                if base == ancestor || self.descends(base, ancestor, steps)? {
                    return Some(true);
                }
            }
            scope = first;
        }
        Some(true)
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

/// Where the scopes of a fork are after it has been joined.
#[derive(Clone, Copy)]
pub struct Moved {
    shared: usize,
    by: u32,
}

impl Moved {
    pub(crate) fn to(self, scope: Scope) -> Scope {
        if scope.index() < self.shared { scope } else { Scope(scope.0 + self.by) }
    }
}
