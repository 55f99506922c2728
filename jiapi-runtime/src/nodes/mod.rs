//! The nodes of a tree: their numbers, what a check keeps for each, and their notation.

pub(crate) mod ahead;
pub(crate) mod arena;
pub(crate) mod attribute;
pub(crate) mod column;
pub(crate) mod held;
pub(crate) mod keys;
pub(crate) mod notation;
pub(crate) mod numbering;
pub(crate) mod slots;
pub(crate) mod types;
pub(crate) mod vetting;
mod words;
