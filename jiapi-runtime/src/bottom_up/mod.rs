//! Checking without a context, after Krebs, "Dynamic type analysis of metaprograms".
//!
//! Each node's action runs once, after those of its children, and leaves a summary. `T(child)` imports
//! the child's: the scopes and contexts that the action has opened answer some of its requirements,
//! and the rest pass on. An action that must test what is still unknown leaves a wait instead, which
//! runs it again higher up, with a log standing in for its children and its scope. Where copying
//! what an action has found would cost too much, it is left as a draft, which the parent takes over.

mod agenda;
mod drafts;
mod fragment;
mod import;
mod placement;
mod questions;
mod requirements;
mod resolved;
mod run;
mod summary;
mod waits;

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use self::agenda::Agenda;
use self::drafts::Draft;
pub use self::fragment::{Fragment, Need, Parents, Provision, check, fragment, is_possible};
pub use self::import::import;
use self::placement::Placement;
pub use self::placement::type_in_context;
pub use self::questions::{
    Opaque, among, ask, assume, attempt, context, declare, known, known_head,
};
use self::resolved::Resolved;
use self::run::Run;
use self::summary::Summary;
use crate::inference::Infer;
use crate::messages::fault::Stop;
use crate::nodes::attribute::Attribute;
use crate::parallel::Fork;
use crate::parallel::rounds::Spread;
use crate::scopes::graph::{Moved, Scope};
use crate::{Name, NodeId, Text, Type};

/// What a fragment can ask of its surroundings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// The meaning of a name in the namespace with this number.
    Name(u16, Name),
    /// The value of the context with this number.
    Context(u16),
}

/// A checker that is derived from a spec. Any value that it hands over goes as a `Type`: itself if it is
/// one, `Type::NONE` for `nil`, and otherwise through an [`Opaque`].
pub trait Rules: Infer {
    /// The contexts that are known.
    type Env: Default;

    /// Its summaries.
    fn fragments(&self) -> &Fragments;

    /// How it spreads work over threads, if it does.
    fn spreader(&self) -> Option<Spread<Self>>;

    /// Every context, with its first value.
    fn first_env(&self) -> Result<Self::Env, Stop>;

    /// Runs a node's action.
    fn act(&self, env: &Self::Env, node: NodeId) -> Result<Type, Stop>;

    /// What the spec says of a node's kind.
    fn traits(&self, node: NodeId) -> Traits;

    /// Adds a node's children to a list.
    fn push_children(&self, node: NodeId, children: &mut Vec<NodeId>);

    /// Runs `body` in a nested scope.
    fn nested<R>(&self, body: impl FnOnce() -> R) -> R;

    /// What the open scopes and `env` say.
    fn answer(&self, env: &Self::Env, question: Question) -> Option<Type>;

    /// Declares a name in the current scope, and tells whether it could.
    fn bind(&self, namespace: u16, name: Name, value: Type, shadows: bool) -> bool;

    /// What the spec calls the namespace or context, and whether its values are types.
    fn table(&self, question: Question) -> (&'static str, bool);

    /// How a name is spelled.
    fn spelling(&self, name: Name) -> Text;

    /// A type as messages show it.
    fn shown(&self, ty: Type) -> Text;
}

/// What the spec says of a kind of node.
#[derive(Clone, Copy)]
pub struct Traits {
    /// Whether its action gives a type.
    pub is_typed: bool,
    /// Whether its action makes the scopes of owners. Such a node has no parent, and no summary.
    pub is_root: bool,
    /// The contexts that its action can read.
    pub contexts: &'static [u16],
}

/// What is beyond the action that is running.
#[derive(Clone, Copy, Default, PartialEq)]
enum Beyond {
    /// The nodes above it, which are not known.
    Parents,
    /// The rest of a program, which is not known.
    Rest,
    #[default]
    Nothing,
}

/// The summaries of the nodes so far.
#[derive(Default)]
pub struct Fragments {
    summaries: Attribute<Summary>,
    placement: RefCell<Placement>,
    drafts: RefCell<FxHashMap<NodeId, Draft>>,
    agenda: RefCell<Agenda>,
    resolved: RefCell<Resolved>,
    run: RefCell<Run>,
    /// For the actions that run aside. It is kept because its hints are as many as the names.
    spare_run: RefCell<Run>,
    /// For each variable, its number in the summary that is being made, if it has one.
    positions: RefCell<Vec<u32>>,
    beyond: Cell<Beyond>,
    /// A scope with no names, and none around it.
    void: Cell<Option<Scope>>,
    nodes: Cell<usize>,
    actions: Cell<usize>,
}

impl Fragments {
    /// How many nodes have been given a summary.
    pub fn count(&self) -> usize {
        self.actions.get()
    }

    /// Says how many nodes the tree has.
    pub fn expect(&self, nodes: usize) {
        self.nodes.set(nodes);
    }
}

impl Fork for Fragments {
    fn fork(&self) -> Self {
        Fragments {
            summaries: self.summaries.fork(),
            nodes: self.nodes.clone(),
            ..Fragments::default()
        }
    }

    fn disturbs(&self, other: &Self) -> bool {
        self.summaries.disturbs(&other.summaries)
    }

    fn join(&self, fork: Self, moved: Option<Moved>) {
        self.summaries.join(fork.summaries, moved);
        self.actions.set(self.actions.get() + fork.actions.get());
    }
}

impl<W> Fork for crate::inference::Inference<W> {
    fn fork(&self) -> Self {
        Self::default()
    }
}
