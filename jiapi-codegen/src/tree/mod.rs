//! What is generated from a syntax alone: the trait for trees, the ready tree, and walks over any.

mod ahead;
mod appending;
mod arena;
mod notation;
mod syntax;
mod union;
mod visitor;

pub use self::syntax::is_node_list;
pub use self::union::{element, unite};
