//! The `jiapi` command: its arguments, and what it prints.

mod compiled;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use jiapi_codegen::tool::{Output, load};
use jiapi_report::Format;

const EXAMPLES: &str = "\
Examples:
  jiapi check tiny.jiapi
  jiapi gen tiny.jiapi -o src/
  jiapi test tiny.jiapi --compiled

Exit codes: 0 for success, 1 for a fault in the input, 2 for a wrong call or an unreadable file.";

/// A type checker generator: write the type system, get the Rust.
#[derive(Parser)]
#[command(name = "jiapi", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// How to print mistakes in the spec: human, short or json
    #[arg(long, global = true, default_value = "human")]
    format: Format,
}

#[derive(Subcommand)]
enum Command {
    /// Find every mistake in a spec
    Check { spec: PathBuf },
    /// Generate a spec's type checker
    Gen {
        spec: PathBuf,
        /// The folder to write it to
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
        /// Write nothing, and fail if the checker in DIR is missing or stale
        #[arg(long)]
        check: bool,
    },
    /// Run a spec's tests
    Test {
        spec: PathBuf,
        /// Run them on the generated Rust, which Cargo compiles
        #[arg(long)]
        compiled: bool,
    },
}

fn main() -> ExitCode {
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
    let (Command::Check { spec: path }
    | Command::Gen { spec: path, .. }
    | Command::Test { spec: path, .. }) = &command;
    let (sources, compiled) = load(path)?;
    sources.print(&compiled.diagnostics, format);
    let Some(spec) = compiled.spec else { return Ok(false) };
    match &command {
        Command::Check { .. } => Ok(true),
        Command::Gen { output, check: false, .. } => {
            Output::of(&spec, output).write().map(|()| true)
        }
        Command::Gen { output, check: true, .. } => is_current(&Output::of(&spec, output), path),
        Command::Test { .. } => compiled::run_tests(&spec),
    }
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
