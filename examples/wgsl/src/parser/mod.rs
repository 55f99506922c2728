//! A recursive descent parser for WGSL. After a mistake it skips to the end of the statement or
//! declaration, and goes on.

mod advice;
mod declarations;
mod expressions;
mod statements;

use jiapi_report::describe_character;
use jiapi_runtime::{Diagnostic, Ident, Name, NodeId, NodeList, Span};

use crate::checker::{Tree, View};
use crate::lexer::{Lexeme, Lexer, Token, words};

/// The bytes that a shader can have.
pub const LARGEST: usize = 64 << 20;

/// About what real shaders have.
const BYTES_A_NODE: usize = 6;

/// After so many syntax errors, the rest of the text is not read.
const MAX_ERRORS: usize = 100;

/// A syntax error has been noted.
struct Stop;

type Parsed<T> = Result<T, Stop>;

struct Parser<'s> {
    text: &'s str,
    file: u32,
    lexer: Lexer<'s>,
    batch: Vec<Lexeme>,
    /// Where in the batch the token after `current` is.
    next: usize,
    current: Lexeme,
    /// Where the last token that was taken ends.
    end: u32,
    /// How many braces are open, and how many expressions.
    braces: usize,
    nesting: usize,
    tree: Tree,
    /// The elements of the lists that are being read, innermost last.
    elements: Vec<NodeId>,
    errors: Vec<Diagnostic>,
}

/// The tree of a module with its root, or its syntax errors.
pub fn parse(text: &str, file: u32) -> Result<(Tree, NodeId), Vec<Diagnostic>> {
    let mut parser = Parser {
        text,
        file,
        lexer: Lexer::new(text),
        batch: Vec::with_capacity(80),
        next: 0,
        current: Lexeme { token: Token::End, start: 0, end: 0 },
        end: 0,
        braces: 0,
        nesting: 0,
        tree: Tree::with_capacity((text.len() / BYTES_A_NODE).min(1 << 16)),
        elements: Vec::with_capacity(64),
        errors: Vec::new(),
    };
    if text.len() > LARGEST {
        return Err(vec![Diagnostic::error(
            "Limit",
            Span::new(file, 0..0),
            "a shader can have 64 MiB",
        )]);
    }
    // A fold over all the bytes is vectorized, which a search is not.
    let has_null = text.bytes().fold(false, |found, byte| found | (byte == 0));
    if let Some(at) = has_null.then(|| text.find('\0')).flatten() {
        let span = Span::new(file, at..at + 1);
        return Err(vec![syntax_error(span, "a shader cannot have a null character")]);
    }
    parser.advance();
    let root = parser.module();
    if parser.errors.is_empty() { Ok((parser.tree, root)) } else { Err(parser.errors) }
}

fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("Syntax", span, message)
}

/// Tokens.
impl<'s> Parser<'s> {
    #[inline]
    fn token(&self) -> Token {
        self.current.token
    }

    #[inline]
    fn span(&self) -> Span {
        Span { file: self.file, start: self.current.start, end: self.current.end }
    }

    /// From `start` to the last token that was taken.
    #[inline]
    fn since(&self, start: Span) -> Span {
        Span { file: self.file, start: start.start, end: self.end }
    }

    #[inline(always)]
    fn spelling(&self) -> &'s str {
        &self.text[self.span().range()]
    }

    /// Takes the current token, and gives its span.
    #[inline(always)]
    fn advance(&mut self) -> Span {
        let span = self.span();
        self.current = *match self.batch.get(self.next) {
            Some(next) => next,
            None => self.refill(),
        };
        (self.end, self.next) = (span.end, self.next + 1);
        span
    }

    /// Starts the next batch, and gives its first token.
    #[cold]
    fn refill(&mut self) -> &Lexeme {
        self.lexer.refill(&mut self.batch);
        self.next = 0;
        &self.batch[0]
    }

    #[inline(always)]
    fn take(&mut self, token: Token) -> bool {
        let is_there = self.token() == token;
        if is_there {
            self.advance();
        }
        is_there
    }

    #[inline]
    fn expect(&mut self, token: Token, what: &str) -> Parsed<()> {
        if self.take(token) { Ok(()) } else { self.expected(what) }
    }

    /// Takes the current token, a word or an operator, as a name.
    #[inline(always)]
    fn name(&mut self) -> Ident {
        Ident { name: self.intern(), span: self.advance() }
    }

    /// The name that the current token spells.
    #[inline(never)]
    fn intern(&mut self) -> Name {
        self.tree.name(self.span(), self.spelling()).name
    }

    /// A name that is being introduced, or that no declaration could have introduced.
    #[inline]
    fn new_name(&mut self, what: &str) -> Parsed<Ident> {
        if self.token() != Token::Word {
            return self.expected(what);
        }
        let text = self.spelling();
        if words::is_reserved(text) || text.starts_with("__") {
            self.forbidden(text);
        }
        Ok(self.name())
    }

    #[cold]
    fn forbidden(&mut self, name: &str) {
        let mistake = match words::is_reserved(name) {
            true => format!("`{name}` is a reserved word"),
            false => "a name cannot start with `__`".into(),
        };
        self.note(syntax_error(self.span(), mistake).with_help("choose another name"));
    }

    fn starts_line(&self) -> bool {
        self.text[self.end as usize..self.current.start as usize].contains('\n')
    }
}

/// Nodes and lists.
impl Parser<'_> {
    #[inline(always)]
    fn add(&mut self, start: Span, node: impl Into<View<Tree>>) -> NodeId {
        self.tree.add(self.since(start), node)
    }

    /// The list of the elements that `fill` pushes.
    #[inline]
    fn list(&mut self, fill: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<NodeList> {
        let first = self.elements.len();
        let outcome = fill(self);
        let list = self.tree.list(self.elements[first..].iter().copied());
        self.elements.truncate(first);
        outcome.map(|()| list)
    }

    /// Elements with commas between them and perhaps after them, and then `closer`.
    #[inline]
    fn separated(
        &mut self,
        closer: Token,
        what: &str,
        mut element: impl FnMut(&mut Self) -> Parsed<NodeId>,
    ) -> Parsed<NodeList> {
        self.list(|this| {
            while !this.take(closer) {
                let node = element(this)?;
                this.elements.push(node);
                if !this.take(Token::Comma) {
                    return this.expect(closer, what);
                }
            }
            Ok(())
        })
    }

    /// The same, with at least one element.
    fn some(
        &mut self,
        closer: Token,
        what: &str,
        mut element: impl FnMut(&mut Self) -> Parsed<NodeId>,
    ) -> Parsed<NodeList> {
        if self.token() == closer {
            element(self)?;
        }
        self.separated(closer, what, element)
    }
}

/// Mistakes.
impl Parser<'_> {
    /// Notes an error, unless there is one at that place.
    #[cold]
    fn note(&mut self, error: Diagnostic) {
        let is_new = self.errors.last().is_none_or(|last| last.span.start < error.span.start);
        if is_new && self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    #[cold]
    fn fail<T>(&mut self, error: Diagnostic) -> Parsed<T> {
        self.note(error);
        Err(Stop)
    }

    /// The error for a current token that is not `what` the grammar needs.
    #[cold]
    fn unexpected(&self, what: &str) -> Diagnostic {
        let (span, text) = (self.span(), self.spelling());
        match (self.token(), text.chars().next().unwrap_or_default()) {
            (Token::End, _) => {
                let last = self.text.floor_char_boundary((self.end as usize).saturating_sub(1));
                let message = format!("expected {what} after this, found the end of the file");
                syntax_error(Span::new(self.file, last..self.end as usize), message)
            }
            (Token::OpenComment, _) => {
                syntax_error(Span { end: span.start + 2, ..span }, "this comment has no `*/`")
                    .with_note("comments nest, so each `/*` inside it needs a `*/` too")
            }
            (Token::Invalid, '?') => syntax_error(span, "WGSL has no `?:`")
                .with_help("write `select(if_false, if_true, condition)`"),
            (Token::Invalid, '#') => syntax_error(span, "WGSL has no preprocessor")
                .with_help("check the text that your preprocessor gives"),
            (Token::Invalid, '\u{feff}') => {
                syntax_error(span, "a shader cannot have a byte-order mark")
                    .with_help("save it as UTF-8 without one")
                    .with_fix(span, "")
            }
            (Token::Invalid, first) => {
                syntax_error(span, format!("{} cannot stand here", describe_character(first)))
            }
            _ => {
                let shown = &text[..text.floor_char_boundary(40)];
                let mut error = syntax_error(span, format!("expected {what}, found `{shown}`"));
                error.help.extend(self.advice(what).map(String::from));
                error
            }
        }
    }

    #[cold]
    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        self.fail(self.unexpected(what))
    }

    /// Takes a `;`. One that is missing at the end of a line costs no more than its message.
    #[inline]
    fn semicolon(&mut self) -> Parsed<()> {
        if self.take(Token::Semicolon) { Ok(()) } else { self.missing(";") }
    }

    #[cold]
    fn missing(&mut self, separator: &str) -> Parsed<()> {
        let error = self.unexpected(&format!("`{separator}`"));
        let is_complete =
            self.starts_line() || matches!(self.token(), Token::CloseBrace | Token::End);
        if !is_complete || matches!(self.token(), Token::Invalid | Token::OpenComment) {
            return self.fail(error);
        }
        let gap = Span { file: self.file, start: self.end, end: self.end };
        let error = match self.starts_line() && self.token() != Token::End {
            true => error.with_label(gap, format!("add `{separator}` here")),
            false => error,
        };
        self.note(error.with_fix(gap, separator));
        Ok(())
    }

    /// Skips the rest of a statement or declaration that has `braces` around it.
    #[cold]
    fn recover(&mut self, braces: usize) {
        self.nesting = 0;
        loop {
            let token = self.token();
            match token {
                Token::End => return,
                _ if self.errors.len() == MAX_ERRORS => {}
                Token::Fn | Token::Struct if self.starts_line() => return,
                Token::Let | Token::Var | Token::Return | Token::If | Token::For
                    if self.braces == braces && braces > 0 && self.starts_line() =>
                {
                    return;
                }
                Token::CloseBrace if self.braces == braces && braces > 0 => return,
                Token::CloseBrace => self.braces = self.braces.saturating_sub(1),
                Token::OpenBrace => self.braces += 1,
                _ => {}
            }
            self.advance();
            let ends = token == Token::Semicolon
                || token == Token::CloseBrace && self.token() != Token::Else;
            if ends && self.braces == braces && self.errors.len() < MAX_ERRORS {
                return;
            }
        }
    }
}
