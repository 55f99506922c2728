//! Parses a program and checks its types. With `--lsp`, it is the language's server for an editor.

mod checker;
mod jiapi_lsp;
mod jiapi_report;
mod jiapi_runtime;

use std::process::ExitCode;

use crate::checker::{Checker, Incremental, Tree, parse};
use crate::jiapi_lsp::Server;
use crate::jiapi_report::{Format, Sources};
use crate::jiapi_runtime::Diagnostic;

fn check(text: &str, file: u32) -> Vec<Diagnostic> {
    let mut tree = Tree::new();
    match parse(&mut tree, text, file) {
        Ok(program) => {
            let checker = Checker::new(&tree);
            checker.check(program);
            // A later pass can ask `checker.type_of(node)` here.
            checker.diagnostics()
        }
        Err(errors) => errors,
    }
}

fn serve() -> ExitCode {
    let server = Server::new(Incremental::new, |program, text, file| {
        let mut tree = Tree::new();
        let top = parse(&mut tree, text, file)?;
        program.set(file, &tree, top);
        Ok(())
    });
    server.run()
}

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1);
    if argument == Some("--lsp".into()) {
        return serve();
    }
    let mut sources = Sources::default();
    match sources.read(argument.unwrap_or("samples/mistake.txt".into())) {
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
fn each_program_gets_the_messages_that_it_marks() {
    jiapi_report::assert_marked("programs", |text| check(text, 0));
}
