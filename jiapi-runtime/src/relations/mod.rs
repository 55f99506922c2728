//! Answers to relations: tables for the types without fields, and a cache for recursive ones.

pub(crate) mod lattice;
pub(crate) mod recursive;
pub(crate) mod tables;
