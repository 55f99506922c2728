//! What generated code provides for an incremental check.

use std::any::Any;
use std::hash::Hash;

use super::ahead::Ahead;
use super::cells::Cells;
use super::digest::Digest;
use super::files::Parts;
use super::flat::Flat;
use super::journal::Journal;
use super::questions::Ask;
use super::store::Store;
use crate::check::CheckState;
use crate::interning::names::Names;
use crate::messages::fault::Stop;
use crate::scopes::Scopes;
use crate::scopes::graph::Owner;
use crate::values::fingerprint::Fingerprint;
use crate::{NodeId, Type};

/// A checker, as its journal sees it. Attributes and namespaces go by their numbers in the spec.
pub trait Watched {
    /// Only a checker of a [`Live`] tree is asked for it.
    fn journal(&self) -> &Journal;

    /// The state of its check.
    fn check_state(&self) -> &CheckState;

    /// Its scopes.
    fn all_scopes(&self) -> &Scopes;

    /// The attributes that a node can have.
    fn attributes_of(&self, node: NodeId) -> &'static [u32];

    /// The values of an attribute.
    fn attribute(&self, attribute: u32) -> &dyn Cells;

    /// The fingerprint of a node's attribute, or 0.
    fn attribute_print(&self, attribute: u32, node: NodeId) -> u64;

    /// The fingerprint of what a namespace answers, in the current scope or among the names of an owner.
    fn answer_print(&self, namespace: u32, ask: Ask, owner: Option<Owner>) -> u64;

    /// Has each namespace add itself to a digest.
    fn digest(&self, digest: &mut Digest);

    /// Its tree, if that is live.
    fn ahead(&self) -> Option<&dyn Ahead>;

    /// What the spec calls its attributes, and its namespaces.
    fn table_names(&self) -> [&'static [&'static str]; 2];

    /// Reads each name that a node has as a field.
    fn read_names(&self, node: NodeId);

    /// Forgets the answers of relations and inductive sets that may have read a node.
    fn forget_answers(&self) {}

    /// The fingerprint of a type.
    fn type_print(&self, ty: Type) -> u64 {
        Fingerprint::of(&ty)
    }

    /// How many blocks wait for a type, unless one that has waited is running.
    fn waiting(&self) -> Option<usize> {
        Some(0)
    }

    /// The level of generalization, if it has type variables.
    fn depth_of_generalization(&self) -> Option<&std::cell::Cell<u32>> {
        None
    }

    /// Checks a deferred item.
    fn check_item(&self, _item: NodeId) {}

    /// Runs a round of the loop with a number, which was begun with these `values`.
    fn run_round(&self, _number: u32, _values: &dyn Any, _index: usize) -> Result<(), Stop> {
        Ok(())
    }
}

/// A tree whose nodes can change in place.
pub trait Live: Default + Takes<Self, Node = NodeId> {
    /// The parts that are the same for every spec.
    fn store(&self) -> &Store;

    /// The same, to be changed.
    fn store_mut(&mut self) -> &mut Store;

    /// What the spec calls a node's kind.
    fn kind_name(&self, node: NodeId) -> &'static str;

    /// Gives `node` the fields of `other`, which is of its kind.
    fn redirect(&mut self, node: NodeId, other: NodeId);
}

/// A live tree that can copy the nodes of a tree `S`.
pub trait Takes<S> {
    /// What stands for a node of `S`.
    type Node: Copy + Eq + Hash;

    /// Tells `flat` of a node and its fields.
    fn describe<'t>(tree: &'t S, node: Self::Node, flat: &mut Flat<'t, Self::Node>);

    /// Adds a copy of a node, which has these `parts` for its own.
    fn put(&mut self, tree: &S, node: Self::Node, parts: &mut Parts) -> NodeId;

    /// If `tree` is a ready tree of one file, appends it all, and gives the copies of `nodes`.
    fn take_all(&mut self, tree: &S, nodes: &[Self::Node]) -> Option<Vec<NodeId>>;
}

/// The checker of one spec.
pub trait Rules: 'static {
    /// Its tree.
    type Tree: Live;
    /// The value that the spec's Rust sees as `host`.
    type Host;
    /// A checker of a tree.
    type Checker<'t>: Watched;
    /// A checker between checks, which borrows nothing.
    type Parked;

    /// Why no result can be kept, if the spec alone shows that.
    const OBSTACLE: Option<&'static str>;
    /// How many namespaces the spec has.
    const NAMESPACES: usize;

    /// A checker that has found nothing.
    fn start(tree: &Self::Tree, host: Self::Host) -> Self::Checker<'_>;

    /// A checker that has the handles, types and attributes of an `old` one, and nothing else.
    fn restart(old: Self::Checker<'_>) -> Self::Checker<'_>;

    /// Takes a checker off its tree.
    fn park(checker: Self::Checker<'_>) -> Self::Parked;

    /// Puts it back.
    fn lend(parked: Self::Parked, tree: &Self::Tree) -> Self::Checker<'_>;

    /// Ends a checker.
    fn into_host(parked: Self::Parked) -> Self::Host;

    /// Its names.
    fn names(parked: &mut Self::Parked) -> &mut Names<'static>;

    /// How many types, records and type variables it keeps.
    fn weight(checker: &Self::Checker<'_>) -> usize;

    /// Whether a node is or holds what only another spec of its family declares.
    #[inline]
    fn is_foreign(_tree: &Self::Tree, _node: NodeId) -> bool {
        false
    }

    /// Whether no node of a tree is. That is far quicker than to ask of each.
    #[inline]
    fn has_nothing_foreign(_tree: &Self::Tree) -> bool {
        true
    }

    /// `Checker::check`.
    fn check(checker: &Self::Checker<'_>, root: NodeId);

    /// `Checker::diagnostics`.
    fn diagnostics(checker: &Self::Checker<'_>) -> Vec<crate::Diagnostic>;

    /// `Checker::type_of`.
    fn type_of(checker: &Self::Checker<'_>, node: NodeId) -> Option<Type>;

    /// `Checker::show`.
    fn show(checker: &Self::Checker<'_>, ty: Type) -> String;

    /// `Checker::text`.
    fn text<'c>(checker: &'c Self::Checker<'_>, name: crate::Name) -> &'c str;
}
