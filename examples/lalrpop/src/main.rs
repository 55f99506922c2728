//! Parses a program in Abacus with LALRPOP, checks its tree in place, and runs it.

mod abacus {
    include!(concat!(env!("OUT_DIR"), "/abacus.rs"));
}
mod adapter;
mod ast;
mod parse;
mod run;

use std::process::ExitCode;
use std::{env, io};

use jiapi_report::{Format, Sources};
use jiapi_runtime::Diagnostic;

use abacus::Checker;
use adapter::Adapter;
use run::{Machine, Stop};

fn check_and_run(text: &str, file: u32) -> io::Result<Vec<Diagnostic>> {
    let program = match parse::parse(text, file) {
        Ok(program) => program,
        Err(mistake) => return Ok(vec![*mistake]),
    };
    let tree = Adapter::new(file);
    let checker = Checker::new(&tree);
    checker.check(program.node());

    let mut diagnostics = checker.diagnostics();
    if !checker.has_errors() {
        match Machine::new(&tree, &checker, io::stdout().lock()).run(&program) {
            Err(Stop::Arithmetic(mistake)) => diagnostics.push(*mistake),
            Err(Stop::Output(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
                return Err(error);
            }
            _ => {}
        }
    }
    Ok(diagnostics)
}

fn try_main() -> io::Result<ExitCode> {
    let paths: Vec<_> = env::args_os().skip(1).collect();
    let [path] = &paths[..] else { return Err(io::Error::other("usage: lalrpop-example FILE")) };
    let mut sources = Sources::default();
    let file = sources.read(path)?;
    sources.print(sources.encoding_warning(file).as_slice(), Format::Human);
    let diagnostics = check_and_run(sources.text(file), file)?;
    sources.print(&diagnostics, Format::Human);
    Ok(u8::from(diagnostics.iter().any(Diagnostic::is_error)).into())
}

fn main() -> ExitCode {
    try_main().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
