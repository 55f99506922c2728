//! The kinds of mistake in a spec, and the wording that their messages share.

use jiapi_runtime::{Diagnostic, Span};

/// Past so many, a mistake gets no costly attention, such as a search for the nearest name.
pub const MANY: usize = 100;

/// A kind of mistake. Its name is the code of its messages.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    Syntax,
    /// Notation from the dissertation or another language that has no meaning here.
    Notation,
    Section,
    Limit,
    UnknownName,
    Duplicate,
    Cycle,
    /// A file that `extends` or `include` cannot take in.
    Link,
    Override,
    /// A declaration that is not well formed.
    Declaration,
    Mismatch,
    Arguments,
    UnknownField,
    /// A use of something that a test must narrow first.
    NotNarrowed,
    /// A statement or name where it cannot stand.
    Misplaced,
    Immutable,
    NoResult,
    NotExhaustive,
    Effect,
    BottomUp,
    Rust,
    /// A grammar that pest refuses, or that does not fit the syntax.
    Grammar,
    /// A part of the grammar or of the syntax that the other lacks.
    Unbuilt,
    Unused,
    Unreachable,
    DanglingComma,
    /// Something allowed that does not do what it seems to.
    Pitfall,
}

impl Mistake {
    pub fn at(self, span: Span, message: impl Into<String>) -> Diagnostic {
        let code = format!("{self:?}");
        match self {
            Mistake::Unused
            | Mistake::Unbuilt
            | Mistake::Unreachable
            | Mistake::DanglingComma
            | Mistake::Pitfall => Diagnostic::warning(code, span, message),
            _ => Diagnostic::error(code, span, message),
        }
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| {
            distance <= (name.chars().count() / 3).max(usize::from(name.len() > 1))
        })
        .min()
        .map(|(_, candidate)| candidate)
}

/// Adds "did you mean" to a message about `name`, if a candidate is near; and a fix, if the message points
/// at that name alone.
pub fn suggest<'a>(
    mut error: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let Some(near) = nearest(name, candidates) else { return error };
    error.help.push(format!("did you mean `{near}`?"));
    let span = error.span;
    if span.range().len() == name.len() { error.with_fix(span, near) } else { error }
}

/// "a, b or c".
pub fn either(words: &[impl AsRef<str>]) -> String {
    match &words.iter().map(AsRef::as_ref).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => only.to_string(),
        [rest @ .., last] => format!("{} or {last}", rest.join(", ")),
    }
}

/// "1 field", "2 fields".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
