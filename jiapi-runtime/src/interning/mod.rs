//! One copy of each type, record and name, so that a handle can stand for it.

mod forks;
pub(crate) mod interner;
pub(crate) mod names;
mod pages;
pub(crate) mod registry;
mod sieve;
mod texts;
mod translation;
