//! Rust names for the names of a spec.

mod data;
mod literals;
mod members;
mod namer;

pub use self::data::{DataNames, ShapeNames};
pub use self::literals::Literals;
pub use self::members::MemberNames;
pub use self::namer::{Case, Namer, is_keyword};
