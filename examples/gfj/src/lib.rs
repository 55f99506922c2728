//! Generic Featherweight Java, with inference and with wildcards. Every rule is in `specs/`; this
//! crate only parses and prints.

mod dialects;
mod lexer;

pub use crate::dialects::{annotated, by_syntax, inferred, wildcards};
