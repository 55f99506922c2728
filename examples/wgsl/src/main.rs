//! The command line.

use std::process::ExitCode;

use clap::Parser;

/// Checks WGSL shaders, each on its own, as a browser does when it creates a shader module. `-` is
/// standard input.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(flatten)]
    options: example_driver::Options,
}

fn main() -> ExitCode {
    example_driver::run::<wgsl::Shader>(&Arguments::parse().options)
}
