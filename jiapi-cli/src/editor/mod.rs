//! The language servers: `jiapi lsp` for specs, and `jiapi serve` for the language of one.

mod completion;
mod interpreted;
mod navigation;
mod reading;
mod rename;
mod specs;
mod verdicts;

use std::io;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use jiapi_lsp::support::{Language, serve};

/// A test or a check that takes longer is given up. A rule that is being edited may never end.
const LONGEST: Duration = Duration::from_secs(10);

/// Tells whether that much time has passed since now.
fn timer() -> impl Fn() -> bool + 'static {
    let start = Instant::now();
    move || start.elapsed() > LONGEST
}

/// Runs a server that compiles specs over and over.
fn compiling(server: impl FnOnce() -> ExitCode) -> ExitCode {
    jiapi_spec::with_deep_stack(|| jiapi_spec::remembering(server))
}

pub fn serve_specs() -> ExitCode {
    compiling(|| serve(&|files| Box::new(specs::Specs::new(files)) as Box<dyn Language>))
}

/// It starts on a spec that has errors, since those can be mended while it runs.
pub fn serve_language(spec: &Path) -> io::Result<ExitCode> {
    let compiled = jiapi_codegen::tool::load(spec)?.1;
    if let Some(problem) = compiled.spec.as_ref().and_then(interpreted::obstacle) {
        return Err(io::Error::other(problem));
    }
    Ok(compiling(|| {
        serve(&|files| Box::new(interpreted::Served::new(files, spec)) as Box<dyn Language>)
    }))
}
