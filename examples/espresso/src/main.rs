//! Checks Espresso programs. Every rule is in `specs/espresso.jiapi`; this crate only parses.

#[cfg(test)]
mod interpreted;
mod lexer;
mod library;
mod literals;
mod parser;

mod espresso {
    include!(concat!(env!("OUT_DIR"), "/espresso.rs"));
}

use std::process::ExitCode;

use clap::Parser;
use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId, Span};

use crate::espresso::{Checker, Tree, nodes};

/// Checks the names, types and modifiers of an Espresso program.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(flatten)]
    options: example_driver::Options,
}

struct Espresso {
    tree: Tree,
    program: NodeId,
}

impl example_driver::Program for Espresso {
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
        if errors.is_empty() { Ok(Espresso { tree, program }) } else { Err(errors) }
    }

    fn node_count(&self) -> usize {
        self.tree.node_count()
    }

    fn tree(&self) -> String {
        espresso::notation(&self.tree, self.program)
    }

    fn check(&self) -> Vec<Diagnostic> {
        let checker = Checker::new(&self.tree);
        checker.check(self.program);
        checker.diagnostics()
    }
}

fn main() -> ExitCode {
    example_driver::run::<Espresso>(&Arguments::parse().options)
}
