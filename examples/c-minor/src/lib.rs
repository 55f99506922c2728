//! Checks C Minor programs. Every rule is in `specs/c-minor.jiapi`; this crate only parses.

mod lexer;
mod parser;

mod c_minor {
    include!(concat!(env!("OUT_DIR"), "/c_minor.rs"));
}

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};

use crate::c_minor::{Checker, Tree, nodes};

/// A parsed program.
pub struct Program {
    tree: Tree,
    program: NodeId,
}

impl example_driver::Program for Program {
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        let (mut tree, mut body, mut errors) = (Tree::new(), Vec::new(), Vec::new());
        for file in 0..files {
            match parser::parse(sources.text(file), file, &mut tree) {
                Ok(statements) => body.extend(statements),
                Err(error) => errors.push(*error),
            }
        }
        let body = tree.list(body);
        let program = tree.add(Span::default(), nodes::Program { body });
        if errors.is_empty() { Ok(Program { tree, program }) } else { Err(errors) }
    }

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    fn tree(&self) -> String {
        c_minor::notation(&self.tree, self.program)
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        let checker = Checker::new(&self.tree).with_threads(threads);
        checker.check(self.program);
        checker.diagnostics()
    }
}
