//! The `jiapi` command: what each task calls, and what it prints.

mod arguments;
mod compiled;
mod inputs;
mod printer;
mod project;
mod runtime;
mod workbench;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use jiapi_codegen::tool::{Output, cargo_directives, load};
use jiapi_report::Format;

use crate::arguments::{Arguments, Command, Task};
use crate::printer::{Printer, print_text};

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match jiapi_spec::with_deep_stack(|| run(arguments)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            say(&format!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

/// Runs the command, and tells whether the input was without fault.
fn run(Arguments { command, format }: Arguments) -> io::Result<bool> {
    match command {
        Task::OnSpec(command) => return run_on_spec(command, format),
        Task::New { name } => {
            project::create(&name)?;
            say(&format!("Made {}. Go there, and try `cargo run`.", name.display()));
        }
        Task::Runtime { output } => {
            runtime::write(&output)?;
            if !runtime::is_dependency_at(&output) {
                say(&format!("Add to Cargo.toml:\n{}", runtime::dependencies(&output)));
            }
        }
        Task::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "jiapi", &mut script);
            print_text(&String::from_utf8_lossy(&script), format);
        }
    }
    Ok(true)
}

fn run_on_spec(command: Command, format: Format) -> io::Result<bool> {
    let (mut sources, compiled) = load(command.spec())?;
    sources.print(&compiled.diagnostics, format);
    if let Command::Gen { cargo: true, .. } = command {
        print_text(&cargo_directives(&compiled), format);
    }
    let Some(mut spec) = compiled.spec else { return Ok(false) };
    if matches!(command, Command::Test { compiled: false, .. } | Command::Run { .. })
        && spec.has_rust()
    {
        say(
            "error: this spec has Rust in `{: :}`, which cannot be interpreted; use `jiapi test --compiled`",
        );
        return Ok(false);
    }
    if let Command::Gen { bottom_up: true, .. } = command {
        let derived = jiapi_spec::compile_bottom_up(&spec);
        sources.print(&derived.diagnostics, format);
        let Some(derived) = derived.spec else { return Ok(false) };
        spec = derived;
    }
    let write = |output: Output| output.write().map(|()| true);
    match &command {
        Command::Check { .. } => Ok(true),
        Command::Gen { output, check: false, tests, .. } => {
            write_checker(&Output::of(&spec, output, *tests))
        }
        Command::Gen { output, check: true, tests, .. } => {
            is_current(&Output::of(&spec, output, *tests), command.spec())
        }
        Command::Test { filter, compiled, coverage, .. } => {
            if let Some(filter) = filter {
                spec.tests.retain(|&id| spec.functions[id].name.contains(filter));
                if spec.tests.is_empty() {
                    return Err(io::Error::other(format!("no test has `{filter}` in its name")));
                }
            }
            workbench::test(&spec, *compiled, *coverage, &Printer::new(&spec, &sources, format))
        }
        Command::Run { trees, sources: programs, types, .. } => {
            let inputs = inputs::read(trees, programs, &mut sources)?;
            Ok(workbench::run(&spec, &inputs, *types, &Printer::new(&spec, &sources, format)))
        }
        Command::Explain { formula, .. } => {
            sources.add("formula", formula);
            Ok(workbench::explain(&spec, formula, &Printer::new(&spec, &sources, format)))
        }
        Command::Verify { proofs, .. } => {
            Ok(workbench::verify(&spec, *proofs, &Printer::new(&spec, &sources, format)))
        }
        Command::Lattice { output, .. } => {
            let is_dot =
                output.extension().is_some_and(|extension| extension == "dot" || extension == "gv");
            write(Output::new(
                output,
                if is_dot {
                    jiapi_workbench::lattice_dot(&spec)
                } else {
                    jiapi_workbench::lattice_svg(&spec)
                },
            ))
        }
        Command::Doc { output, .. } => {
            write(Output::new(output, jiapi_workbench::reference_page(&spec)))
        }
    }
}

fn write_checker(output: &Output) -> io::Result<bool> {
    output.write()?;
    if !runtime::is_dependency_at(&output.path) {
        say(&format!(
            "{} needs the runtime. Run `jiapi runtime` beside your Cargo.toml, and add to that:\n{}",
            output.path.display(),
            runtime::dependencies(Path::new(runtime::FOLDER))
        ));
    }
    Ok(true)
}

fn is_current(output: &Output, spec: &Path) -> io::Result<bool> {
    let current = output.is_current()?;
    if !current {
        say(&format!(
            "error: {} is not the checker of {}; run this again without --check",
            output.path.display(),
            spec.display()
        ));
    }
    Ok(current)
}

/// Prints a line on standard error, which may have been closed.
fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
