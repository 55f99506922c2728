//! The command line, and its help.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use jiapi_report::Format;

const EXAMPLES: &str = "\
Examples:
  jiapi new calculator
  jiapi run language.jiapi program.txt
  jiapi check tiny.jiapi
  jiapi gen tiny.jiapi -o src/
  jiapi test tiny.jiapi overload
  jiapi explain tiny.jiapi 'long :=T char'
  jiapi doc tiny.jiapi -o tiny.html

Exit codes: 0 for success, 1 for a fault in the input, 2 for a wrong call or an unreadable file.";

/// A type checker generator: write the type system, get the Rust.
#[derive(Parser)]
#[command(name = "jiapi", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Task,
    /// How to print messages and results: human, short or json
    #[arg(long, global = true, default_value = "human")]
    pub format: Format,
}

#[derive(Subcommand)]
pub enum Task {
    /// Make a small compiler to start from: a grammar, a spec with tests, and sample programs
    #[command(after_help = "Example:\n  jiapi new calculator && cd calculator && cargo run")]
    New {
        /// The folder to make
        name: PathBuf,
    },
    /// Generate a spec's type checker
    #[command(after_help = "Examples:\n  jiapi gen tiny.jiapi -o src/\n  \
        jiapi gen tiny.jiapi -o src/ --check\n  \
        jiapi gen pcf.jiapi ml.jiapi --family terms -o src/")]
    Gen(Generation),
    #[command(flatten)]
    OnSpec(Command),
    /// Run the language server for .jiapi files, on standard input and output
    #[command(after_help = "Example, as an editor starts it:\n  jiapi lsp --stdio")]
    Lsp {
        #[command(flatten)]
        transport: Transport,
    },
    /// Run a language server for the language of a spec that has a grammar; it follows edits of both
    #[command(after_help = "Example, as an editor starts it:\n  jiapi serve language.jiapi")]
    Serve {
        /// The .jiapi file
        spec: PathBuf,
        #[command(flatten)]
        transport: Transport,
    },
    /// Write out the runtime that a generated checker needs, or bring it up to date
    #[command(after_help = "Examples:\n  jiapi runtime -o vendor\n  jiapi runtime --modules")]
    Runtime {
        /// The folder to write it to [default: jiapi, or src for modules]
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
        /// Write modules of your own crate, which `cargo package` accepts, in place of crates
        #[arg(long)]
        modules: bool,
    },
    /// Print the completions for a shell
    #[command(after_help = "Examples:\n  source <(jiapi completions bash)\n  \
        jiapi completions fish > ~/.config/fish/completions/jiapi.fish")]
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct Transport {
    /// Changes nothing; some editors add it
    #[arg(long)]
    stdio: bool,
}

#[derive(Args)]
pub struct Generation {
    /// The .jiapi file; several need --family
    #[arg(required = true, value_name = "SPEC")]
    pub specs: Vec<PathBuf>,
    /// The folder to write it to
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// Derive a checker that needs no context, for fragments and for checking after edits
    #[arg(long)]
    pub bottom_up: bool,
    /// Write one file, NAME.rs, with one tree for all the specs and a module for each checker
    #[arg(long, value_name = "NAME")]
    pub family: Option<String>,
    /// Add this spec's bottom-up checker to the family
    #[arg(long, value_name = "SPEC", requires = "family")]
    pub with_bottom_up: Vec<PathBuf>,
    /// Add the spec's tests, for `cargo test` to run
    #[arg(long, conflicts_with = "bottom_up")]
    pub tests: bool,
    /// For a build script: have Cargo show warnings, and run it again when the spec changes
    #[arg(long)]
    pub cargo: bool,
    /// Write nothing, and fail if the checker in DIR is missing or stale
    #[arg(long)]
    pub check: bool,
}

/// What the workbench can do with a spec.
#[derive(Subcommand)]
pub enum Command {
    /// Find every mistake in a spec
    #[command(after_help = "Example:\n  jiapi check tiny.jiapi --format short")]
    Check {
        /// The .jiapi file
        spec: PathBuf,
    },
    /// Run a spec's tests, or check programs against their marks
    #[command(after_help = "Examples:\n  jiapi test tiny.jiapi overload\n  \
        jiapi test tiny.jiapi --compiled\n  \
        jiapi test language.jiapi --programs programs --coverage")]
    Test {
        /// The .jiapi file
        spec: PathBuf,
        /// Run only the tests or programs whose names have this text
        filter: Option<String>,
        /// In place of the tests, check each program here: a line that ends in `//! Code` must get that message
        #[arg(long, value_name = "DIR")]
        programs: Option<PathBuf>,
        /// Run them on the generated Rust, which Cargo compiles
        #[arg(long)]
        compiled: bool,
        /// List the actions and error codes that no test reaches
        #[arg(long, conflicts_with = "compiled")]
        coverage: bool,
    },
    /// Check source text with the spec's grammar, or trees in JSON or in the notation of the tests
    #[command(after_help = "Examples:\n  jiapi run language.jiapi program.txt\n  \
        jiapi run tiny.jiapi sum.tree --types\n  \
        jiapi run tiny.jiapi large.tree --profile\n  \
        python3 parse.py sum.txt | jiapi run tiny.jiapi - --source sum.txt")]
    Run {
        /// The .jiapi file
        spec: PathBuf,
        /// Programs if the spec has a grammar, and otherwise trees; - is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Read the files as trees, although the spec has a grammar
        #[arg(long)]
        trees: bool,
        /// The program that a JSON tree's spans are in: give it once, or once for each FILE
        #[arg(long = "source", value_name = "PROGRAM")]
        sources: Vec<PathBuf>,
        /// Print each node's type
        #[arg(long)]
        types: bool,
        /// List the spec's lines by the steps that the checks spend in them
        #[arg(long)]
        profile: bool,
        /// Print each program in another form, without checking it
        #[arg(long, value_name = "WHAT", conflicts_with_all = ["trees", "sources", "types", "profile"])]
        emit: Option<Emit>,
    },
    /// Show why a formula holds or fails, or how a tree gets its type
    #[command(after_help = "Examples:\n  jiapi explain tiny.jiapi 'long :=T char'\n  \
        jiapi explain tiny.jiapi 'T(Literal(int))'")]
    Explain {
        /// The .jiapi file
        spec: PathBuf,
        /// A formula, as in a test
        #[arg(allow_hyphen_values = true)]
        formula: String,
        /// Show every step of a long derivation, and not only the ways to its messages
        #[arg(long)]
        all: bool,
    },
    /// Prove or refute a spec's laws, and those that every type system should obey
    #[command(after_help = "Example:\n  jiapi verify tiny.jiapi --proofs")]
    Verify {
        /// The .jiapi file
        spec: PathBuf,
        /// Print the tableau of each law that one proves
        #[arg(long)]
        proofs: bool,
    },
    /// Draw the order of the atomic types
    #[command(after_help = "Example:\n  jiapi lattice tiny.jiapi -o order.svg")]
    Lattice {
        /// The .jiapi file
        spec: PathBuf,
        /// The file to write: DOT if it ends in .dot or .gv, and otherwise SVG
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
    /// Write a spec's reference page, as one HTML file
    #[command(after_help = "Example:\n  jiapi doc tiny.jiapi -o tiny.html")]
    Doc {
        /// The .jiapi file
        spec: PathBuf,
        /// The file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    /// Its tree, in the notation of the tests
    Tree,
}

impl Command {
    pub fn spec(&self) -> &Path {
        use Command::*;
        let (Check { spec }
        | Test { spec, .. }
        | Run { spec, .. }
        | Explain { spec, .. }
        | Verify { spec, .. }
        | Lattice { spec, .. }
        | Doc { spec, .. }) = self;
        spec
    }
}
