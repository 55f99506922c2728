//! The messages about one spec: its errors, and then its failing tests, which are run a few at a time.

use std::time::Instant;

use jiapi_lsp::support::{Files, Stop};
use jiapi_runtime::{Diagnostic, Span};
use jiapi_spec::index::title;
use jiapi_spec::ir::FunctionId;

use super::reading::Compiled;
use super::{LONGEST, timer};

pub struct Verdict {
    pub compiled: Compiled,
    /// The tests that have not run, the next one last.
    untested: Vec<FunctionId>,
    failures: Vec<Diagnostic>,
}

impl Verdict {
    /// The tests in open files run first.
    pub fn new(compiled: Compiled, files: &Files) -> Self {
        let mut untested = Vec::<FunctionId>::new();
        if let Some(spec) = compiled.spec.as_ref().filter(|spec| !spec.has_rust()) {
            untested.extend(spec.tests.iter().rev());
            untested.sort_by_key(|&test| {
                files.is_open(compiled.numbering.outer(spec.functions[test].span).file)
            });
        }
        Verdict { compiled, untested, failures: Vec::new() }
    }

    /// Whether a file's own tests and warnings are among these.
    pub fn covers(&self, file: u32) -> bool {
        self.compiled.numbering.inner(file).is_some_and(|file| self.compiled.files.is_own(file))
    }

    /// Runs tests until it is stopped, or has to leave off at a `pause`. It tells whether all have run.
    /// A test that is under way then goes on, unless the messages are `due`.
    pub fn test(&mut self, pause: Instant, is_due: bool, stop: &Stop) -> bool {
        let Some(spec) = &self.compiled.spec else { return true };
        while let Some(&test) = self.untested.last().filter(|_| Instant::now() < pause) {
            let is_put_off = {
                let stop = stop.clone();
                move || stop() || is_due && Instant::now() >= pause
            };
            let (is_late, should_stop) = (timer(), is_put_off.clone());
            let span = self.compiled.numbering.outer(title(&spec.files, spec.functions[test].span));
            self.failures.extend(
                match jiapi_workbench::run_test(spec, test, move || should_stop() || is_late()) {
                    Some(failure) => failure.map(|why| {
                        Diagnostic::error("Test", span, format!("this test fails: {why}"))
                    }),
                    None if is_put_off() => return false,
                    None => Some(Diagnostic::warning(
                        "Test",
                        span,
                        format!("this test has not ended in {} s", LONGEST.as_secs()),
                    )),
                },
            );
            self.untested.pop();
        }
        self.untested.is_empty()
    }

    /// A file that is without fault gets a message too, if one that it builds on has errors.
    pub fn diagnostics(&self, files: &Files, root: u32) -> impl Iterator<Item = Diagnostic> {
        let own = &self.compiled.diagnostics;
        let mut errors = own.iter().filter(|it| it.is_error());
        let is_hidden = errors.clone().all(|it| !files.is_open(it.span.file));
        let pointer = errors.next().filter(|_| is_hidden).map(|error| {
            let name = files.name(error.span.file);
            let link = files.text(root).and_then(|text| text.find(&format!("{name}\"")));
            let span = Span::new(root, link.map_or(0..0, |at| at..at + name.len()));
            Diagnostic::error("Link", span, format!("{name} has an error: {}", error.message))
                .with_label(error.span, "here")
        });
        own.iter().chain(&self.failures).cloned().chain(pointer)
    }
}
