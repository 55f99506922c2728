//! The runtime against naive models, on seeded random operations. Both back ends share the runtime,
//! so their agreement cannot catch its bugs. The models follow `docs/language.md`, and cache nothing.
//!
//! `JIAPI_SEEDS=0..100000 cargo test -p models` chooses the seeds.

#![cfg(test)]

mod adapter;
mod attributes;
mod collections;
mod interner;
mod numbering;
mod relations;
mod scopes;
mod seeds;
mod sets;
