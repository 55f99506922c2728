//! Where and how often a node is checked: blocks that are undone, items that are checked on demand,
//! and instances.
//!
//! Each table logs its changes on a [`trail`] while a block that may be undone is open. A deferred
//! item stands outside the blocks around its asker, so their changes are taken out for the time of its
//! check, and put back afterwards.

pub(crate) mod attempts;
pub(crate) mod deferred;
pub(crate) mod instances;
pub(crate) mod phases;
pub(crate) mod pools;
pub(crate) mod regions;
pub(crate) mod trail;

use std::cell::Cell;

use self::deferred::Deferred;
use self::trail::Step;
use crate::check::CheckState;
use crate::incremental::Watched;
use crate::messages::fault::Stop;
use crate::scopes::Scopes;

/// A checker that can run a block later, or undo one.
pub trait Control: Sized {
    /// The block of a `when` or a `defer`, with the values that it uses.
    type Waiting: Clone;

    /// The state of its check.
    fn state(&self) -> &CheckState;

    /// Its scopes.
    fn scopes(&self) -> &Scopes;

    /// Runs a block if it `is_due`, and otherwise its `else`.
    fn resume(&self, waiting: Self::Waiting, is_due: bool) -> Result<(), Stop>;

    /// Has its scopes and namespaces take the step `names`, and its other tables `step`.
    fn step(&self, step: Step, names: Step);

    /// Its deferred items, if it has a `defer`.
    fn deferred(&self) -> Option<&Deferred<Self::Waiting>> {
        None
    }

    /// The level of generalization, if it has type variables.
    fn level(&self) -> Option<&Cell<u32>> {
        None
    }

    /// Itself, if its check is incremental.
    #[inline(always)]
    fn watched(&self) -> Option<&dyn Watched> {
        None
    }
}
