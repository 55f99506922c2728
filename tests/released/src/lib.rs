//! The Rust program of each release, and the guard that keeps its files as they were. Neither
//! rustfmt nor a lint may ask for a change in them.

#![cfg(test)]

mod guard;

#[rustfmt::skip]
#[allow(warnings, clippy::all)]
#[path = "../7f46c79/program/mod.rs"]
mod release_7f46c79;
