//! The subset's derived checker, which needs no context.

#[path = "../../front/mod.rs"]
mod front;

pub(super) mod checker {
    include!(concat!(env!("OUT_DIR"), "/java_subset_bottom_up.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View};

/// Each node keeps a copy of the checks that wait under it, and 2,000 levels take half a gigabyte.
const DIALECT: super::Dialect<View<Tree>> = super::dialect(Some(2_000));
