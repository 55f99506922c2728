//! Checks programs in Espresso or in the same subset of Java. Every rule is in `specs/`; this crate
//! only parses.

mod dialects;

use std::process::ExitCode;

use clap::Parser;

use crate::dialects::{espresso, java};

/// Checks the names, types and modifiers of an Espresso or Java program.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The rules to check by
    #[arg(long, default_value = "espresso")]
    dialect: Dialect,
    #[command(flatten)]
    options: example_driver::Options,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Dialect {
    /// The language of UNLV's compiler course
    Espresso,
    /// The same subset of Java 8, with flow analysis
    Java,
}

fn main() -> ExitCode {
    let Arguments { dialect, options } = Arguments::parse();
    match dialect {
        Dialect::Espresso => example_driver::run::<espresso::Program>(&options),
        Dialect::Java => example_driver::run::<java::Program>(&options),
    }
}
