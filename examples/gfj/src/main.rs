//! The command line: it picks one of the dialects.

use std::process::ExitCode;

use clap::Parser;
use gfj::{Annotated, BySyntax, Inferred, Program, Wildcards};

#[global_allocator]
static ALLOCATOR: example_driver::Allocator = example_driver::Allocator;

/// Checks a program in Generic Featherweight Java, and prints the signatures of its methods.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The rules to check by; by default, those that the program's syntax calls for
    #[arg(long)]
    dialect: Option<Dialect>,
    #[command(flatten)]
    options: example_driver::Options,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Dialect {
    /// Every method and every `new` has its types
    Annotated,
    /// Methods can leave out their types, and `new` its type arguments
    Inferred,
    /// Types can have wildcards, terms `?:`, and calls and `new` can leave out their type arguments
    Wildcards,
}

fn main() -> ExitCode {
    let Arguments { dialect, options } = Arguments::parse();
    match dialect {
        None => example_driver::run::<Program<BySyntax>>(&options),
        Some(Dialect::Annotated) => example_driver::run::<Program<Annotated>>(&options),
        Some(Dialect::Inferred) => example_driver::run::<Program<Inferred>>(&options),
        Some(Dialect::Wildcards) => example_driver::run::<Program<Wildcards>>(&options),
    }
}
