//! From text to a tree and back.

use std::marker::PhantomData;

use example_driver::Output;
use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};

use crate::classes::{Tree, nodes, notation};
use crate::dialects::{Choice, Dialect};
use crate::parser;
use crate::printer::Printer;

/// A program in the dialect that `C` chooses.
pub struct Program<C> {
    tree: Tree,
    program: NodeId,
    dialect: Dialect,
    choice: PhantomData<C>,
}

impl<C: Choice> example_driver::Program for Program<C> {
    const PRINTS_JAVA: bool = true;

    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        let (mut tree, mut classes, mut errors) = (Tree::new(), Vec::new(), Vec::new());
        let dialect = C::dialect((0..files).map(|file| sources.text(file)));
        for file in 0..files {
            match parser::parse(sources.text(file), file, dialect, &mut tree) {
                Ok(declared) => classes.extend(declared),
                Err(error) => errors.push(*error),
            }
        }
        let classes = tree.list(classes);
        let program = tree.add(Span::default(), nodes::Program { classes });
        if errors.is_empty() {
            Ok(Program { tree, program, dialect, choice: PhantomData })
        } else {
            Err(errors)
        }
    }

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    fn tree(&self) -> String {
        notation(&self.tree, self.program)
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        self.check_and_print(threads, Output::Summary).0
    }

    fn check_and_print(&self, _threads: usize, output: Output) -> (Vec<Diagnostic>, String) {
        let checker = self.dialect.check(&self.tree, self.program);
        let diagnostics = checker.diagnostics();
        let printer = Printer { tree: &self.tree, checker: &*checker };
        let text = match output {
            _ if diagnostics.iter().any(Diagnostic::is_error) => String::new(),
            Output::Summary => printer.signatures(self.program),
            Output::Java => printer.java(self.program),
        };
        (diagnostics, text)
    }
}
