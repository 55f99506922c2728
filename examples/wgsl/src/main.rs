//! The command line.

use std::process::ExitCode;

use clap::{Arg, Parser};

#[global_allocator]
static ALLOCATOR: example_driver::Allocator = example_driver::Allocator;

/// Checks WGSL shaders, each on its own, as a browser does when it creates a shader module. `-` is
/// standard input.
#[derive(Parser)]
#[command(version, mut_arg("emit", only_trees))]
struct Arguments {
    #[command(flatten)]
    options: example_driver::Options,
    #[command(flatten)]
    serving: example_driver::Serving,
}

fn only_trees(emit: Arg) -> Arg {
    emit.hide_possible_values(true)
        .help("With `tree`, print the tree for `jiapi run`, and check nothing")
}

fn main() -> ExitCode {
    let Arguments { options, serving } = Arguments::parse();
    match serving.lsp {
        true => jiapi_lsp::Server::new(wgsl::checker::Incremental::new, wgsl::Shader::set_in).run(),
        false => example_driver::run::<wgsl::Shader>(&options),
    }
}
