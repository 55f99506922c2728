//! A language server for any generated checker and any parser: see [`Server`].
//!
//! `protocol` alone speaks LSP. The features are plain functions of files and offsets.

mod files;
mod language;
mod programs;
mod protocol;
mod server;

pub use self::server::Server;

/// What the `jiapi` command builds its own servers on. It changes with that command.
#[doc(hidden)]
pub mod support {
    pub use crate::files::Files;
    pub use crate::language::{
        Completion, Findings, Hover, Language, Place, Sort, Stop, Symbol, word_around,
    };
    pub use crate::programs::drift::Drift;
    pub use crate::programs::mending::finishings;
    pub use crate::programs::rename::{NO_NAME, new_error, replaced};
    pub use crate::programs::{Grouping, Program, Programs};
    pub use crate::protocol::serve;
}

/// Where this crate's sources are, for the `jiapi` command to pack them.
#[doc(hidden)]
pub const FOLDER: &str = env!("CARGO_MANIFEST_DIR");
