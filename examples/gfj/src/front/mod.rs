//! From text to a tree and back, for the dialect whose module this is: its `checker` gives the
//! tree's types, and its `DIALECT` the choices of syntax.

mod parser;
mod printer;

use example_driver::Output;
use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};

use self::checker::{Checker, Tree, nodes};
use self::printer::Printer;
use super::{DIALECT, checker};

pub struct Program {
    tree: Tree,
    program: NodeId,
}

impl example_driver::Program for Program {
    const PRINTS_JAVA: bool = true;

    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        let (mut tree, mut classes, mut errors) = (Tree::new(), Vec::new(), Vec::new());
        for file in 0..files {
            match parser::parse(sources.text(file), file, &mut tree) {
                Ok(declared) => classes.extend(declared),
                Err(error) => errors.push(*error),
            }
        }
        let classes = tree.list(classes);
        let program = tree.add(Span::default(), nodes::Program { classes });
        if errors.is_empty() { Ok(Program { tree, program }) } else { Err(errors) }
    }

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    fn tree(&self) -> String {
        checker::notation(&self.tree, self.program)
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        self.check_and_print(threads, Output::Summary).0
    }

    fn check_and_print(&self, _threads: usize, output: Output) -> (Vec<Diagnostic>, String) {
        let checker = Checker::new(&self.tree);
        checker.check(self.program);
        let printer = Printer { tree: &self.tree, checker: &checker };
        let text = match output {
            _ if checker.has_errors() => String::new(),
            Output::Summary => printer.signatures(self.program),
            Output::Java => printer.java(self.program),
        };
        (checker.diagnostics(), text)
    }
}
