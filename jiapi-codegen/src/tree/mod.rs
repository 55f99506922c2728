//! What is generated from a syntax alone: the trait for trees, the ready tree, and walks over any.

mod arena;
mod notation;
mod syntax;

pub use self::syntax::{is_borrowed, is_node_list};
