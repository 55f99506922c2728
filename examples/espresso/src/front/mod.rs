//! From text to a tree, for the dialect whose module this is: its `checker` gives the tree's types,
//! and its `DIALECT` the library and the choices of syntax.

mod escapes;
mod height;
mod lexer;
mod library;
mod literals;
mod parser;

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};

use self::checker::{Checker, Tree, nodes};
use super::{DIALECT, checker};

pub struct Program {
    pub tree: Tree,
    pub program: NodeId,
}

impl example_driver::Program for Program {
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        let mut tree = Tree::new();
        let (root, library) = library::parse(sources, &mut tree);
        let (mut imports, mut classes, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for file in 0..files {
            match parser::parse(sources.text(file), file, &mut tree) {
                Ok(unit) => {
                    imports.extend(unit.imports);
                    classes.extend(unit.classes);
                }
                Err(error) => errors.push(*error),
            }
        }
        let (imports, classes) = (tree.list(imports), tree.list(classes));
        let program = tree.add(Span::default(), nodes::Program { root, library, imports, classes });
        errors.extend(DIALECT.max_height.and_then(|most| height::excess(&tree, most)));
        if errors.is_empty() { Ok(Program { tree, program }) } else { Err(errors) }
    }

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    fn tree(&self) -> String {
        checker::notation(&self.tree, self.program)
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        let checker = Checker::new(&self.tree).with_threads(threads);
        checker.check(self.program);
        checker.diagnostics()
    }
}
