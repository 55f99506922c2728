//! Reads source files, and prints diagnostics about them for a person or for a tool. It also holds
//! a compiler's messages against the [marks](MarkedProgram) in test programs.
//!
//! ```
//! use jiapi_report::{Format, Sources};
//! use jiapi_runtime::{Diagnostic, Span};
//!
//! let mut sources = Sources::default();
//! let file = sources.add("sum.txt", "1 + true");
//! let error = Diagnostic::error("Mismatch", Span::new(file, 4..8), "expected int");
//! assert_eq!(sources.render(&error, Format::Short), "sum.txt:1:5: error[Mismatch]: expected int\n");
//! ```

#![warn(missing_docs)]

mod encoding;
mod excerpt;
mod format;
mod marks;
mod sources;

pub use format::Format;
pub use jiapi_runtime::support::describe_character;
pub use marks::{MarkedProgram, assert_marked};
pub use sources::Sources;

/// Where this crate's sources are, for the `jiapi` command to pack them.
#[doc(hidden)]
pub const FOLDER: &str = env!("CARGO_MANIFEST_DIR");
