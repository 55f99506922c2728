//! From text to printed types, for the checker whose module this is: its `checker` gives the tree's
//! types, and its `ML` the further nodes, if it has them.

mod parser;

use std::io::{self, Write};

use jiapi_report::Sources;
use jiapi_runtime::{Diagnostic, NodeId};

use self::checker::{Checker, Tree};
pub use self::parser::parse_term;
use super::{ML, checker};

/// The terms of some files. Each has a tree of its own, since each gets a verdict of its own.
pub struct Program {
    terms: Vec<(Tree, NodeId)>,
}

impl Program {
    /// Prints a line about each term that `check` finds well typed, and gives all messages.
    pub(super) fn print_each(
        &self,
        threads: usize,
        check: impl Fn(&Checker, NodeId) -> Option<String>,
    ) -> Vec<Diagnostic> {
        let (mut out, mut diagnostics) = (io::BufWriter::new(io::stdout()), Vec::new());
        for (tree, root) in &self.terms {
            let checker = Checker::new(tree).with_threads(threads);
            if let Some(line) = check(&checker, *root).filter(|_| !checker.has_errors()) {
                // The exit code still counts when the reader has gone, as under `| head`.
                let _ = writeln!(out, "{line}");
            }
            diagnostics.extend(checker.diagnostics());
        }
        diagnostics
    }
}

impl example_driver::Program for Program {
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        let (mut terms, mut errors) = (Vec::new(), Vec::new());
        for file in 0..files {
            match parser::parse_file(sources.text(file), file) {
                Ok(more) => terms.extend(more),
                Err(error) => errors.push(*error),
            }
        }
        if errors.is_empty() { Ok(Program { terms }) } else { Err(errors) }
    }

    fn node_count(&self) -> usize {
        self.terms.iter().map(|(tree, _)| tree.node_count()).sum()
    }

    fn tree(&self) -> String {
        self.terms.iter().map(|(tree, root)| checker::notation(tree, *root)).collect()
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        self.print_each(threads, |checker, root| checker.check(root).map(|ty| checker.show(ty)))
    }
}
