//! What recursive descent parsers share: a cursor over the tokens of a file, and its syntax errors.

use std::ops::DerefMut;

use jiapi_report::describe_character;
use jiapi_runtime::{Diagnostic, Span};
use logos::{Lexer, Logos};

pub type Parsed<T> = Result<T, Box<Diagnostic>>;

pub fn syntax_error<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Diagnostic::error("Syntax", span, message).into())
}

/// Runs one level of a recursion over a tree, on a stack that grows.
pub fn on_deep_stack<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 16 << 20, level)
}

/// The tokens of a language.
pub trait Lexicon: for<'a> Logos<'a, Source = str, Extras = ()> + Copy + PartialEq {
    /// Follows the last token.
    const END: Self;
    /// Text that the lexer refuses.
    const INVALID: Self;
    /// A token that the parser never sees.
    const COMMENT: Self;
    /// How deep [`Descent::nested`] goes.
    const MAX_NESTING: usize;
}

/// The callback of a `/*` token. It takes the rest of the comment, and fails if that has no end.
pub fn block_comment<'a, T: Logos<'a, Source = str>>(lexer: &mut Lexer<'a, T>) -> bool {
    let length = lexer.remainder().find("*/");
    lexer.bump(length.map_or(lexer.remainder().len(), |length| length + 2));
    length.is_some()
}

/// A position among the tokens of one file.
pub struct Cursor<'a, T> {
    source: &'a str,
    /// Ends in `END`, which `position` never passes.
    tokens: Vec<(T, Span)>,
    position: usize,
    previous: Span,
    depth: usize,
}

impl<'a, T: Lexicon> Cursor<'a, T> {
    pub fn new(source: &'a str, file: u32) -> Self {
        let tokens = T::lexer(source)
            .spanned()
            .map(|(token, range)| (token.unwrap_or(T::INVALID), Span::new(file, range)))
            .filter(|(token, _)| *token != T::COMMENT)
            .chain([(T::END, Span::new(file, source.len()..source.len()))])
            .collect();
        Cursor { source, tokens, position: 0, previous: Span::new(file, 0..0), depth: 0 }
    }

    pub fn token(&self) -> T {
        self.peek(0)
    }

    /// The token `distance` after the current one.
    pub fn peek(&self, distance: usize) -> T {
        self.tokens.get(self.position + distance).map_or(T::END, |(token, _)| *token)
    }

    pub fn span(&self) -> Span {
        self.tokens[self.position].1
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    pub fn text(&self) -> &'a str {
        &self.source[self.span().range()]
    }

    /// Whether a line ends between the last token taken and the current one.
    pub fn starts_line(&self) -> bool {
        self.source[self.previous.end as usize..self.span().start as usize].contains('\n')
    }

    /// Whether the next token follows the current one without a space.
    pub fn touches_next(&self) -> bool {
        self.tokens.get(self.position + 1).is_some_and(|(_, next)| next.start == self.span().end)
    }

    /// Takes the current token, and gives its span.
    pub fn advance(&mut self) -> Span {
        self.previous = self.span();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        self.previous
    }

    /// Takes the first byte of the current token, such as a `>` of `>>`, and leaves `rest`.
    pub fn split(&mut self, rest: T) {
        let span = self.span();
        self.previous = Span { end: span.start + 1, ..span };
        self.tokens[self.position] = (rest, Span { start: span.start + 1, ..span });
    }

    pub fn take(&mut self, token: T) -> bool {
        let found = self.token() == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, token: T, spelling: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { self.expected(&format!("`{spelling}`")) }
    }

    /// The error for a current token that is not `what` the grammar needs.
    pub fn expected<R>(&self, what: &str) -> Parsed<R> {
        if self.token() == T::END {
            let message = format!("expected {what} after this, found the end of the file");
            return syntax_error(self.previous, message);
        }
        match self.text() {
            text if self.token() == T::INVALID => syntax_error(self.span(), why_invalid(text)),
            text => {
                let found = text.lines().next().unwrap_or(text);
                syntax_error(self.span(), format!("expected {what}, found `{found}`"))
            }
        }
    }
}

/// What is wrong with text that the lexer refuses.
pub fn why_invalid(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        _ if text.starts_with("/*") => "this comment has no `*/`".into(),
        '"' | '\'' => "this literal has no closing quote".into(),
        first => format!("{} cannot stand here", describe_character(first)),
    }
}

/// Repetition and recursion, for any parser that dereferences to its [`Cursor`].
pub trait Descent<'a, T: Lexicon>: DerefMut<Target = Cursor<'a, T>> + Sized {
    /// One or more elements with a `separator` between them.
    fn separated<R>(
        &mut self,
        separator: T,
        mut element: impl FnMut(&mut Self) -> Parsed<R>,
    ) -> Parsed<Vec<R>> {
        let mut elements = vec![element(self)?];
        while self.take(separator) {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// Any number of elements with a `separator` between them, and then the token that ends them.
    fn separated_until<R>(
        &mut self,
        separator: T,
        (end, spelling): (T, &str),
        element: impl FnMut(&mut Self) -> Parsed<R>,
    ) -> Parsed<Vec<R>> {
        let elements =
            if self.token() == end { Vec::new() } else { self.separated(separator, element)? };
        self.expect(end, spelling)?;
        Ok(elements)
    }

    /// Reads something that can hold its own kind, on a stack that grows.
    fn nested<R>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<R>) -> Parsed<R> {
        if self.depth == T::MAX_NESTING {
            return syntax_error(self.span(), "this is nested too deeply");
        }
        self.depth += 1;
        let result = on_deep_stack(|| read(self));
        self.depth -= 1;
        result
    }
}

impl<'a, T: Lexicon, P: DerefMut<Target = Cursor<'a, T>>> Descent<'a, T> for P {}

/// Declares `Parser`: a [`Cursor`] over these tokens, the generated tree that it adds to, and any
/// further fields.
#[macro_export]
macro_rules! parser {
    ($token:ty, $tree:ty, $view:ty $(, $field:ident: $kind:ty)*) => {
        struct Parser<'a> {
            cursor: $crate::cursor::Cursor<'a, $token>,
            tree: &'a mut $tree,
            $($field: $kind,)*
        }

        impl<'a> std::ops::Deref for Parser<'a> {
            type Target = $crate::cursor::Cursor<'a, $token>;

            fn deref(&self) -> &Self::Target {
                &self.cursor
            }
        }

        impl std::ops::DerefMut for Parser<'_> {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.cursor
            }
        }

        impl Parser<'_> {
            /// Adds a node that runs from `start` to the last token taken.
            fn add(
                &mut self,
                start: jiapi_runtime::Span,
                node: impl Into<$view>,
            ) -> jiapi_runtime::NodeId {
                self.tree.add(self.cursor.since(start), node)
            }
        }
    };
}
