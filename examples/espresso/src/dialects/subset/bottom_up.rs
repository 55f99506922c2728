//! The subset's derived checker, which needs no context.

#[path = "../../front/mod.rs"]
mod front;

pub(super) mod checker {
    include!(concat!(env!("OUT_DIR"), "/java_subset_bottom_up.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View};

const DIALECT: super::Dialect<View<Tree>> = super::dialect();
