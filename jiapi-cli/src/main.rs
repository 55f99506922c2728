//! The `jiapi` command: its arguments, and what it prints.

mod compiled;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use jiapi_codegen::tool::{Output, load};
use jiapi_report::Format;
use jiapi_spec::ir::Spec;

const EXAMPLES: &str = "\
Examples:
  jiapi check tiny.jiapi
  jiapi gen tiny.jiapi -o src/
  jiapi test tiny.jiapi overload
  jiapi explain tiny.jiapi 'long :=T char'
  jiapi doc tiny.jiapi -o tiny.html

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
        /// Derive a checker that needs no context, for fragments and for checking after edits
        #[arg(long)]
        bottom_up: bool,
        /// Write nothing, and fail if the checker in DIR is missing or stale
        #[arg(long)]
        check: bool,
    },
    /// Run a spec's tests
    Test {
        spec: PathBuf,
        /// Run only the tests whose names have this text
        filter: Option<String>,
        /// Run them on the generated Rust, which Cargo compiles
        #[arg(long)]
        compiled: bool,
        /// List the actions and error codes that no test reaches
        #[arg(long, conflicts_with = "compiled")]
        coverage: bool,
    },
    /// Check a tree that is written in the notation of the tests
    Run {
        spec: PathBuf,
        tree: PathBuf,
        /// Print each node's type
        #[arg(long)]
        types: bool,
    },
    /// Show why a formula holds or fails, or how a tree gets its type
    Explain {
        spec: PathBuf,
        #[arg(allow_hyphen_values = true)]
        formula: String,
    },
    /// Prove or refute a spec's laws, and those that every type system should obey
    Verify {
        spec: PathBuf,
        /// Print the tableau of each law that one proves
        #[arg(long)]
        proofs: bool,
    },
    /// Draw the order of the atomic types
    Lattice {
        spec: PathBuf,
        /// The file to write: DOT if it ends in .dot or .gv, and otherwise SVG
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
    /// Write a spec's reference page, as one HTML file
    Doc {
        spec: PathBuf,
        /// The file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
}

impl Command {
    fn spec(&self) -> &Path {
        use Command::*;
        let (Check { spec }
        | Gen { spec, .. }
        | Test { spec, .. }
        | Run { spec, .. }
        | Explain { spec, .. }
        | Verify { spec, .. }
        | Lattice { spec, .. }
        | Doc { spec, .. }) = self;
        spec
    }
}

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
    let (mut sources, compiled) = load(command.spec())?;
    sources.print(&compiled.diagnostics, format);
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
        Command::Gen { output, check: false, .. } => write(Output::of(&spec, output)),
        Command::Gen { output, check: true, .. } => {
            is_current(&Output::of(&spec, output), command.spec())
        }
        Command::Test { filter, compiled, coverage, .. } => {
            if let Some(filter) = filter {
                spec.tests.retain(|&id| spec.functions[id].name.contains(filter));
                if spec.tests.is_empty() {
                    return Err(io::Error::other(format!("no test has `{filter}` in its name")));
                }
            }
            if *compiled {
                compiled::run_tests(&spec)
            } else {
                Ok(interpret_tests(&spec, *coverage))
            }
        }
        Command::Run { tree, types, .. } => {
            let file = sources.read(tree)?;
            let checked = jiapi_eval::run(&spec, sources.text(file), file);
            for (span, kind, ty) in checked.types.iter().filter(|_| *types) {
                let (name, line, column) = sources.locate(*span);
                print(&format!("{name}:{line}:{column}: {kind}: {ty}\n"));
            }
            sources.print(&checked.diagnostics, format);
            Ok(!checked.diagnostics.iter().any(|diagnostic| diagnostic.is_error()))
        }
        Command::Explain { formula, .. } => {
            sources.add("formula", formula);
            let explained = jiapi_eval::explain(&spec, formula);
            let explained = explained
                .inspect(|explanation| print(&explanation.text))
                .inspect_err(|errors| sources.print(errors, format));
            Ok(explained.is_ok_and(|explanation| explanation.holds))
        }
        Command::Verify { proofs, .. } => {
            let verified = jiapi_eval::verify(&spec, *proofs);
            sources.print(&verified.diagnostics, format);
            print(&verified.text);
            Ok(verified.passed)
        }
        Command::Lattice { output, .. } => {
            let is_dot =
                output.extension().is_some_and(|extension| extension == "dot" || extension == "gv");
            write(Output::new(
                output,
                if is_dot {
                    jiapi_eval::lattice_dot(&spec)
                } else {
                    jiapi_eval::lattice_svg(&spec)
                },
            ))
        }
        Command::Doc { output, .. } => {
            write(Output::new(output, jiapi_eval::reference_page(&spec)))
        }
    }
}

fn interpret_tests(spec: &Spec, coverage: bool) -> bool {
    let transcripts = std::env::var_os("JIAPI_TRANSCRIPTS").is_some();
    let tested = jiapi_eval::test(spec, transcripts, &mut io::stdout());
    if coverage {
        print(&format!("\n{}", tested.coverage));
    }
    tested.passed
}

/// Prints on standard output, which may have been closed.
fn print(text: &str) {
    let _ = io::stdout().write_all(text.as_bytes());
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
