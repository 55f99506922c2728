//! What a check has done again, and why.

use std::borrow::Cow;
use std::fmt;

use crate::{Map, Span};

/// What one check of an [`Incremental`](crate::Incremental) has run, with any cancelled ones before it. It
/// shows as a line for each reason.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Why the part outside all units has run, if it has.
    pub outside: Option<Cow<'static, str>>,
    /// The units that have run.
    pub checked: Vec<Recheck>,
    /// How many units have kept their results.
    pub reused: usize,
}

/// A unit that has run: a round of a `parallel forall`, or a deferred item.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recheck {
    /// Its node, unless it is a round for another value.
    pub span: Option<Span>,
    /// The line of its `parallel forall` or `defer`, as `FILE:LINE`.
    pub rule: &'static str,
    /// Why it could not keep its results.
    pub reason: Cow<'static, str>,
}

impl fmt::Display for Work {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(reason) = &self.outside {
            writeln!(f, "checked what is outside the units: {reason}")?;
        }
        let mut counts = Map::new();
        for Recheck { rule, reason, .. } in &self.checked {
            counts.insert((rule, reason), counts.get(&(rule, reason)).unwrap_or(&0) + 1);
        }
        for ((rule, reason), count) in counts.iter() {
            writeln!(f, "checked {count} of {rule}: {reason}")?;
        }
        write!(f, "reused {}", self.reused)
    }
}

pub(super) type Reason = Cow<'static, str>;

// Why a unit runs.
pub(super) const NEW: &str = "new";
pub(super) const EDITED: &str = "a node that it read was edited";
pub(super) const SURROUNDINGS: &str = "its contexts or variables have changed";
pub(super) const INTRUDED: &str = "something before it has come to use its nodes";
pub(super) const EARLIER_ERROR: &str = "it met an `Error`, and the messages before it have changed";
pub(super) const OTHER_ITEMS: &str = "it needs its items in another order";
pub(super) const PROBED: &str = "a tool asked for its names";

// Why a unit runs whenever the root does.
pub(super) const DECLARES: &str = "it declares or extends in a scope that it did not make";
pub(super) const MAKES_SCOPE: &str = "it makes a `scope for`";
pub(super) const OPEN_TYPE: &str = "it shares a type that is not fully inferred";
pub(super) const LEAVES_WAITING: &str = "it leaves a `when` waiting";
pub(super) const SHARES_ITEM: &str = "it shares an item that a unit has deferred";
pub(super) const IN_ATTEMPT: &str =
    "it is the first to need an item, in a block that may be undone";
pub(crate) const ON_CYCLE: &str = "it is on a cycle of items";
pub(super) const ADDS_TO_POOL: &str = "it adds to a pool for a `gather` around it";
pub(super) const IN_INSTANCE: &str = "it enters an `instance`";
pub(super) const NAMES_VARIABLE: &str = "it shows a type variable outside a message";

// Why the root runs.
pub(super) const FIRST: &str = "this is the first check";
pub(super) const ROOT_EDITED: &str = "a node that it or several units read was edited";
pub(super) const UNFINISHED: &str = "the last check was cancelled";
pub(super) const SWEPT: &str = "the memory of earlier edits is being freed";
pub(super) const JOINED: &str = "the top nodes of the files have changed";
pub(super) const SPOILED: &str = "the checker was changed after the last check, or has panicked";
pub(super) const UNBLOCKED: &str = "the last check could keep nothing";
pub(super) const INDEXED: &str = "a tool asked for names";
pub(super) const ROOT_READS: &str = "it reads much of an edited unit";
pub(super) const NEEDS_ITEM: &str = "an edited unit was the first to need a deferred item";
pub(super) const LATER_NAMES: &str = "names are declared after an edited unit";
pub(super) const LATER_WRITE: &str = "an edited unit uses a result that is set after it";
pub(super) const SHARED_SCOPE: &str = "an edited unit shares a `scope for` with another";
pub(super) const LATER_READ: &str = "a result of an edited unit has changed, and others use it";
pub(super) const ERRORS_MATTER: &str = "it depends on whether an edited unit has errors";
pub(super) const HAS_INSTANCES: &str = "the program has instances";

// Why nothing is kept.
pub(super) const UNLIKE: &str = "a type or record is built with a set or map in two orders, or with \
    both zeros";
pub(super) const CYCLIC_SET: &str = "an inductive set has several members on a cycle";
pub(super) const TOO_DEEP: &str = "the calls nest too deeply";
pub(super) const FOREIGN: &str = "the tree has what only another spec of its family declares";
