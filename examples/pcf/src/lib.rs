//! Three generated checkers, with one tree and one parser. Every rule is in `specs/pcf.jiapi` or
//! `specs/ml.jiapi`.

mod checkers;
mod lexer;
mod parser;
mod program;

/// The tree, and the checkers `pcf`, `pcf_bottom_up` and `ml`.
pub mod terms {
    include!(concat!(env!("OUT_DIR"), "/terms.rs"));
}

pub use crate::checkers::{BottomUp, Ml, Open, TopDown, describe};
pub use crate::parser::{Dialect, parse_term};
pub use crate::program::Program;
