//! Three generated checkers, and a parser for them. Every rule is in `specs/pcf.jiapi` or
//! `specs/ml.jiapi`. Each checker has a `Tree` type of its own, so each takes in `front` as a module,
//! to build that tree.

#![allow(clippy::duplicate_mod, reason = "`front` is compiled once for each checker")]

pub mod bottom_up;
mod lexer;
pub mod ml;
pub mod top_down;

use jiapi_runtime::{NodeId, NodeList};

/// Makes the nodes that only ML has. `View` is that of its tree.
struct MlNodes<View> {
    inferred: fn() -> View,
    product_of: fn(NodeId, NodeId) -> View,
    sequence_of: fn(NodeId) -> View,
    pair: fn(NodeId, NodeId) -> View,
    items: fn(NodeList) -> View,
    cons: fn(NodeId, NodeId) -> View,
}
