//! Generic Featherweight Java with wildcards and `?:`, whose rules are in
//! `specs/gfj-wildcards.jiapi`.

#[path = "../front/mod.rs"]
mod front;

mod checker {
    include!(concat!(env!("OUT_DIR"), "/gfj_wildcards.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View, nodes};
use super::Dialect;

const DIALECT: Dialect<View<Tree>> = Dialect {
    omitted: None,
    wildcard: Some(|[upper, lower]| nodes::Wildcard { upper, lower }.into()),
    conditional: Some(|branches| nodes::Elvis { branches }.into()),
};
