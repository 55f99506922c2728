//! The scope that a check is in.
//!
//! Most scopes are blocks: nothing is made inside them that outlives them. So a `scope { … }` starts as
//! a block, which is not in the graph: its names are on their namespaces' stacks, where a lookup goes
//! straight to the newest entry. It is anchored in the graph only when that turns out to be needed.

mod bindings;
pub(crate) mod graph;
mod lineage;
pub(crate) mod namespace;
pub(crate) mod overloads;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use crate::control::trail::{Step, Trail};
use crate::nodes::types::NodeTypes;
use crate::parallel::Fork;
use crate::scopes::graph::{Graph, Moved, Owner, Scope};
use crate::scopes::lineage::Lineage;
use crate::{List, NodeId, Set};

/// All the scopes of a check.
#[derive(Default)]
pub struct Scopes {
    pub(crate) graph: RefCell<Arc<Graph>>,
    pub(crate) lineage: RefCell<Lineage>,
    /// The innermost scope that is in the graph.
    pub(crate) current: Cell<Scope>,
    /// How many `scope { … }`s are open.
    pub(crate) depth: Cell<u32>,
    /// How many of those are anchored, or out of sight behind an owner's scope.
    pub(crate) floor: Cell<u32>,
    fork: Option<Box<Changes>>,
    trail: Trail<Edge>,
}

/// A change to the scope of an owner. That it has a scope is never undone, since one without
/// surroundings, bases and names is as good as none.
enum Edge {
    Outer(Scope, Option<Scope>),
    /// A scope, a base, and whether it has that.
    Base(Scope, Scope, bool),
}

/// What a fork, or a unit of an incremental check, has done that the others could notice.
#[derive(Default)]
struct Changes {
    /// How many scopes it shares with them.
    shared: Cell<usize>,
    changed_shared: Cell<bool>,
    made: RefCell<Set<Owner>>,
    missed: RefCell<Set<Owner>>,
}

/// The same, taken out.
#[derive(Default)]
pub(crate) struct Changed {
    pub(crate) changed_shared: bool,
    pub(crate) made: Set<Owner>,
    pub(crate) missed: Set<Owner>,
}

/// The stack of one namespace.
pub trait Stacked {
    /// Moves the names of the open blocks to `anchors`, which are their scopes, outermost first.
    fn anchor(&self, scopes: &Scopes, anchors: &Anchors);
}

/// The scopes that blocks have become.
pub struct Anchors(pub(crate) Vec<Scope>);

/// Does something when a scope is left, in whatever way.
pub struct Leave<F: FnMut()>(pub F);

impl<F: FnMut()> Drop for Leave<F> {
    #[inline]
    fn drop(&mut self) {
        self.0();
    }
}

impl Scopes {
    /// Opens a nested scope.
    #[inline]
    pub fn open(&self) {
        self.depth.set(self.depth.get() + 1);
    }

    /// Closes it, after its names have been taken off the stacks.
    #[inline]
    pub fn close(&self) {
        let depth = self.depth.replace(self.depth.get() - 1);
        if depth == self.floor.get() {
            self.close_anchored();
        }
    }

    #[cold]
    fn close_anchored(&self) {
        self.floor.set(self.depth.get());
        self.current.set(self.graph.borrow().outer(self.current.get()).unwrap_or_default());
    }

    #[inline]
    pub(crate) fn in_block(&self) -> bool {
        self.depth.get() > self.floor.get()
    }

    /// Puts the open blocks in the graph, with their names from all the `stacks`.
    pub fn anchor(&self, stacks: &[&dyn Stacked]) {
        if !self.in_block() {
            return;
        }
        let nest = |_| {
            self.current
                .set(Arc::make_mut(&mut self.graph.borrow_mut()).add(Some(self.current.get())));
            self.current.get()
        };
        let anchors = Anchors((self.floor.get()..self.depth.get()).map(nest).collect());
        stacks.iter().for_each(|stack| stack.anchor(self, &anchors));
        self.floor.set(self.depth.get());
    }

    /// The scope of `owner`, if anything has entered or extended it.
    #[inline(always)]
    pub(crate) fn of(&self, graph: &Graph, owner: Owner) -> Option<Scope> {
        graph.of(owner).or_else(|| self.miss(owner))
    }

    #[cold]
    fn miss(&self, owner: Owner) -> Option<Scope> {
        self.fork.as_ref()?.missed.borrow_mut().insert(owner);
        None
    }

    fn owned_by(&self, owner: Owner) -> Scope {
        let mut graph = self.graph.borrow_mut();
        graph.of(owner).unwrap_or_else(|| {
            self.fork.as_ref().inspect(|fork| _ = fork.made.borrow_mut().insert(owner));
            let graph = Arc::make_mut(&mut graph);
            let scope = graph.add(None);
            graph.set_owner(scope, owner);
            scope
        })
    }

    /// Enters the scope of `owner`, which from now on inherits from `bases` too. It keeps the
    /// surroundings that it was first entered from, which `anchor` must put in the graph.
    pub fn enter(
        &self,
        owner: Owner,
        bases: &[List<Owner>],
        anchor: &dyn Fn(),
    ) -> Leave<impl FnMut() + use<'_>> {
        let scope = self.owned_by(owner);
        if self.graph.borrow().outer(scope).is_none() {
            anchor();
            self.note_change(scope);
            self.change(Edge::Outer(scope, Some(self.current.get())));
        }
        for base in bases.iter().flatten().map(|&base| self.owned_by(base)) {
            if !self.graph.borrow().bases(scope).contains(&base) {
                self.note_change(scope);
                self.change(Edge::Base(scope, base, true));
            }
        }
        self.visit(scope)
    }

    fn change(&self, mut edge: Edge) {
        self.swap(&mut edge);
        self.trail.note(|| edge);
    }

    fn swap(&self, edge: &mut Edge) {
        let mut graph = self.graph.borrow_mut();
        let graph = Arc::make_mut(&mut graph);
        match edge {
            Edge::Outer(scope, outer) => *outer = graph.replace_outer(*scope, *outer),
            Edge::Base(scope, base, has) => {
                self.lineage.borrow_mut().note_new_base(*scope);
                if std::mem::replace(has, graph.bases(*scope).contains(base)) {
                    graph.add_base(*scope, *base);
                } else {
                    graph.remove_base(*scope, *base);
                }
            }
        }
    }

    /// Follows the blocks that may be undone. Open blocks must be anchored before one begins.
    pub fn step(&self, step: Step) {
        self.trail.step(step, |edge| self.swap(edge));
    }

    /// What stands for `node` as an owner in the current instance.
    pub fn owner_here(&self, types: &NodeTypes, node: NodeId) -> NodeId {
        types.owner(node, || {
            let graph = self.graph.borrow();
            graph.of(Owner::Node(node)).is_some_and(|scope| graph.outer(scope).is_some())
        })
    }

    /// Enters the outermost scope.
    pub fn enter_outermost(&self) -> Leave<impl FnMut() + use<'_>> {
        self.visit(Scope::default())
    }

    pub(crate) fn visit(&self, scope: Scope) -> Leave<impl FnMut() + use<'_>> {
        let (current, floor) = (self.current.replace(scope), self.floor.replace(self.depth.get()));
        Leave(move || {
            self.current.set(current);
            self.floor.set(floor);
        })
    }

    #[inline]
    pub(crate) fn note_change(&self, scope: Scope) {
        if let Some(fork) = self.fork.as_ref().filter(|fork| scope.index() < fork.shared.get()) {
            fork.changed_shared.set(true);
        }
    }

    /// Takes over the scopes of a fork, unless nothing can reach them.
    pub fn adopt(&self, other: &Scopes) -> Option<Moved> {
        let fork = other.fork.as_ref().filter(|fork| !fork.made.borrow().is_empty())?;
        let (mut graph, theirs) = (self.graph.borrow_mut(), other.graph.borrow());
        let graph = Arc::make_mut(&mut graph);
        let moved = graph.adopt(&theirs, fork.shared.get());
        for &owner in fork.made.borrow().iter() {
            graph.set_owner(moved.to(theirs.of(owner)?), owner);
        }
        Some(moved)
    }

    /// Forgets who owns which scope. The scopes stay, since a test may be inside one.
    pub fn clear(&self) {
        Arc::make_mut(&mut self.graph.borrow_mut()).forget_owners();
    }
}

/// For an incremental check.
impl Scopes {
    /// Scopes that note their changes.
    #[must_use]
    pub fn watched() -> Self {
        Scopes { fork: Some(Box::default()), ..Self::default() }
    }

    /// Counts the first so many scopes as shared.
    pub(crate) fn watch_first(&self, count: usize) {
        self.fork.as_ref().inspect(|changes| changes.shared.set(count));
    }

    pub(crate) fn take_changes(&self) -> Changed {
        self.fork.as_ref().map_or_else(Changed::default, |changes| Changed {
            changed_shared: changes.changed_shared.take(),
            made: changes.made.take(),
            missed: changes.missed.take(),
        })
    }

    /// Whether the scope of `owner` has been made since they were last taken.
    pub(crate) fn has_made(&self, owner: Owner) -> bool {
        self.fork.as_ref().is_some_and(|changes| changes.made.borrow().contains(&owner))
    }

    /// Leaves `owner` without a scope.
    pub(crate) fn disown(&self, owner: Owner) {
        Arc::make_mut(&mut self.graph.borrow_mut()).forget_owner(owner);
    }
}

impl Fork for Scopes {
    fn fork(&self) -> Self {
        let Scopes { graph, current, depth, floor, .. } = self;
        let fork =
            Some(Changes { shared: graph.borrow().len().into(), ..Changes::default() }.into());
        Scopes {
            graph: graph.clone(),
            lineage: RefCell::default(),
            current: current.clone(),
            depth: depth.clone(),
            floor: floor.clone(),
            fork,
            trail: Trail::default(),
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.fork.as_ref().zip(other.fork.as_ref()).is_some_and(|(own, other)| {
            let is_noticed = |owner| {
                other.made.borrow().contains(owner) || other.missed.borrow().contains(owner)
            };
            own.changed_shared.get() || own.made.borrow().iter().any(is_noticed)
        })
    }
}
