//! What a syntax error's author may have meant: the habits of other languages, and braces that the
//! indentation shows to be missing or extra.

use jiapi_runtime::Span;

use super::{Parsed, Parser, syntax_error};
use crate::lexer::Lexer;
use crate::lexer::Token::*;

const CASTS: [&str; 7] = ["(f32)", "(i32)", "(u32)", "(f16)", "(float)", "(int)", "(uint)"];

impl Parser<'_> {
    /// Help for a current token that is not `what` the grammar needs.
    pub(super) fn advice(&self, what: &str) -> Option<&'static str> {
        let before = &self.text[..self.end as usize];
        let start = before.trim_end_matches(|each: char| each.is_alphanumeric() || each == '_');
        let (word, token) = (&before[start.len()..], self.token());
        Some(match (what, token) {
            _ if token == Word && self.spelling() == "as"
                || CASTS.iter().any(|cast| before.ends_with(cast)) =>
            {
                "convert a value with its type's constructor: `f32(value)`"
            }
            _ if word == "for" => "a loop is `for (var i = 0; i < n; i++) { … }`",
            _ if word == "do" => "write `loop { … continuing { break if done; } }`",
            _ if matches!(word, "elif" | "elsif" | "elseif") || before.ends_with("elif") => {
                "write `else if`"
            }
            (_, PlusPlus | MinusMinus) => {
                "this is a statement of its own, and follows its variable: `i++;`"
            }
            (_, OpenParen) if start.ends_with('.') => {
                "there are no methods: write `length(v)` for `v.length()`"
            }
            ("an expression", OpenBracket) => "an array is built as `array(1, 2, 3)`",
            (_, OpenBracket) => "the type of an array is `array<type, count>`",
            ("a declaration", Word) => {
                "write `fn name(a: type) -> type { … }`, or `var<private> name: type;`"
            }
            ("`:` and a type", Word) => "the type follows the name: `x: f32`",
            ("`{`", Equals) => "to compare, write `==`",
            ("`{`", Colon) => "a return type follows `->`",
            ("`{`", Word | Let | Var | Return | Break | Continue | Discard) => {
                "a body needs braces, even for one statement"
            }
            ("`=`", Word) if !word.is_empty() && !self.starts_line() => {
                "a declaration is `var name: type = value;`, or the same with `let`"
            }
            ("`=`", CloseBrace | Semicolon | Plus | Minus | Star | Slash) => {
                "an expression is no statement; to give its value, write `return value;`"
            }
            ("`;`", OpenBrace) if word.starts_with(char::is_uppercase) => {
                "a structure is built as `Name(a, b)`"
            }
            (_, Word | Number) if before.ends_with('>') && !self.starts_line() => {
                "`<` and `>` make a template list here; if they compare, put parentheses around each comparison"
            }
            _ => return None,
        })
    }

    /// How far the line of a position is indented, and whether nothing else is before that position.
    fn indentation(&self, at: u32) -> (usize, bool) {
        let before = &self.text.as_bytes()[..at as usize];
        // No indentation is that long, and a text on one line must not take quadratic time.
        let line = before[before.len().saturating_sub(1000)..].rsplit(|&byte| byte == b'\n').next();
        let line = line.unwrap_or_default();
        let blanks = line.len() - line.trim_ascii_start().len();
        (blanks, blanks == line.len())
    }

    /// The error for a block that is still `open` where a declaration starts, or the text ends.
    #[cold]
    pub(super) fn unclosed(&mut self, open: Span) -> Parsed<()> {
        let inner = self.first_unmatched(open);
        self.fail(self.unexpected("`}`").with_label(inner.unwrap_or(open), "to close this"))
    }

    /// The first `{` after `open` whose `}` is indented less.
    fn first_unmatched(&self, open: Span) -> Option<Span> {
        let mut lexer = Lexer::new(&self.text[open.start as usize..self.end as usize]);
        let (mut batch, mut opened) = (Vec::new(), Vec::new());
        loop {
            lexer.refill(&mut batch);
            for lexeme in &batch {
                let start = open.start + lexeme.start;
                match lexeme.token {
                    End => return None,
                    OpenBrace => opened.push(start),
                    CloseBrace => {
                        let (opener, (own, is_first)) = (opened.pop()?, self.indentation(start));
                        if is_first && own < self.indentation(opener).0 {
                            return Some(Span { start: opener, end: opener + 1, ..open });
                        }
                    }
                    _ => {}
                }
            }
        }
    }

    /// Skips what is left of the `function` that has just ended too early, if anything is.
    pub(super) fn skip_remains(&mut self, function: Span) {
        if !matches!(
            self.token(),
            Let | Return | If | For | While | Loop | Switch | Word | CloseBrace
        ) {
            return;
        }
        let outer = self.indentation(function.start).0;
        let is_inside = |this: &Self| {
            let (own, is_first) = this.indentation(this.current.start);
            !matches!(this.token(), End | Fn | Struct)
                && (own > outer || !is_first || this.token() == CloseBrace)
        };
        if !is_inside(self) || !self.starts_line() {
            return;
        }
        if self.errors.last().is_none_or(|last| last.span.start < function.start) {
            let closer = Span { start: self.end - 1, end: self.end, ..function };
            let error = syntax_error(self.span(), "this stands outside any function");
            self.note(
                error
                    .with_label(closer, "the function ends here")
                    .with_help("remove a `}` above, or add a `{`"),
            );
        }
        while is_inside(self) {
            self.advance();
        }
    }
}
