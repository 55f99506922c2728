//! The spec language's `string`, and what messages do with it.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use arrayvec::ArrayString;

use crate::Name;
use crate::interning::names::Names;

/// A value of the spec language's `string`. It dereferences to `str` and is cheap to clone.
#[derive(Clone)]
pub struct Text(Storage);

#[derive(Clone)]
enum Storage {
    Literal(&'static str),
    /// As long as fits in the room of the others. Nearly every name does.
    Inline(ArrayString<16>),
    Shared(Arc<str>),
}

impl Text {
    /// A literal, which takes no allocation.
    #[inline]
    pub const fn literal(text: &'static str) -> Self {
        Text(Storage::Literal(text))
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Text(ArrayString::from(text).map_or_else(|_| Storage::Shared(text.into()), Storage::Inline))
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match &self.0 {
            Storage::Literal(text) => text,
            Storage::Inline(text) => text,
            Storage::Shared(text) => text,
        }
    }
}

impl Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Text {}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }
}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&**self, f)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

/// The parts with `separator` between them.
pub fn join(parts: &[Text], separator: &str) -> Text {
    parts.join(separator).into()
}

/// The candidate that `name` is most likely a misspelling of, if any is near enough.
pub fn nearest(names: &Names, name: Name, candidates: &[Name]) -> Option<Name> {
    let letters = |name| names.text(name).to_lowercase().chars().collect::<Vec<_>>();
    let wanted = letters(name);
    let limit = wanted.len() / 3;
    candidates
        .iter()
        .filter(|&&candidate| candidate != name)
        .map(|&candidate| (letters(candidate), candidate))
        .filter(|(spelling, _)| spelling.len().abs_diff(wanted.len()) <= limit)
        .map(|(spelling, candidate)| {
            (strsim::generic_damerau_levenshtein(&wanted, &spelling), candidate)
        })
        .filter(|&(distance, _)| distance <= limit)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// A character that a lexer did not expect, for a message. Those that come with text pasted from a
/// document look like others or like nothing, so they are named.
pub fn describe_character(character: char) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    match character {
        '“' | '”' | '„' | '‘' | '’' => {
            format!("the typographic quote `{character}` ({code})")
        }
        '–' | '—' | '−' | '‐' | '‑' => {
            format!("the typographic dash `{character}` ({code})")
        }
        '\u{a0}' | '\u{2007}' | '\u{202f}' => format!("a no-break space ({code})"),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => {
            format!("an invisible character ({code})")
        }
        _ if character.is_ascii_graphic() => format!("`{character}`"),
        _ if character.is_whitespace() => format!("an unusual space ({code})"),
        _ => format!("`{}` ({code})", character.escape_debug()),
    }
}
