//! Logs where each name is declared, and what each lookup finds.
//!
//! Beside each namespace it keeps one of its own, in the same scopes, where a name means its declaration.
//! A back end says where a name is by a mark, which may be its span.

use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};

use super::mentions::{MentionStack, Mentions};
use crate::check::CheckState;
use crate::control::trail::Step;
use crate::incremental::Digest;
use crate::messages::report::Place;
use crate::scopes::graph::Owner;
use crate::scopes::namespace::Namespace;
use crate::scopes::overloads::Overloads;
use crate::scopes::{Anchors, Scopes, Stacked};
use crate::values::fingerprint::Fingerprint;
use crate::{List, Name, NodeId, Span, Type};

/// A declaration, and what its value tells.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Binding {
    pub(super) at: Option<Span>,
    pub(super) ty: Option<Type>,
    pub(super) node: Option<NodeId>,
    /// The hash of what tells it from its overloads.
    key: Option<u64>,
}

impl Binding {
    /// That of a value which is or has this type and this node.
    pub fn new(ty: Option<Type>, node: Option<NodeId>, key: Option<&impl Hash>) -> Self {
        let hash = |key: &_| {
            let mut print = Fingerprint::default();
            Hash::hash(key, &mut print);
            print.finish()
        };
        Binding { at: None, ty, node, key: key.map(hash) }
    }
}

/// Something that a check has found out about the name at a mark.
#[derive(Clone, Copy)]
pub struct Link {
    pub(super) from: Span,
    pub(super) fact: Fact,
    /// Whether that was in a block which may have been undone.
    pub(super) is_tentative: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Fact {
    /// It is declared in a namespace, with a value that has this type or this node.
    Declared(u32, Option<Type>, Option<NodeId>),
    /// A lookup has found this declaration.
    Found(Span),
    /// The same lookup has found this one too.
    AlsoFound(Span),
    /// The spec says that it means this one.
    Refers(Span),
}

/// What a tool wants to know, which only a check that is under way can tell.
#[derive(Clone, Copy, PartialEq)]
pub enum Probe {
    /// What the lookups of the name at this mark could find.
    Lookups(Span),
    /// The names that are visible when the action of a node begins, or ends.
    Before(NodeId),
    /// See `Before`.
    After(NodeId),
}

/// A name in the answer to a probe, with its namespace unless the spec has only suggested it.
pub struct Found(pub(super) Name, pub(super) Option<u32>, pub(super) Binding);

/// It uses one of its two tables.
#[derive(Default)]
struct Shadow {
    single: Namespace<Binding>,
    several: Overloads<Option<u64>, Binding>,
}

impl Shadow {
    fn get(&self, scopes: &Scopes, name: Name, owner: Option<Owner>) -> List<Binding> {
        let single = match owner {
            Some(owner) => self.single.get_of(scopes, name, owner),
            None => self.single.get(scopes, name),
        };
        match (single, owner) {
            (Some(binding), _) => [binding].into(),
            (None, Some(owner)) => {
                self.several.get_of(scopes, name, owner).iter().copied().collect()
            }
            (None, None) => self.several.get(scopes, name).iter().copied().collect(),
        }
    }
}

/// The log of one check.
pub struct Recorder {
    mentions: MentionStack,
    shadows: Vec<Shadow>,
    pub(crate) links: RefCell<Vec<Link>>,
    probe: Cell<Option<Probe>>,
    found: RefCell<Vec<Found>>,
}

impl Recorder {
    /// For a spec with so many namespaces.
    #[must_use]
    pub fn new(namespaces: usize) -> Self {
        let (mentions, links, probe, found) = Default::default();
        let shadows = (0..namespaces).map(|_| Shadow::default()).collect();
        Recorder { mentions, shadows, links, probe, found }
    }

    /// Forgets all but its probe.
    pub(crate) fn restart(&mut self) {
        *self = Recorder { probe: self.probe.clone(), ..Self::new(self.shadows.len()) };
    }

    /// Sets the probe, or takes it away. It gives what the last one has found.
    pub fn probe(&self, probe: Option<Probe>) -> Vec<Found> {
        self.probe.set(probe);
        self.found.take()
    }

    /// Shows each link to `visit`.
    pub fn each_link(&self, visit: &mut dyn FnMut(&Link)) {
        self.links.borrow().iter().for_each(visit);
    }

    pub(crate) fn link_count(&self) -> usize {
        self.links.borrow().len()
    }

    pub(crate) fn take_links(&self, first: usize) -> Vec<Link> {
        let first = first.min(self.link_count());
        self.links.borrow_mut().drain(first..).collect()
    }

    fn link(&self, state: &CheckState, from: Span, fact: Fact) {
        self.links.borrow_mut().push(Link { from, fact, is_tentative: state.is_tentative() });
    }

    /// A name is read from the tree.
    #[inline(never)]
    pub fn mention(&self, name: Name, at: Span) {
        self.mentions.push(name, at);
    }

    /// Where a name was last read.
    pub fn mentioned(&self, name: Name) -> Option<Span> {
        self.mentions.last(name)
    }

    /// A function begins that gives no name.
    pub fn mentions(&self) -> Mentions<'_> {
        self.mentions.open(false)
    }

    /// Something begins that knows none of the names so far.
    pub(crate) fn apart(&self) -> Mentions<'_> {
        self.mentions.open(true)
    }

    /// Where `name` is among those that `read` reads.
    fn among(&self, name: Name, read: impl FnOnce()) -> Option<Span> {
        let _mentions = self.apart();
        read();
        self.mentioned(name)
    }

    /// A name that was read `at` some place is about to be declared. If its value has a node with that
    /// name, which `read_names` reads, the declaration is there.
    pub fn declare(
        &self,
        (state, scopes): (&CheckState, &Scopes),
        (namespace, shadows): (u32, bool),
        (name, at): (Name, Option<Span>),
        binding: Binding,
        read_names: impl FnOnce(NodeId),
    ) {
        let own = binding.node.and_then(|node| self.among(name, || read_names(node))).or(at);
        if let Some(own) = own {
            self.link(state, own, Fact::Declared(namespace, binding.ty, binding.node));
            at.filter(|&at| at != own).inspect(|&at| self.link(state, at, Fact::Found(own)));
        }
        let (Shadow { single, several }, binding) =
            (&self.shadows[namespace as usize], Binding { at: own, ..binding });
        match (binding.key, shadows) {
            (None, true) => single.shadow(scopes, name, binding),
            (None, false) => _ = single.declare(scopes, name, binding),
            (key, true) => several.shadow(scopes, name, key, binding),
            (key, false) => _ = several.declare(scopes, name, key, binding),
        }
    }

    /// A name is about to be looked up.
    #[inline(never)]
    pub fn look_up(
        &self,
        (state, scopes): (&CheckState, &Scopes),
        namespace: u32,
        name: Name,
        owner: Option<Owner>,
    ) {
        let Some(from) = self.mentioned(name) else { return };
        if self.probe.get() == Some(Probe::Lookups(from)) {
            self.list(scopes, namespace, owner);
        }
        let bindings = self.shadows[namespace as usize].get(scopes, name, owner);
        for (index, at) in bindings.iter().filter_map(|binding| binding.at).enumerate() {
            self.link(state, from, if index == 0 { Fact::Found(at) } else { Fact::AlsoFound(at) });
        }
    }

    /// The fingerprint of where the declarations are that a lookup would find.
    pub(crate) fn declarations_print(
        &self,
        scopes: &Scopes,
        namespace: u32,
        name: Name,
        owner: Option<Owner>,
    ) -> u64 {
        let mut print = Fingerprint::default();
        let bindings = self.shadows[namespace as usize].get(scopes, name, owner);
        bindings.iter().for_each(|binding| binding.at.hash(&mut print));
        print.finish()
    }

    /// Adds the same to a digest, for all names.
    pub(crate) fn digest(&self, digest: &mut Digest) {
        for Shadow { single, several } in &self.shadows {
            single.digest(digest, |binding, print| binding.at.hash(print));
            several.digest(digest, |binding, print| (binding.at, binding.key).hash(print));
        }
    }

    /// `refers(name, declaration)`.
    pub fn refer(
        &self,
        state: &CheckState,
        name: Place,
        declaration: Option<Place>,
        read_names: impl FnOnce(NodeId),
    ) {
        let (Some((name, Some(from))), Some(declaration)) = (name.name, declaration) else {
            return;
        };
        let to = match declaration.name {
            Some((_, at)) => at,
            None => self.among(name, || read_names(declaration.node)),
        };
        to.filter(|&to| to != from).inspect(|&to| self.link(state, from, Fact::Refers(to)));
    }

    /// `nearest(name, known)`. Only the first for a name counts: another may try what is no name here.
    pub fn guess(&self, name: Name, known: &[Name]) {
        let is_first =
            || self.found.borrow().iter().all(|Found(_, namespace, _)| namespace.is_some());
        if self.mentioned(name).is_some_and(|at| self.probe.get() == Some(Probe::Lookups(at)))
            && is_first()
        {
            let found = known.iter().map(|&name| Found(name, None, Binding::default()));
            self.found.borrow_mut().extend(found);
        }
    }

    /// The type of a node is about to be asked for.
    #[inline]
    pub fn visiting(&self, (state, scopes): (&CheckState, &Scopes), node: NodeId) {
        if self.probe.get() == Some(Probe::Before(node))
            && state.types.slot_here(node) == Type::UNVISITED
        {
            self.list_all(scopes);
        }
    }

    /// The action of a node has ended.
    #[inline]
    pub fn visited(&self, scopes: &Scopes, node: NodeId) {
        if self.probe.get() == Some(Probe::After(node)) {
            self.list_all(scopes);
        }
    }

    #[cold]
    fn list_all(&self, scopes: &Scopes) {
        self.found.take();
        (0..self.shadows.len() as u32).for_each(|namespace| self.list(scopes, namespace, None));
    }

    fn list(&self, scopes: &Scopes, namespace: u32, owner: Option<Owner>) {
        let shadow @ Shadow { single, several } = &self.shadows[namespace as usize];
        let names = match owner {
            Some(owner) => [single.names_of(scopes, owner), several.names_of(scopes, owner)],
            None => [single.names(scopes), several.names(scopes)],
        };
        for &name in names.iter().flatten() {
            let bindings = shadow.get(scopes, name, owner);
            let found = bindings.iter().map(|&binding| Found(name, Some(namespace), binding));
            self.found.borrow_mut().extend(found);
        }
    }

    /// A block is about to be closed.
    pub fn close(&self, scopes: &Scopes) {
        self.shadows.iter().for_each(|shadow| shadow.single.close(scopes));
    }

    /// Follows the blocks that may be undone.
    pub fn step(&self, step: Step) {
        for Shadow { single, several } in &self.shadows {
            single.step(step);
            several.step(step);
        }
    }
}

impl Stacked for Recorder {
    fn anchor(&self, scopes: &Scopes, anchors: &Anchors) {
        self.shadows.iter().for_each(|shadow| shadow.single.anchor(scopes, anchors));
    }
}
