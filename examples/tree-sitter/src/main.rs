//! Parses a Lua program with tree-sitter, and checks its tree in place.

mod adapter;
mod builtins;
mod lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}
mod parse;

use std::process::ExitCode;
use std::{env, io};

use jiapi_report::{Format, Sources};
use jiapi_runtime::Diagnostic;

use adapter::{Adapter, Role};
use lua::Checker;

fn check(text: &str, file: u32) -> Vec<Diagnostic> {
    let tree = parse::parse(text);
    if let Some(mistake) = parse::first_mistake(tree.root_node(), file) {
        return vec![mistake];
    }
    let adapter = Adapter { text, file };
    let checker = Checker::new(&adapter);
    builtins::declare(&checker);
    checker.check((Role::Stmt, tree.root_node()));

    // What is outside the subset may declare names, so the other messages could be wrong.
    let (outside, others): (Vec<_>, _) =
        checker.diagnostics().into_iter().partition(|each| each.code == "Unsupported");
    if outside.is_empty() { others } else { outside }
}

fn try_main() -> io::Result<ExitCode> {
    let paths: Vec<_> = env::args_os().skip(1).collect();
    let [path] = &paths[..] else {
        return Err(io::Error::other("usage: tree-sitter-example FILE"));
    };
    let mut sources = Sources::default();
    let file = sources.read(path)?;
    sources.print(sources.encoding_warning(file).as_slice(), Format::Human);
    let diagnostics = check(sources.text(file), file);
    sources.print(&diagnostics, Format::Human);
    Ok(u8::from(diagnostics.iter().any(Diagnostic::is_error)).into())
}

fn main() -> ExitCode {
    try_main().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
