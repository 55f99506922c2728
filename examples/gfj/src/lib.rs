//! Generic Featherweight Java, with inference and with wildcards. Every rule is in `specs/`; this
//! crate only parses and prints.

mod dialects;
mod lexer;
mod parser;
mod printer;
mod program;

/// The tree, and a checker for each dialect.
mod classes {
    include!(concat!(env!("OUT_DIR"), "/classes.rs"));
}

pub use crate::dialects::{Annotated, BySyntax, Inferred, Wildcards};
pub use crate::program::Program;
