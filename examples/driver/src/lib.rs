//! The command line that the example checkers share: it reads the files, times the phases, prints
//! the messages and chooses the exit code. Their parsers share [`cursor`], and their tests
//! [`testing`].

pub mod cursor;
pub mod testing;

use std::io::{self, Write};
use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use jiapi_report::{Format, Sources};
use jiapi_runtime::Diagnostic;
/// The commands' allocator. It asks the system for large pages, where page faults would otherwise take a
/// third of the time on a large program.
pub use mimalloc::MiMalloc as Allocator;

/// The options of every example.
#[derive(clap::Args)]
pub struct Options {
    /// The files to check
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to print messages: human, short or json
    #[arg(long, default_value = "human")]
    format: Format,
    /// Print the number of nodes and the time of each phase, as JSON on standard error
    #[arg(long)]
    stats: bool,
    /// How many threads to work on
    #[arg(long, default_value = "1", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Print the program in another form
    #[arg(long, value_name = "WHAT")]
    emit: Option<Emit>,
}

/// The option of the examples that have a language server.
#[derive(clap::Args)]
pub struct Serving {
    /// Run the language server, on standard input and output
    #[arg(long, conflicts_with_all = ["files", "format", "stats", "threads", "emit"])]
    pub lsp: bool,
    // Some editors add this to a server's command.
    #[arg(long, hide = true, requires = "lsp")]
    stdio: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Emit {
    /// The tree, as `jiapi run` reads it, without checking it
    Tree,
    /// Java with all its types, if the program is accepted (`gfj` only)
    Java,
}

/// What to print about a program that is accepted.
#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Summary,
    Java,
}

/// A parsed program.
pub trait Program: Sized {
    /// Whether [`Output::Java`] can be asked for.
    const PRINTS_JAVA: bool = false;

    /// Whether each file is a program of its own. Threads then share the files.
    const IS_ONE_FILE: bool = false;

    /// Adds a file to `sources`, and gives what is to be said of its encoding.
    fn read(sources: &mut Sources, path: &Path) -> io::Result<Option<Diagnostic>> {
        sources.read(path).map(|file| sources.encoding_warning(file))
    }

    /// Parses the first `files` of `sources`, to which it may add a library.
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>>;

    /// The same, for a language whose parser can use several threads.
    fn parse_on_threads(
        sources: &mut Sources,
        files: u32,
        _threads: usize,
    ) -> Result<Self, Vec<Diagnostic>> {
        Self::parse(sources, files)
    }

    fn node_count(&self) -> usize;

    /// The tree, in the notation of a spec's tests.
    fn tree(&self) -> String;

    fn check(&self, threads: usize) -> Vec<Diagnostic>;

    /// The messages, and the text for standard output.
    fn check_and_print(&self, threads: usize, _output: Output) -> (Vec<Diagnostic>, String) {
        (self.check(threads), String::new())
    }
}

/// What came of one program, to be printed.
#[derive(Default)]
struct Outcome {
    sources: Sources,
    warnings: Vec<Diagnostic>,
    diagnostics: Vec<Diagnostic>,
    /// For standard output.
    text: String,
    nodes: usize,
    parse_ms: f64,
    check_ms: f64,
}

/// Checks the programs. Exits with 0 if all are accepted, 1 if not, and 2 if a file cannot be read.
pub fn run<P: Program>(options: &Options) -> ExitCode {
    if matches!(options.emit, Some(Emit::Java)) && !P::PRINTS_JAVA {
        let _ = writeln!(io::stderr(), "error: this language cannot be printed as Java");
        return ExitCode::from(2);
    }
    let programs: Vec<_> =
        options.files.chunks(if P::IS_ONE_FILE { 1 } else { usize::MAX }).collect();
    let (mut code, mut total) = (0, Outcome::default());
    for batch in programs.chunks(options.threads.into()) {
        let outcomes = std::thread::scope(|threads| {
            let start = |files| threads.spawn(move || examine::<P>(files, options));
            let others: Vec<_> = batch[1..].iter().copied().map(start).collect();
            let first = examine::<P>(batch[0], options);
            let others = others
                .into_iter()
                .map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            Vec::from_iter([first].into_iter().chain(others))
        });
        for outcome in outcomes {
            match outcome {
                Ok(outcome) => {
                    print(&outcome, options);
                    code = code.max(outcome.diagnostics.iter().any(Diagnostic::is_error).into());
                    total.nodes += outcome.nodes;
                    total.parse_ms += outcome.parse_ms;
                    total.check_ms += outcome.check_ms;
                }
                Err(error) => {
                    let _ = writeln!(io::stderr(), "error: {error}");
                    code = 2;
                }
            }
        }
    }
    if options.stats && code < 2 {
        let Outcome { nodes, parse_ms, check_ms, .. } = total;
        let _ = writeln!(
            io::stderr(),
            r#"{{"nodes":{nodes},"parse_ms":{parse_ms:.3},"check_ms":{check_ms:.3}}}"#
        );
    }
    ExitCode::from(code)
}

fn examine<P: Program>(files: &[PathBuf], options: &Options) -> io::Result<Outcome> {
    let mut outcome = Outcome::default();
    for path in files {
        match P::read(&mut outcome.sources, path)? {
            Some(error) if error.is_error() => outcome.diagnostics.push(error),
            warning => outcome.warnings.extend(warning),
        }
    }
    if !outcome.diagnostics.is_empty() {
        return Ok(outcome);
    }
    let (count, threads) = (files.len() as u32, options.threads.into());
    let (program, parse_ms) = timed(|| P::parse_on_threads(&mut outcome.sources, count, threads));
    let nodes = program.as_ref().map_or(0, P::node_count);
    let ((diagnostics, text), check_ms) = timed(|| match (&program, options.emit) {
        (Ok(program), Some(Emit::Tree)) => (Vec::new(), program.tree()),
        (Ok(program), emit) => {
            let output = if emit.is_some() { Output::Java } else { Output::Summary };
            program.check_and_print(threads, output)
        }
        (Err(errors), _) => (errors.clone(), String::new()),
    });
    Ok(Outcome { diagnostics, text, nodes, parse_ms, check_ms, ..outcome })
}

fn print(Outcome { sources, warnings, diagnostics, text, .. }: &Outcome, options: &Options) {
    // The other formats have standard output for their messages, and share it with nothing.
    let human = matches!(options.format, Format::Human);
    let emits = options.emit.is_some() && !text.is_empty();
    sources.print(warnings, if emits { Format::Human } else { options.format });
    if human || !emits {
        sources.print(diagnostics, options.format);
    }
    if human || emits {
        let _ = io::stdout().write_all(text.as_bytes());
    }
}

fn timed<R>(phase: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    (phase(), start.elapsed().as_secs_f64() * 1000.0)
}
