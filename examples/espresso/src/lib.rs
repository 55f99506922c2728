//! Espresso and two subsets of Java. Every rule is in `specs/`; this crate only parses.

mod dialects;
mod editing;
mod front;
mod open;
mod program;

/// The tree, and the checkers `espresso`, `java`, `java_subset` and `java_subset_bottom_up`.
pub mod classes {
    include!(concat!(env!("OUT_DIR"), "/classes.rs"));
}

pub use crate::editing::{Editable, serve};
pub use crate::front::Parsed;
pub use crate::open::Open;
pub use crate::program::{BottomUp, Espresso, Java, Program, Rules, TopDown};
