//! Parses a program and checks its types.

mod checker;
mod jiapi_report;
mod jiapi_runtime;
mod parser;

use std::process::ExitCode;

use crate::checker::Checker;
use crate::jiapi_report::{Format, Sources};
use crate::jiapi_runtime::Diagnostic;

fn check(text: &str, file: u32) -> Vec<Diagnostic> {
    match parser::parse(text, file) {
        Ok((tree, program)) => {
            let checker = Checker::new(&tree);
            checker.check(program);
            // A later pass can ask `checker.type_of(node)` here.
            checker.diagnostics()
        }
        Err(error) => vec![*error],
    }
}

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1).unwrap_or("sample.txt".into());
    let mut sources = Sources::default();
    match sources.read(path) {
        Ok(file) => {
            let mut diagnostics = Vec::from_iter(sources.encoding_warning(file));
            diagnostics.extend(check(sources.text(file), file));
            sources.print(&diagnostics, Format::Human);
            u8::from(diagnostics.iter().any(Diagnostic::is_error)).into()
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

#[test]
fn a_product_binds_tighter_than_a_comparison() {
    assert_eq!(check("fn f(x: int): bool = 1 < x * 2;", 0), []);
}

#[test]
fn a_message_points_at_its_cause() {
    let text = "let x = if (1 + 2) { 3 } else { 4 };";
    let diagnostics = check(text, 0);
    assert_eq!(diagnostics[0].message, "expected bool, found int");
    assert_eq!(&text[diagnostics[0].span.range()], "1 + 2");
}
