//! The command line: it picks one of the checkers.

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};
use example_driver::run;
use pcf::{BottomUp, Dialect, Ml, Open, Program, TopDown};

#[global_allocator]
static ALLOCATOR: example_driver::Allocator = example_driver::Allocator;

/// Prints the type of each PCF or ML term in a file. Commas separate the terms.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The rules to check by
    #[arg(long, default_value = "pcf")]
    dialect: Dialect,
    /// Check each term from its leaves up, without a context
    #[arg(long)]
    bottom_up: bool,
    /// Allow undeclared names, and print what is needed of them; implies --bottom-up
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    options: example_driver::Options,
}

fn main() -> ExitCode {
    let Arguments { dialect, bottom_up, open, options } = Arguments::parse();
    match dialect {
        Dialect::Pcf if open => run::<Program<Open>>(&options),
        Dialect::Pcf if bottom_up => run::<Program<BottomUp>>(&options),
        Dialect::Pcf => run::<Program<TopDown>>(&options),
        Dialect::Ml if open || bottom_up => {
            let flag = if open { "--open" } else { "--bottom-up" };
            let message = format!(
                "`{flag}` cannot be used with `--dialect ml`: \
                 rules that infer types cannot be checked bottom-up"
            );
            Arguments::command().error(ErrorKind::ArgumentConflict, message).exit()
        }
        Dialect::Ml => run::<Program<Ml>>(&options),
    }
}
