//! Generic Featherweight Java with all its annotations, whose rules are in `specs/gfj.jiapi`.

#[path = "../front/mod.rs"]
mod front;

mod checker {
    include!(concat!(env!("OUT_DIR"), "/gfj.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View};
use super::Dialect;

const DIALECT: Dialect<View<Tree>> = Dialect { omitted: None, wildcard: None, conditional: None };
