//! The server of a generated checker.

use std::fmt;
use std::process::ExitCode;

use jiapi_runtime::support::live::Rules;
use jiapi_runtime::{Diagnostic, Incremental, Index};

use crate::language::Stop;
use crate::programs::{Grouping, Program, Programs};

type Parse<'s, R> = dyn Fn(&mut Incremental<R>, &str, u32) -> Result<(), Vec<Diagnostic>> + 's;

/// A language server: messages, hover, definition, references, rename, completion, symbols and fixes.
///
/// Unless it is told of [`one_program`](Self::one_program), it checks each open file by itself.
#[must_use]
pub struct Server<'s, R: Rules> {
    start: Box<dyn Fn() -> Incremental<R> + 's>,
    parse: Box<Parse<'s, R>>,
    grouping: Grouping,
}

impl<R: Rules> fmt::Debug for Server<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").finish_non_exhaustive()
    }
}

impl<'s, R: Rules> Server<'s, R> {
    /// `start` gives a program without files. `parse` gets a program, a text whose lines end in LF, and
    /// the number of its file. It must either [`set`](Incremental::set) that file or give errors.
    pub fn new(
        start: impl Fn() -> Incremental<R> + 's,
        parse: impl Fn(&mut Incremental<R>, &str, u32) -> Result<(), Vec<Diagnostic>> + 's,
    ) -> Self {
        Server { start: Box::new(start), parse: Box::new(parse), grouping: Grouping::default() }
    }

    /// Has the files under the editor's root with this extension be one program, whether or not they are
    /// open. It can be called for several extensions.
    pub fn one_program(mut self, extension: &str) -> Self {
        self.grouping.extensions.push(extension.trim_start_matches('.').into());
        self
    }

    /// Adds a file to every program, such as a prelude. These files are numbered from 0, before all others.
    pub fn library(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.grouping.library.push((name.into(), text.into()));
        self
    }

    /// Serves on standard input and output, so nothing else may print there. It gives the exit code that the
    /// protocol asks for.
    #[must_use]
    pub fn run(self) -> ExitCode {
        let start = || -> Box<dyn Program> {
            Box::new(Generated { program: (self.start)().indexed(), parse: &*self.parse })
        };
        crate::protocol::serve(&|files| Box::new(Programs::new(files, &self.grouping, start)))
    }
}

struct Generated<'s, R: Rules> {
    program: Incremental<R>,
    parse: &'s Parse<'s, R>,
}

impl<R: Rules> Program for Generated<'_, R> {
    fn set(&mut self, file: u32, text: &str) -> Result<(), Vec<Diagnostic>> {
        (self.parse)(&mut self.program, text, file)
    }

    fn remove(&mut self, file: u32) {
        self.program.remove(file);
    }

    fn check(&mut self, stop: &Stop) -> Option<Vec<Diagnostic>> {
        let stop = stop.clone();
        Some(R::diagnostics(&*self.program.check_unless(move || stop())?))
    }

    fn index(&mut self) -> Index<'_> {
        self.program.index()
    }
}
