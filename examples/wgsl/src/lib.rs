//! Checks shaders in WGSL, the language of WebGPU, for the errors that creating a shader module would
//! give. Every rule is in `specs/wgsl.jiapi` and its parts; this crate only parses.
//!
//! A build script checks a crate's shaders with [`build`]. Anything else calls [`check`]:
//!
//! ```
//! let messages = wgsl::check("const half = 1u / 2.0;");
//! assert_eq!(messages[0].message, "the operator `/` cannot take (u32, AbstractFloat)");
//! ```

mod files;
mod lexer;
mod parser;

#[doc(hidden)]
pub mod checker {
    include!(concat!(env!("OUT_DIR"), "/wgsl.rs"));
}

use jiapi_runtime::NodeId;
pub use jiapi_runtime::{Diagnostic, Fix, Label, Severity, Span};

pub use crate::files::build;

/// The errors and warnings of a shader, in the order of its text. It is valid unless one of them
/// [is an error](Diagnostic::is_error). Their spans are bytes of `text`.
#[must_use]
pub fn check(text: &str) -> Vec<Diagnostic> {
    Shader::parse(text, 0).map_or_else(|errors| errors, |shader| shader.check())
}

/// A shader that has been parsed. It serves the command and Jiapi's tests.
#[doc(hidden)]
pub struct Shader {
    pub tree: checker::Tree,
    pub root: NodeId,
}

impl Shader {
    pub fn parse(text: &str, file: u32) -> Result<Self, Vec<Diagnostic>> {
        parser::parse(text, file).map(|(tree, root)| Shader { tree, root })
    }

    /// Parses a shader as a file of a `program`.
    pub fn set_in(
        program: &mut checker::Incremental,
        text: &str,
        file: u32,
    ) -> Result<(), Vec<Diagnostic>> {
        Self::parse(text, file).map(|Shader { tree, root }| program.set(file, &tree, root))
    }

    pub fn check(&self) -> Vec<Diagnostic> {
        let checker = checker::Checker::new(&self.tree);
        checker.check(self.root);
        checker.diagnostics()
    }

    /// The tree, in the notation of a spec's tests.
    pub fn notation(&self) -> String {
        checker::notation(&self.tree, self.root)
    }
}

#[cfg(feature = "command")]
impl example_driver::Program for Shader {
    const IS_ONE_FILE: bool = true;

    fn read(
        sources: &mut jiapi_report::Sources,
        path: &std::path::Path,
    ) -> std::io::Result<Option<Diagnostic>> {
        files::read(sources, path)
    }

    fn parse(sources: &mut jiapi_report::Sources, _files: u32) -> Result<Self, Vec<Diagnostic>> {
        Shader::parse(sources.text(0), 0)
    }

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    fn tree(&self) -> String {
        self.notation()
    }

    fn check(&self, _threads: usize) -> Vec<Diagnostic> {
        Shader::check(self)
    }
}
