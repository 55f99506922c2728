//! Espresso and two subsets of Java. Every rule is in `specs/`; this crate only parses.

mod dialects;

pub use crate::dialects::{espresso, java, subset};
