//! Checking a program again after an edit. `docs/architecture.md` has the design.
//!
//! The units are the rounds of a `parallel forall` and the deferred items; all else is the root. While
//! a unit runs, the [`journal`] logs what it reads of the others, and what it writes for them. After an
//! edit, a unit can run [`alone`] in the state that the last check has left. Where that would not be
//! exact, the root runs again, and each unit whose log still holds is [replayed](replay).

mod ahead;
mod alone;
mod cells;
mod digest;
mod files;
mod flat;
pub(crate) mod hooks;
mod indexing;
mod journal;
mod matching;
pub(crate) mod program;
mod questions;
pub(crate) mod reasons;
mod replay;
mod rules;
mod store;
mod units;

pub use self::ahead::Ahead;
pub use self::cells::Cells;
pub use self::digest::Digest;
pub use self::files::Parts;
pub use self::flat::Flat;
pub use self::journal::Journal;
pub use self::questions::Ask;
pub use self::rules::{Live, Rules, Takes, Watched};
pub use self::store::{LiveName, Store};
pub(crate) use self::units::Asker;
