//! The `jiapi` command: what each task calls, and what it prints.

mod arguments;
mod compiled;
mod editor;
mod generating;
mod inputs;
mod manifest;
mod memory;
mod printer;
mod programs;
mod project;
mod runtime;
mod workbench;
mod workspace;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use jiapi_codegen::tool::{Output, load};
use jiapi_report::{Format, Sources};
use jiapi_spec::ir::Spec;

use crate::arguments::{Arguments, Command, Emit, Task};
use crate::printer::{Printer, print_text};

fn main() -> ExitCode {
    memory::report_refusals();
    match run(Arguments::parse()) {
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
        Task::Gen(generation) => return generating::run(&generation, format),
        Task::New { name } => {
            if let Some(workspace) = project::create(&name)? {
                say(&format!("Added {} to {}.", name.display(), workspace.display()));
            }
            let first = "jiapi run language.jiapi samples/mistake.txt";
            say(&format!("Made {}. Go there, and try `{first}`, or `cargo run`.", name.display()));
        }
        Task::Lsp { .. } => return Ok(editor::serve_specs() == ExitCode::SUCCESS),
        Task::Serve { spec, .. } => return Ok(editor::serve_language(&spec)? == ExitCode::SUCCESS),
        Task::Runtime { output, modules } => runtime::write(output.as_deref(), modules)?,
        Task::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "jiapi", &mut script);
            print_text(&String::from_utf8_lossy(&script), format);
        }
    }
    Ok(true)
}

fn run_on_spec(command: Command, format: Format) -> io::Result<bool> {
    let (sources, compiled) = load(command.spec())?;
    sources.print(&compiled.diagnostics, format);
    let Some(spec) = compiled.spec else { return Ok(false) };
    jiapi_spec::with_stack_for(spec, |spec| run_on_valid_spec(command, format, sources, spec))
}

fn run_on_valid_spec(
    command: Command,
    format: Format,
    mut sources: Sources,
    mut spec: Spec,
) -> io::Result<bool> {
    if matches!(command, Command::Test { compiled: false, .. } | Command::Run { emit: None, .. })
        && spec.has_rust()
    {
        say(
            "error: this spec has Rust in `{: :}`, which cannot be interpreted; use `jiapi test --compiled`",
        );
        return Ok(false);
    }
    let write = |output: Output| output.write().map(|()| true);
    match &command {
        Command::Check { .. } => Ok(true),
        Command::Test { programs: Some(folder), filter, compiled, coverage, .. } => {
            let marked = programs::read(folder, filter.as_deref())?;
            let printer = Printer::new(&spec, &sources, format);
            match compiled {
                true => programs::compile(&spec, &marked, &printer),
                false => Ok(programs::interpret(&spec, &marked, *coverage, &printer)),
            }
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
        Command::Run { files, trees, sources: programs, types, profile, emit, .. } => {
            let inputs = inputs::read(files, programs, &mut sources)?;
            let parser = spec.parser.as_deref().filter(|_| !trees && programs.is_empty());
            let printer = Printer::new(&spec, &sources, format);
            match (emit, parser) {
                (None, _) => Ok(workbench::run(&spec, parser, &inputs, *types, *profile, &printer)),
                (Some(Emit::Tree), Some(parser)) => {
                    Ok(workbench::emit(&spec, parser, &inputs, &printer))
                }
                (Some(_), None) => {
                    Err(io::Error::other("--emit needs a spec that has a `grammar`"))
                }
            }
        }
        Command::Explain { formula, all, .. } => {
            sources.add("formula", formula);
            Ok(workbench::explain(&spec, formula, *all, &Printer::new(&spec, &sources, format)))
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

/// Prints a line on standard error, which may have been closed.
fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
