//! Generic Featherweight Java with global inference, whose rules are in
//! `specs/gfj-inference.jiapi`.

#[path = "../front/mod.rs"]
mod front;

mod checker {
    include!(concat!(env!("OUT_DIR"), "/gfj_inference.rs"));
}

pub use self::front::Program;

use self::checker::{Tree, View};
use super::Dialect;

const DIALECT: Dialect<View<Tree>> =
    Dialect { omitted: Some(|| View::Omitted), wildcard: None, conditional: None };
