//! Runs LALRPOP's parser, and turns its errors into diagnostics like the checker's.

use jiapi_runtime::{Diagnostic, Span};
use lalrpop_util::{ParseError, lalrpop_mod};

use crate::ast::Stmt;

lalrpop_mod!(grammar);

pub fn parse(text: &str, file: u32) -> Result<Stmt, Box<Diagnostic>> {
    grammar::ProgramParser::new().parse(text).map_err(|error| {
        let (range, message) = match error {
            ParseError::InvalidToken { location } => {
                let found = text[location..].chars().next().unwrap_or_default();
                (location..location + found.len_utf8(), format!("unexpected character {found:?}"))
            }
            ParseError::UnrecognizedEof { location, expected } => {
                (location..location, format!("expected {}, found the end", one_of(&expected)))
            }
            ParseError::UnrecognizedToken { token: (start, found, end), expected } => {
                (start..end, format!("expected {}, found `{found}`", one_of(&expected)))
            }
            ParseError::ExtraToken { token: (start, found, end) } => {
                (start..end, format!("unexpected `{found}`"))
            }
            ParseError::User { error: range } => (range, "this number is too large".into()),
        };
        Box::new(Diagnostic::error("Syntax", Span::new(file, range), message))
    })
}

/// LALRPOP puts each terminal in quotes. Those with a space are descriptions, such as "a name".
fn one_of(terminals: &[String]) -> String {
    let describe =
        |terminal: &String| terminal.replace('"', if terminal.contains(' ') { "" } else { "`" });
    let list = terminals.iter().map(describe).collect::<Vec<_>>().join(", ");
    if terminals.len() > 1 { format!("one of {list}") } else { list }
}
