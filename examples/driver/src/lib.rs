//! The command line that the example checkers share: it reads the files, times the phases, prints
//! the messages and chooses the exit code. Their parsers share [`cursor`], and their tests
//! [`testing`].

pub mod cursor;
pub mod testing;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use jiapi_report::{Format, Sources};
use jiapi_runtime::Diagnostic;

/// The options of every example.
#[derive(clap::Args)]
pub struct Options {
    /// The files of one program
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to print messages: human, short or json
    #[arg(long, default_value = "human")]
    format: Format,
    /// Print the number of nodes and the time of each phase, as JSON on standard error
    #[arg(long)]
    stats: bool,
    /// How many threads to check on
    #[arg(long, default_value = "1", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Print the program in another form
    #[arg(long, value_name = "WHAT")]
    emit: Option<Emit>,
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

    /// Parses the first `files` of `sources`, to which it may add a library.
    fn parse(sources: &mut Sources, files: u32) -> Result<Self, Vec<Diagnostic>>;

    fn node_count(&self) -> usize;

    /// The tree, in the notation of a spec's tests.
    fn tree(&self) -> String;

    fn check(&self, threads: usize) -> Vec<Diagnostic>;

    /// The messages, and the text for standard output.
    fn check_and_print(&self, threads: usize, _output: Output) -> (Vec<Diagnostic>, String) {
        (self.check(threads), String::new())
    }
}

/// Checks a program. Exits with 0 if it is accepted, 1 if not, and 2 if a file cannot be read.
pub fn run<P: Program>(options: &Options) -> ExitCode {
    let output = if let Some(Emit::Java) = options.emit { Output::Java } else { Output::Summary };
    if output == Output::Java && !P::PRINTS_JAVA {
        let _ = writeln!(io::stderr(), "error: this language cannot be printed as Java");
        return ExitCode::from(2);
    }
    let mut sources = Sources::default();
    if let Some(error) = options.files.iter().find_map(|path| sources.read(path).err()) {
        let _ = writeln!(io::stderr(), "error: {error}");
        return ExitCode::from(2);
    }
    let files = options.files.len() as u32;
    let warnings: Vec<_> = (0..files).filter_map(|file| sources.encoding_warning(file)).collect();
    let (program, parse_ms) = timed(|| P::parse(&mut sources, files));
    if let (Some(Emit::Tree), Ok(program)) = (options.emit, &program) {
        sources.print(&warnings, Format::Human);
        let _ = io::stdout().write_all(program.tree().as_bytes());
        return ExitCode::SUCCESS;
    }
    let nodes = program.as_ref().map_or(0, P::node_count);
    let ((diagnostics, text), check_ms) = timed(|| match &program {
        Ok(program) => program.check_and_print(options.threads.into(), output),
        Err(errors) => (errors.clone(), String::new()),
    });
    // The other formats have standard output for their messages, and share it with nothing.
    let human = matches!(options.format, Format::Human);
    let prints_java = output == Output::Java && !text.is_empty();
    sources.print(&warnings, if prints_java { Format::Human } else { options.format });
    if human || !prints_java {
        sources.print(&diagnostics, options.format);
    }
    if human || prints_java {
        let _ = io::stdout().write_all(text.as_bytes());
    }
    if options.stats {
        let _ = writeln!(
            io::stderr(),
            r#"{{"nodes":{nodes},"parse_ms":{parse_ms:.3},"check_ms":{check_ms:.3}}}"#
        );
    }
    if diagnostics.iter().any(Diagnostic::is_error) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

fn timed<R>(phase: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    (phase(), start.elapsed().as_secs_f64() * 1000.0)
}
