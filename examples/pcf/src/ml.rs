//! ML, whose types are inferred.

#[path = "front/mod.rs"]
mod front;

pub mod checker {
    include!(concat!(env!("OUT_DIR"), "/ml.rs"));
}

pub use self::front::{Program, parse_term};

use self::checker::{Tree, View, nodes};
use crate::MlNodes;

const ML: Option<MlNodes<View<Tree>>> = Some(MlNodes {
    inferred: || View::Inferred,
    product_of: |left, right| nodes::ProductOf { left, right }.into(),
    sequence_of: |element| nodes::SequenceOf { element }.into(),
    pair: |left, right| nodes::Pair { left, right }.into(),
    items: |items| nodes::Items { items }.into(),
    cons: |head, tail| nodes::Cons { head, tail }.into(),
});
