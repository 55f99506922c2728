//! The command line.

use std::process::ExitCode;

use clap::Parser;

#[global_allocator]
static ALLOCATOR: example_driver::Allocator = example_driver::Allocator;

/// Checks the names, types and modifiers of a C Minor program.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(flatten)]
    options: example_driver::Options,
}

fn main() -> ExitCode {
    example_driver::run::<c_minor::Program>(&Arguments::parse().options)
}
