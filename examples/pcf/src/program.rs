//! From files to the printed types of their terms.

use std::io::{self, Write};
use std::marker::PhantomData;

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId};

use crate::checkers::Rules;
use crate::parser;
use crate::terms::{Tree, notation};

/// The terms of some files. Each has a tree of its own, since each gets a verdict of its own.
pub struct Program<R> {
    terms: Vec<(Tree, NodeId)>,
    rules: PhantomData<R>,
}

impl<R: Rules> example_driver::Program for Program<R> {
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        let (mut terms, mut errors) = (Vec::new(), Vec::new());
        for file in 0..files {
            match parser::parse_file(sources.text(file), file, R::DIALECT) {
                Ok(more) => terms.extend(more),
                Err(error) => errors.push(*error),
            }
        }
        if errors.is_empty() { Ok(Program { terms, rules: PhantomData }) } else { Err(errors) }
    }

    fn node_count(&self) -> usize {
        self.terms.iter().map(|(tree, _)| tree.node_count()).sum()
    }

    fn tree(&self) -> String {
        self.terms.iter().map(|(tree, root)| notation(tree, *root)).collect()
    }

    /// Prints a line about each term that is well typed.
    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        let (mut out, mut all) = (io::BufWriter::new(io::stdout()), Vec::new());
        for (tree, root) in &self.terms {
            let (line, diagnostics) = R::check(tree, *root, threads);
            if let Some(line) = line.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)) {
                // The exit code still counts when the reader has gone, as under `| head`.
                let _ = writeln!(out, "{line}");
            }
            all.extend(diagnostics);
        }
        all
    }
}
