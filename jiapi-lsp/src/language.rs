//! What a server asks of a language, in files and byte offsets.

use std::ops::Range;
use std::sync::Arc;

use jiapi_runtime::{Diagnostic, Span};

use crate::files::Files;

/// Tells whether the work in hand should be given up.
pub type Stop = Arc<dyn Fn() -> bool + Send + Sync>;

/// A place in the current text of a file.
#[derive(Clone, Copy)]
pub struct Place {
    pub file: u32,
    pub offset: u32,
}

/// The messages of all files.
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Whether another check could not find more.
    pub is_final: bool,
}

pub struct Hover {
    pub span: Span,
    /// In Markdown.
    pub text: String,
}

/// What an editor picks an icon by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Module,
    Class,
    Interface,
    Struct,
    Enum,
    Variant,
    Function,
    Method,
    Field,
    Variable,
    Constant,
    Keyword,
}

pub struct Completion {
    pub name: String,
    pub sort: Sort,
    pub detail: Option<String>,
}

pub struct Symbol {
    pub name: String,
    pub sort: Sort,
    pub detail: Option<String>,
    pub span: Span,
    /// All of its declaration. The symbols within that are its children.
    pub extent: Span,
}

/// All spans are in the current texts.
pub trait Language {
    /// Takes in that these files have a new text, or none, or have been opened or closed.
    fn update(&mut self, files: &mut Files, changed: &[u32]);

    /// `None` if it has stopped.
    fn check(&mut self, files: &mut Files, stop: &Stop) -> Option<Findings>;

    /// Does the checking that a question about a file needs, and tells whether it has not stopped.
    fn prepare(&mut self, files: &mut Files, file: u32, stop: &Stop) -> bool;

    fn hover(&mut self, files: &mut Files, at: Place) -> Option<Hover>;

    fn definition(&mut self, files: &mut Files, at: Place) -> Vec<Span>;

    /// The uses of what the name at a place means.
    fn uses(&mut self, files: &mut Files, at: Place) -> Vec<Span>;

    /// The name at a place, or why it cannot be renamed.
    fn renamable(&mut self, files: &mut Files, at: Place) -> Result<Span, String>;

    /// What must be replaced, and by what; or why `name` would change the program's meaning.
    fn rename(
        &mut self,
        files: &mut Files,
        at: Place,
        name: &str,
    ) -> Result<(Vec<Span>, String), String>;

    /// The likeliest come first.
    fn completions(&mut self, files: &mut Files, at: Place) -> Vec<Completion>;

    fn symbols(&mut self, files: &mut Files, file: u32) -> Vec<Symbol>;
}

impl Hover {
    /// Lines of code, each in a block of its own.
    pub fn of_code<'a>(
        span: Span,
        language: &str,
        lines: impl IntoIterator<Item = &'a str>,
    ) -> Hover {
        let block = |line: &str| {
            let fence =
                "`".repeat(3.max(line.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1));
            format!("{fence}{language}\n{line}\n{fence}")
        };
        Hover { span, text: lines.into_iter().map(block).collect::<Vec<_>>().join("\n") }
    }
}

/// The letters, digits and underscores on both sides of an offset.
pub fn word_around(text: &str, offset: usize) -> Range<usize> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let (before, after) = text.split_at(offset);
    before.trim_end_matches(is_part).len()..text.len() - after.trim_start_matches(is_part).len()
}
