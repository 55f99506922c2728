//! From text to the tree that all dialects share.

mod escapes;
mod lexer;
mod library;
mod literals;
mod parser;

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};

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
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut tree = Tree::new();
        let (root, library) = library::parse(sources, dialect, &mut tree);
        let (mut imports, mut classes, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for file in 0..files {
            match parser::parse(sources.text(file), file, dialect, &mut tree) {
                Ok(unit) => {
                    imports.extend(unit.imports);
                    classes.extend(unit.classes);
                }
                Err(error) => errors.push(*error),
            }
        }
        let (imports, classes) = (tree.list(imports), tree.list(classes));
        let program = tree.add(Span::default(), nodes::Program { root, library, imports, classes });
        if errors.is_empty() { Ok(Parsed { tree, program }) } else { Err(errors) }
    }
}
