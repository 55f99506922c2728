//! The subset's ordinary checker.

#[path = "../../front/mod.rs"]
mod front;
#[cfg(test)]
#[path = "../interpreted.rs"]
mod interpreted;

pub(super) mod checker {
    include!(concat!(env!("OUT_DIR"), "/java_subset.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View};

#[cfg(test)]
const NAME: &str = "java-subset";

const DIALECT: super::Dialect<View<Tree>> = super::dialect(None);
