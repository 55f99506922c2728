//! A recursive descent parser that builds the generated `Tree`. It stops at a file's first mistake.

mod declarations;
mod expressions;
mod left_out;
mod recent;
mod statements;
mod words;

use std::cell::OnceCell;

use example_driver::cursor::{self, syntax_error, why_invalid};
use jiapi_runtime::{Ident, Name, NodeId, NodeList, Span, grow_stack};

use self::recent::{Key, Recent};
use super::escapes::Translation;
use super::lexer::{self, Token};
use super::scanner::{Lexeme, Scanner};
use crate::classes::{Tree, View};
use crate::dialects::Dialect;

/// Far beyond any real program, and within what the checker can follow.
const MAX_NESTING: usize = 100_000;

/// So many tokens are scanned at a time. They stay in the cache, and make up for starting the loop.
const BATCH: usize = 256;

/// The stack is asked for room once in so many levels, which together take far less than it then has.
const LEVELS_A_PROBE: usize = 16;

// The limit is tested at a probe.
const _: () = assert!(MAX_NESTING.is_multiple_of(LEVELS_A_PROBE));

/// What one file declares.
pub struct Unit {
    pub imports: Vec<NodeId>,
    pub classes: Vec<NodeId>,
}

pub fn parse(
    text: &str,
    file: u32,
    dialect: &'static Dialect,
    tree: &mut Tree,
) -> cursor::Parsed<Unit> {
    let translation = match dialect.java_text {
        true => Translation::of(text).or_else(|place| {
            syntax_error(
                Span::new(file, place),
                "a Unicode escape needs four hexadecimal digits after `\\u`",
            )
        })?,
        false => Translation::verbatim(text),
    };
    let start = Span::new(file, 0..0);
    let mut parser = Parser {
        dialect,
        original: text,
        translation: &translation,
        scanner: Scanner::new(&translation, dialect),
        token: Token::End,
        span: start,
        previous: start,
        lexemes: Vec::new(),
        next: 0,
        tree,
        pending: Vec::new(),
        depth: 0,
        negated: None,
        recent: Recent::new(),
        mistake: OnceCell::new(),
    };
    parser.advance();
    parser.unit().or_else(|Stop| {
        let (span, message) = parser.mistake.take().expect("only `error` stops the parser");
        syntax_error(span, message)
    })
}

/// A mistake has been noted in the parser. Keeping it there lets a result come back in registers.
struct Stop;

type Parsed<T> = Result<T, Stop>;

/// Where a node starts. Unlike a span, it is passed in a register.
#[derive(Clone, Copy)]
struct Start(u32);

impl From<Span> for Start {
    fn from(first: Span) -> Self {
        Start(first.start)
    }
}

struct Parser<'a> {
    dialect: &'static Dialect,
    /// The file as it is written, which spans point into.
    original: &'a str,
    translation: &'a Translation<'a>,
    scanner: Scanner<'a>,
    token: Token,
    span: Span,
    /// The span of the last token that was taken.
    previous: Span,
    /// The tokens that have been scanned, and where among them the one after `token` is.
    lexemes: Vec<Lexeme>,
    next: usize,
    tree: &'a mut Tree,
    /// The elements of the lists that are being read, innermost last.
    pending: Vec<NodeId>,
    depth: usize,
    /// The span of the last token that came straight after a unary minus.
    negated: Option<Span>,
    recent: Recent,
    mistake: OnceCell<(Span, String)>,
}

impl<'a> Parser<'a> {
    /// Takes the current token, and gives its span.
    #[inline(always)]
    fn advance(&mut self) -> Span {
        let (taken, Lexeme { token, start, end }) = (self.span, self.ahead(0));
        (self.previous.start, self.previous.end) = (taken.start, taken.end);
        (self.token, self.span.start, self.span.end) = (token, start, end);
        self.next += 1;
        taken
    }

    /// Where the current token starts.
    #[inline(always)]
    fn start(&self) -> Start {
        self.span.into()
    }

    /// The token `distance` after the current one.
    #[inline(always)]
    fn peek(&mut self, distance: usize) -> Token {
        if distance == 0 { self.token } else { self.ahead(distance - 1).token }
    }

    /// The token that has so many `between` the current one and itself.
    #[inline(always)]
    fn ahead(&mut self, between: usize) -> Lexeme {
        *match self.lexemes.get(self.next + between) {
            Some(lexeme) => lexeme,
            None => self.scan_to(between),
        }
    }

    #[cold]
    fn scan_to(&mut self, between: usize) -> &Lexeme {
        let (taken, kept) = (self.next, self.lexemes.len() - self.next);
        if taken > 0 {
            self.lexemes.copy_within(taken.., 0);
        }
        self.next = 0;
        self.lexemes.resize(between + BATCH, Lexeme::BLANK);
        self.scanner.scan(&mut self.lexemes[kept..]);
        &self.lexemes[between]
    }

    #[inline(always)]
    fn text(&self) -> &'a str {
        match self.translation.has_escapes() {
            true => self.translation.translated(self.span.range()),
            false => &self.original[self.span.range()],
        }
    }

    #[inline(always)]
    fn take(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    #[inline(always)]
    fn expect(&mut self, token: Token, spelling: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { self.missing(spelling) }
    }

    #[cold]
    fn error<T>(&self, span: Span, message: impl Into<String>) -> Parsed<T> {
        self.mistake.get_or_init(|| (span, message.into()));
        Err(Stop)
    }

    #[cold]
    fn missing(&mut self, spelling: &str) -> Parsed<()> {
        self.expected(&format!("`{spelling}`"))
    }

    #[cold]
    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        self.refuse_foreign_token()?;
        let message = match (self.token, self.text()) {
            (Token::End, "\x1a") => {
                format!("expected {what}, found a Control-Z, which ends the file")
            }
            (Token::End, _) => {
                return self.error(
                    self.previous,
                    format!("expected {what} after this, found the end of the file"),
                );
            }
            (Token::Invalid, _) if !self.dialect.java_text && self.starts_unicode_escape() => {
                return self.refuse("Unicode escapes outside quotes");
            }
            (Token::Invalid, text) => why_invalid(text),
            (_, text) => format!("expected {what}, found `{text}`"),
        };
        self.error(self.span, message)
    }

    fn starts_unicode_escape(&self) -> bool {
        self.original[self.span.start as usize..].starts_with(r"\u")
    }

    #[inline(always)]
    fn name(&mut self) -> Parsed<Ident> {
        if self.token != Token::Name {
            return self.no_name();
        }
        Ok(Ident { name: self.spelled(), span: self.advance() })
    }

    /// The name that the current token spells.
    #[inline(always)]
    fn spelled(&mut self) -> Name {
        self.key().and_then(|key| self.recent.get(key)).unwrap_or_else(|| self.intern())
    }

    #[inline(always)]
    fn key(&self) -> Option<Key> {
        let Span { start, end, .. } = self.span;
        Key::of(self.original.as_bytes().get(start as usize..)?, (end - start) as usize)
    }

    #[inline(never)]
    fn intern(&mut self) -> Name {
        let Ident { name, .. } = match self.scanner.has_ignorable {
            true => self.tree.name(self.span, &lexer::significant(self.text())),
            false => self.tree.name(self.span, self.text()),
        };
        if let Some(key) = self.key() {
            self.recent.set(key, name);
        }
        name
    }

    #[cold]
    fn no_name<T>(&mut self) -> Parsed<T> {
        match self.token {
            Token::Reserved => self
                .error(self.span, format!("expected a name, found the keyword `{}`", self.text())),
            _ => self.expected("a name"),
        }
    }

    /// Adds a node that runs from `start` to the last token taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(&mut self, start: impl Into<Start>, node: impl Into<View<Tree>>) -> NodeId {
        self.tree.add(Span { start: start.into().0, ..self.previous }, node)
    }

    /// A list of the nodes that `fill` pushes on `pending`.
    #[inline(always)]
    fn list(&mut self, fill: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<NodeList> {
        let first = self.pending.len();
        fill(self)?;
        let list = self.tree.list(self.pending[first..].iter().copied());
        self.pending.truncate(first);
        Ok(list)
    }

    #[inline(always)]
    fn push(&mut self, element: impl FnOnce(&mut Self) -> Parsed<NodeId>) -> Parsed<()> {
        let node = element(self)?;
        self.pending.push(node);
        Ok(())
    }

    /// One or more elements with commas between them.
    fn separated(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Parsed<NodeId>,
    ) -> Parsed<NodeList> {
        self.list(|parser| {
            loop {
                parser.push(&mut element)?;
                if !parser.take(Token::Comma) {
                    return Ok(());
                }
            }
        })
    }

    /// Any number of elements with commas between them, and then the token that closes them.
    #[inline(always)]
    fn separated_until(
        &mut self,
        end: Token,
        spelling: &str,
        element: impl FnMut(&mut Self) -> Parsed<NodeId>,
    ) -> Parsed<NodeList> {
        let list = if self.token == end { NodeList::default() } else { self.separated(element)? };
        self.expect(end, spelling)?;
        Ok(list)
    }

    /// Reads something that can hold its own kind.
    #[inline(always)]
    fn nested(&mut self, read: fn(&mut Self) -> Parsed<NodeId>) -> Parsed<NodeId> {
        let is_probed = self.depth >= LEVELS_A_PROBE && self.depth.is_multiple_of(LEVELS_A_PROBE);
        self.depth += 1;
        let result = if is_probed { self.deeply_nested(read) } else { read(self) };
        self.depth -= 1;
        result
    }

    #[cold]
    fn deeply_nested(&mut self, read: fn(&mut Self) -> Parsed<NodeId>) -> Parsed<NodeId> {
        if self.depth > MAX_NESTING {
            return self.error(self.span, "this is nested too deeply");
        }
        grow_stack(|| read(self))
    }
}
