//! A recursive descent parser that builds the generated `Tree`. It stops at a file's first mistake.

mod declarations;
mod expressions;
mod left_out;
mod statements;
mod words;

use std::collections::VecDeque;
use std::ops::Range;

use example_driver::cursor::{Parsed, on_deep_stack, syntax_error as error, why_invalid};
use jiapi_runtime::{Ident, NodeId, NodeList, Span};
use logos::{Lexer, Logos};

use super::escapes::Translation;
use super::lexer::{self, Token};
use crate::classes::{Tree, View};
use crate::dialects::Dialect;

/// Far beyond any real program, and within what the checker can follow.
const MAX_NESTING: usize = 100_000;

/// What one file declares.
pub struct Unit {
    pub imports: Vec<NodeId>,
    pub classes: Vec<NodeId>,
}

pub fn parse(text: &str, file: u32, dialect: &'static Dialect, tree: &mut Tree) -> Parsed<Unit> {
    let translation = match dialect.java_text {
        true => Translation::of(text).or_else(|place| {
            error(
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
        lexer: Token::lexer(&translation.text),
        token: Token::End,
        span: start,
        previous: start,
        ahead: VecDeque::new(),
        tree,
        pending: Vec::new(),
        depth: 0,
        negated: None,
        has_ignorable: false,
    };
    parser.advance();
    parser.unit()
}

struct Parser<'a> {
    dialect: &'static Dialect,
    /// The file as it is written, which spans point into.
    original: &'a str,
    translation: &'a Translation<'a>,
    lexer: Lexer<'a, Token>,
    token: Token,
    span: Span,
    /// The span of the last token that was taken.
    previous: Span,
    /// The tokens after `token` that have been looked at.
    ahead: VecDeque<(Token, Span)>,
    tree: &'a mut Tree,
    /// The elements of the lists that are being read, innermost last.
    pending: Vec<NodeId>,
    depth: usize,
    /// The span of the last token that came straight after a unary minus.
    negated: Option<Span>,
    /// Whether any word so far has had a character that is no part of it.
    has_ignorable: bool,
}

impl<'a> Parser<'a> {
    #[inline(always)]
    fn scan(&mut self) -> (Token, Span) {
        let token = loop {
            match self.lexer.next() {
                Some(Ok(Token::Comment)) => {}
                Some(Ok(Token::Name)) => break Token::word(self.lexer.slice(), self.dialect),
                Some(Ok(Token::UnusualWord)) => return self.unusual_word(),
                Some(Ok(Token::ControlZ)) if self.dialect.java_text => {
                    let span = self.place(self.lexer.span());
                    self.lexer.bump(self.lexer.remainder().len());
                    return (Token::End, span);
                }
                Some(Ok(Token::ControlZ)) => {}
                Some(token) => break token.unwrap_or(Token::Invalid),
                None => break Token::End,
            }
        };
        (token, self.place(self.lexer.span()))
    }

    #[cold]
    fn unusual_word(&mut self) -> (Token, Span) {
        let (whole, word) = (self.lexer.span(), lexer::significant(self.lexer.slice()));
        self.has_ignorable |= word.len() < whole.len();
        // Outside Java, only the Control-Z that ends some files can follow a word.
        let stray = lexer::ignorable(self.lexer.slice().trim_end_matches('\x1a')).next();
        if let (false, Some(stray)) = (self.dialect.java_text, stray) {
            return (
                Token::Invalid,
                self.place(whole.start + stray.start..whole.start + stray.end),
            );
        }
        let token = match Token::lexer(&word).next() {
            Some(Ok(Token::Name | Token::UnusualWord)) => Token::word(&word, self.dialect),
            keyword => keyword.and_then(Result::ok).unwrap_or(Token::Invalid),
        };
        (token, self.place(whole))
    }

    #[inline]
    fn place(&self, part: Range<usize>) -> Span {
        Span::new(self.span.file, self.translation.original(part))
    }

    fn advance(&mut self) -> Span {
        self.previous = self.span;
        (self.token, self.span) = match self.ahead.pop_front() {
            Some(next) => next,
            None => self.scan(),
        };
        self.previous
    }

    /// The token `distance` after the current one.
    #[inline]
    fn peek(&mut self, distance: usize) -> Token {
        while self.ahead.len() < distance {
            self.look_further();
        }
        distance.checked_sub(1).map_or(self.token, |index| self.ahead[index].0)
    }

    fn look_further(&mut self) {
        let next = self.scan();
        self.ahead.push_back(next);
    }

    fn text(&self) -> &'a str {
        self.translation.translated(self.span.range())
    }

    #[inline]
    fn take(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    fn expect(&mut self, token: Token, spelling: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { self.expected(&format!("`{spelling}`")) }
    }

    #[cold]
    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        self.refuse_foreign_token()?;
        let message = match (self.token, self.text()) {
            (Token::End, "\x1a") => {
                format!("expected {what}, found a Control-Z, which ends the file")
            }
            (Token::End, _) => {
                return error(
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
        error(self.span, message)
    }

    fn starts_unicode_escape(&self) -> bool {
        self.original[self.span.start as usize..].starts_with(r"\u")
    }

    fn name(&mut self) -> Parsed<Ident> {
        match self.token {
            Token::Name => {}
            Token::Reserved => {
                return error(
                    self.span,
                    format!("expected a name, found the keyword `{}`", self.text()),
                );
            }
            _ => return self.expected("a name"),
        }
        let name = match self.has_ignorable {
            true => self.tree.name(self.span, &lexer::significant(self.text())),
            false => self.tree.name(self.span, self.text()),
        };
        self.advance();
        Ok(name)
    }

    /// Adds a node that runs from `start` to the last token taken.
    #[inline]
    fn add(&mut self, start: Span, node: impl Into<View<Tree>>) -> NodeId {
        self.tree.add(start.to(self.previous), node)
    }

    /// A list of the nodes that `fill` pushes on `pending`.
    fn list(&mut self, fill: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<NodeList> {
        let first = self.pending.len();
        fill(self)?;
        Ok(self.tree.list(self.pending.drain(first..)))
    }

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
            parser.push(&mut element)?;
            while parser.take(Token::Comma) {
                parser.push(&mut element)?;
            }
            Ok(())
        })
    }

    /// Any number of elements with commas between them, and then the token that closes them.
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
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return error(self.span, "this is nested too deeply");
        }
        self.depth += 1;
        let result = on_deep_stack(|| read(self));
        self.depth -= 1;
        result
    }
}
