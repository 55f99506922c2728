//! The containers that the tables of a check are made of.

pub(crate) mod index;
pub(crate) mod shared;
pub(crate) mod stable;
