//! The command line: it picks one of the dialects.

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use espresso::{BottomUp, Espresso, Java, Open, Program, TopDown, serve};
use example_driver::run;

#[global_allocator]
static ALLOCATOR: example_driver::Allocator = example_driver::Allocator;

/// Checks the names, types and modifiers of an Espresso or Java program.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The rules to check by
    #[arg(long, default_value = "espresso")]
    dialect: Dialect,
    /// Use the checker that needs no context; only for the subset
    #[arg(long, conflicts_with = "lsp")]
    bottom_up: bool,
    /// Check the files as a part of a program, and print what they provide and require; implies
    /// --bottom-up
    #[arg(long, conflicts_with = "lsp")]
    open: bool,
    #[command(flatten)]
    options: example_driver::Options,
    #[command(flatten)]
    serving: example_driver::Serving,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Dialect {
    /// The language of UNLV's compiler course
    Espresso,
    /// The same subset of Java 8, with flow analysis
    Java,
    /// A smaller part of Java, which can also be checked bottom-up
    Subset,
}

fn main() -> ExitCode {
    let Arguments { dialect, bottom_up, open, options, serving } = Arguments::parse();
    match dialect {
        Dialect::Espresso if serving.lsp => serve::<Espresso>(),
        Dialect::Java if serving.lsp => serve::<Java>(),
        Dialect::Subset if serving.lsp => serve::<TopDown>(),
        Dialect::Subset if open => run::<Program<Open>>(&options),
        Dialect::Subset if bottom_up => run::<Program<BottomUp>>(&options),
        Dialect::Subset => run::<Program<TopDown>>(&options),
        _ if open || bottom_up => {
            let option = if open { "--open" } else { "--bottom-up" };
            let message = format!("`{option}` needs `--dialect subset`");
            Arguments::command().error(ErrorKind::ArgumentConflict, message).exit()
        }
        Dialect::Espresso => run::<Program<Espresso>>(&options),
        Dialect::Java => run::<Program<Java>>(&options),
    }
}
