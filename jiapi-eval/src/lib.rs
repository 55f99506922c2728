//! Interprets a spec's IR, on the same runtime as generated code.
//!
//! A [`Machine`] holds one check. A tool builds values on it, calls the spec's functions and reads
//! the results. It can watch the work as an [`Observer`], and give laws their meaning as a [`Model`].
//!
//! This crate serves `jiapi-workbench`, and its items change with that.

mod machine;

pub use machine::{Built, Env, Exit, Flow, Frame, Machine, Model, Node, Observer, Value};
