//! Chooses the dialect that a program's syntax calls for: only wildcards and `?:` have a `?`.

use example_driver::Output;
use jiapi_report::Sources;
use jiapi_runtime::Diagnostic;
use logos::Logos;

use super::{inferred, wildcards};
use crate::lexer::Token;

pub enum Program {
    Inferred(inferred::Program),
    Wildcards(wildcards::Program),
}

impl example_driver::Program for Program {
    const PRINTS_JAVA: bool = true;

    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>> {
        let asks = |text: &str| {
            text.contains('?') && Token::lexer(text).any(|token| token == Ok(Token::Question))
        };
        if (0..files).any(|file| asks(sources.text(file))) {
            wildcards::Program::parse(sources, files).map(Self::Wildcards)
        } else {
            inferred::Program::parse(sources, files).map(Self::Inferred)
        }
    }

    fn node_count(&self) -> usize {
        match self {
            Self::Inferred(program) => program.node_count(),
            Self::Wildcards(program) => program.node_count(),
        }
    }

    fn tree(&self) -> String {
        match self {
            Self::Inferred(program) => program.tree(),
            Self::Wildcards(program) => program.tree(),
        }
    }

    fn check(&self, threads: usize) -> Vec<Diagnostic> {
        self.check_and_print(threads, Output::Summary).0
    }

    fn check_and_print(&self, threads: usize, output: Output) -> (Vec<Diagnostic>, String) {
        match self {
            Self::Inferred(program) => program.check_and_print(threads, output),
            Self::Wildcards(program) => program.check_and_print(threads, output),
        }
    }
}
