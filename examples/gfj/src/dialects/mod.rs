//! A dialect is a generated checker and a few choices of syntax. Each checker has a `Tree` type of
//! its own, so each dialect takes in `front` as a module, to build that tree.

#![allow(clippy::duplicate_mod, reason = "`front` is compiled once for each dialect")]

pub mod annotated;
pub mod by_syntax;
pub mod inferred;
pub mod wildcards;

use jiapi_runtime::{NodeId, NodeList};

/// The type after a wildcard's `extends`, and the type after its `super`.
type Bounds = [Option<NodeId>; 2];

/// The nodes that a dialect adds to the syntax. `View` is that of its tree.
struct Dialect<View> {
    /// Makes the type of a parameter or a result that has none written.
    omitted: Option<fn() -> View>,
    /// Makes a type argument `?`.
    wildcard: Option<fn(Bounds) -> View>,
    /// Makes `a ?: b ?: …`.
    conditional: Option<fn(NodeList) -> View>,
}
