//! From text to the tree that all dialects share.

mod escapes;
pub(crate) mod files;
mod keywords;
mod lexer;
mod library;
mod literals;
pub(crate) mod parser;
mod scanner;

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};

use self::files::Contents;
use crate::classes::{Tree, nodes};
use crate::dialects::Dialect;

/// The tree of a program and its library.
pub struct Parsed {
    pub tree: Tree,
    pub program: NodeId,
}

impl Parsed {
    /// Parses the first `files` of `sources`, and adds the library to them.
    pub(crate) fn of(
        sources: &mut Sources,
        files: u32,
        dialect: &'static Dialect,
        threads: usize,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut tree = files::tree_for(sources, 0..files);
        let (root, library) = library::parse(sources, dialect, &mut tree);
        let Contents { imports, classes, errors } =
            files::parse(sources, files, dialect, threads, &mut tree);
        let (imports, classes) = (tree.list(imports), tree.list(classes));
        let program = tree.add(Span::default(), nodes::Program { root, library, imports, classes });
        if errors.is_empty() { Ok(Parsed { tree, program }) } else { Err(errors) }
    }
}
