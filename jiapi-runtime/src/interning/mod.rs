//! One copy of each type, record and name, so that a handle can stand for it.

pub(crate) mod interner;
pub(crate) mod names;
mod store;
mod texts;
