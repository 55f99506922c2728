//! JSON text as a flat list of values that know their places. serde_json decodes the strings; it
//! cannot do the rest, since it keeps no places and recurses once for each level.

use std::borrow::Cow;

use jiapi_runtime::support::describe_character;
use jiapi_runtime::{Diagnostic, Span};
use logos::Logos;

use crate::tree::{MAX_DEPTH, Read, excerpt, left_open, mistake, too_deep, unclosed};

/// A level of a tree takes an object and perhaps a list, and the last has its spans inside.
const MAX_BRACKETS: usize = 2 * MAX_DEPTH + 8;

/// A token; the first token of a value also says what kind of value it is.
#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[\s]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
pub enum Token {
    #[token("{")]
    Object,
    #[token("[")]
    List,
    #[regex(r#""([^"\\\n]|\\.)*""#)]
    Text,
    /// Python writes the reals that JSON lacks as these words.
    #[regex(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?|NaN|-?Infinity", priority = 20)]
    Number,
    #[regex("true|false", priority = 20)]
    Bool,
    #[token("null", priority = 20)]
    Null,
    #[regex(r"[}\]]")]
    Close,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[regex(r"[$_a-zA-Z][$_a-zA-Z0-9]*")]
    Word,
    Other,
}

/// Whether a file is JSON: no tree in the tests' notation starts with a bracket.
pub fn is_json(text: &str) -> bool {
    matches!(Token::lexer(text).next(), Some(Ok(Token::Object | Token::List)))
}

/// A value or a key of a [`Document`].
#[derive(Clone, Copy)]
pub struct Item(usize);

struct Entry {
    kind: Token,
    start: u32,
    end: u32,
    /// The first entry that is not inside this one.
    next: u32,
}

/// Each value comes before those inside it, and each key before its value.
pub struct Document<'t> {
    text: &'t str,
    file: u32,
    entries: Vec<Entry>,
}

/// What can come next.
#[derive(Clone, Copy, PartialEq)]
enum Due {
    Value,
    Key,
    Colon,
    Comma,
}

impl<'t> Document<'t> {
    /// Reads any number of values, one after another.
    pub fn parse(text: &'t str, file: u32) -> Read<Self> {
        let mut document = Document { text, file, entries: Vec::new() };
        let (mut open, mut due) = (Vec::<Item>::new(), Due::Value);
        let mut last = (Token::Other, Span::default());
        for (token, range) in Token::lexer(text).spanned() {
            let (token, span) = (token.unwrap_or(Token::Other), Span::new(file, range));
            let around = open.last().copied();
            due = match (due, token, around) {
                (Due::Value, Token::Object | Token::List, _) if open.len() == MAX_BRACKETS => {
                    return Err(too_deep(span));
                }
                (Due::Value, Token::Object | Token::List, _) => {
                    open.push(document.push(token, span));
                    if token == Token::Object { Due::Key } else { Due::Value }
                }
                (Due::Value, Token::Text | Token::Number | Token::Bool | Token::Null, Some(_))
                | (Due::Key, Token::Text, _) => {
                    document.push(token, span);
                    if due == Due::Key { Due::Colon } else { Due::Comma }
                }
                (Due::Colon, Token::Colon, _) => Due::Value,
                (Due::Comma, Token::Comma, Some(around)) => {
                    if document.kind(around) == Token::Object { Due::Key } else { Due::Value }
                }
                (_, Token::Close, _) if last.0 == Token::Comma => {
                    return Err(mistake(
                        last.1,
                        "JSON allows no `,` after the last item: remove it",
                    ));
                }
                (_, Token::Close, Some(around)) if due != Due::Colon && last.0 != Token::Colon => {
                    document.close(around, span)?;
                    open.pop();
                    if open.is_empty() { Due::Value } else { Due::Comma }
                }
                _ => return Err(document.unexpected(token, span, due, around)),
            };
            last = (token, span);
        }
        match open.last() {
            Some(&item) => Err(unclosed(document.span(item), document.brackets(item), None)),
            None => Ok(document),
        }
    }

    fn push(&mut self, kind: Token, Span { start, end, .. }: Span) -> Item {
        self.entries.push(Entry { kind, start, end, next: self.entries.len() as u32 + 1 });
        Item(self.entries.len() - 1)
    }

    fn close(&mut self, item: Item, at: Span) -> Read<()> {
        let (brackets, found) = (self.brackets(item), &self.text[at.range()]);
        if !found.starts_with(brackets[1]) {
            return Err(unclosed(self.span(item), brackets, Some((at, found))));
        }
        let next = self.entries.len() as u32;
        self.entries[item.0] = Entry { end: at.end, next, ..self.entries[item.0] };
        Ok(())
    }

    fn brackets(&self, item: Item) -> [char; 2] {
        if self.kind(item) == Token::Object { ['{', '}'] } else { ['[', ']'] }
    }

    fn unexpected(
        &self,
        token: Token,
        at: Span,
        due: Due,
        around: Option<Item>,
    ) -> Box<Diagnostic> {
        let (rest, word) = (&self.text[at.range().start..], &self.text[at.range()]);
        let first = rest.chars().next().unwrap_or(' ');
        if let Some(error) = left_open(at, rest).filter(|_| token == Token::Other) {
            return error;
        }
        let wanted = match (due, around) {
            (_, None) => "another tree or the end of the file".into(),
            (Due::Value, _) => "a value".into(),
            (Due::Key, _) => "a key in double quotes".into(),
            (Due::Colon, _) => "`:` after the key".into(),
            (Due::Comma, Some(item)) => format!("`,` or `{}`", self.brackets(item)[1]),
        };
        let found = if token == Token::Other { describe_character(first) } else { excerpt(word) };
        let mut error = mistake(at, format!("expected {wanted}, found {found}"));
        let help = match (word, around) {
            ("None" | "nil" | "undefined", _) => "write `null`".into(),
            ("True" | "False", _) => format!("write `{}`", word.to_lowercase()),
            _ if token == Token::Word || first == '\'' => {
                "JSON has strings in double quotes".into()
            }
            ("{", Some(_)) if due == Due::Key => {
                "is the `}` of the object before it missing?".into()
            }
            (":", Some(item)) if self.kind(item) == Token::List => "is a `]` missing?".into(),
            _ => return error,
        };
        error.help.push(help);
        error
    }

    pub fn kind(&self, item: Item) -> Token {
        self.entries[item.0].kind
    }

    pub fn span(&self, item: Item) -> Span {
        Span { file: self.file, start: self.entries[item.0].start, end: self.entries[item.0].end }
    }

    /// A value as it is written.
    pub fn written(&self, item: Item) -> &'t str {
        &self.text[self.span(item).range()]
    }

    /// A value as a message mentions it.
    pub fn describe(&self, item: Item) -> String {
        match self.kind(item) {
            Token::Object => "an object".into(),
            Token::List => "a list".into(),
            _ => excerpt(self.written(item)),
        }
    }

    fn between(&self, start: usize, end: usize) -> impl Iterator<Item = Item> {
        let within = move |index: usize| (index < end).then_some(Item(index));
        std::iter::successors(within(start), move |item| within(self.entries[item.0].next as usize))
    }

    /// The outermost values.
    pub fn roots(&self) -> impl Iterator<Item = Item> {
        self.between(0, self.entries.len())
    }

    pub fn elements(&self, list: Item) -> impl Iterator<Item = Item> {
        self.between(list.0 + 1, self.entries[list.0].next as usize)
    }

    /// The keys of an object; any other value has none.
    pub fn keys(&self, item: Item) -> impl Iterator<Item = Item> {
        self.elements(item).step_by(2).take_while(move |_| self.kind(item) == Token::Object)
    }

    /// The value of a key, unless that is missing or `null`.
    pub fn get(&self, object: Item, name: &str) -> Read<Option<Item>> {
        let is_wanted = |&key: &Item| self.string(key).is_ok_and(|key| key == name);
        let mut keys = self.keys(object).filter(is_wanted);
        match (keys.next(), keys.next()) {
            (Some(first), Some(second)) => {
                let error = mistake(self.span(second), format!("the key `{name}` is there twice"));
                Err(error.with_label(self.span(first), "first here").into())
            }
            (key, _) => {
                Ok(key.map(|key| Item(key.0 + 1)).filter(|&value| self.kind(value) != Token::Null))
            }
        }
    }

    /// The text of a string.
    pub fn string(&self, item: Item) -> Read<Cow<'t, str>> {
        let quoted = self.written(item);
        if !quoted.contains('\\') {
            return Ok(quoted[1..quoted.len() - 1].into());
        }
        let decoded = serde_json::from_str::<String>(&quoted.replace('\t', "\\t"));
        decoded.map(Cow::Owned).map_err(|_| wrong_escape(quoted, self.span(item)))
    }
}

/// What is wrong with a string that could not be decoded.
fn wrong_escape(quoted: &str, span: Span) -> Box<Diagnostic> {
    let unit = |at: usize| {
        let hex = quoted.get(at..at + 6)?.strip_prefix("\\u").filter(|hex| !hex.starts_with('+'));
        u16::from_str_radix(hex?, 16).ok()
    };
    let mut at = 0;
    while let Some(found) = quoted[at..].find('\\') {
        at += found;
        let letter = quoted[at + 1..].chars().next().unwrap_or('"');
        let wrong = |length: usize, why: &str| {
            let start = span.range().start + at;
            let message = format!("`{}` {why}", &quoted[at..at + length]);
            mistake(Span::new(span.file, start..start + length), message)
        };
        at += match (letter, unit(at), unit(at + 6)) {
            ('"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't', ..) => 2,
            (_, Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (_, Some(0xd800..0xe000), _) => {
                return wrong(
                    6,
                    "is half of a surrogate pair: write both halves, or the character",
                );
            }
            (_, Some(_), _) => 6,
            ('u', ..) => return wrong(2, "needs four hexadecimal digits in JSON, as in `\\u00e9`"),
            _ => {
                return wrong(
                    1 + letter.len_utf8(),
                    "is no escape in JSON: write `\\\\` for a backslash",
                );
            }
        };
    }
    mistake(span, "this string has a control character: write it as an escape, such as `\\u0001`")
}
