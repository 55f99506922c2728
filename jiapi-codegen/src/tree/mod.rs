//! What is generated from a syntax alone: the trait for trees, the ready tree, its parser, and walks over any tree.

mod ahead;
mod appending;
mod arena;
mod live;
mod notation;
mod parser;
mod syntax;
mod union;
mod visitor;

pub use self::syntax::is_node_list;
pub use self::union::unite;
