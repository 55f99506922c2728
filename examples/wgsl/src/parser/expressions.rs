//! Expressions (§8.19). Many operators cannot be mixed without parentheses, which leave no node.

use jiapi_runtime::{Ident, NodeId, NodeList, Real, Span};

use super::{Parsed, Parser, syntax_error};
use crate::checker::{nodes, types};
use crate::lexer::Token::{self, *};
use crate::lexer::numbers::{self, Number};

/// How deep brackets and prefix operators can be nested. It keeps the parser within a thread's stack.
const MAX_NESTING: usize = 256;

/// How tightly a binary operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    None,
    Bitwise,
    Logical,
    Relational,
    Shift,
    Additive,
    Multiplicative,
}

#[inline(always)]
fn level(token: Token) -> Level {
    match token {
        Star | Slash | Percent => Level::Multiplicative,
        Plus | Minus | MinusMinus => Level::Additive,
        ShiftLeft | ShiftRight => Level::Shift,
        Less | AtMost | Greater | AtLeast | Equal | Unequal => Level::Relational,
        AndAnd | OrOr => Level::Logical,
        And | Or | Caret => Level::Bitwise,
        _ => Level::None,
    }
}

/// Whether what the operator `inner` gives can be an operand of `outer` without parentheses.
fn can_nest(inner: Token, outer: Token) -> bool {
    match level(outer) {
        Level::Shift | Level::None => false,
        Level::Bitwise => inner == outer,
        Level::Logical => inner == outer || level(inner) > Level::Logical,
        Level::Relational => level(inner) > Level::Relational,
        outer => level(inner) >= outer,
    }
}

/// An operator as it was met.
type Operator = (Token, Span);

impl Parser<'_> {
    #[inline(always)]
    pub(super) fn expression(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let first = self.unary()?;
        if level(self.token()) == Level::None { Ok(first) } else { self.chain(start, first, None) }
    }

    /// Goes on after `left`, for as long as the operators bind more tightly than the `outer` one.
    fn chain(&mut self, start: Span, mut left: NodeId, outer: Option<Operator>) -> Parsed<NodeId> {
        let floor = outer.map_or(Level::None, |(token, _)| level(token));
        let mut previous: Option<Operator> = None;
        while level(self.token()) > floor {
            let current = (self.token(), self.span());
            match (previous, outer) {
                (Some(inner), _) if !can_nest(inner.0, current.0) => return self.mixed(inner),
                (_, Some(outer)) if !can_nest(current.0, outer.0) => return self.mixed(outer),
                _ => {}
            }
            let op = self.operator(current.0 == MinusMinus);
            let (right_start, mut right) = (self.span(), self.unary()?);
            if level(self.token()) > level(current.0) {
                right = self.chain(right_start, right, Some(current))?;
            }
            (left, previous) = (self.add(start, nodes::Binary { op, left, right }), Some(current));
        }
        Ok(left)
    }

    #[cold]
    fn mixed<T>(&mut self, (_, earlier): Operator) -> Parsed<T> {
        let (first, second) = (&self.text[earlier.range()], self.spelling());
        let message = format!("`{first}` and `{second}` need parentheses between them");
        let error = syntax_error(self.span(), message).with_label(earlier, "the other operator");
        self.fail(error.with_help("say with parentheses which is applied first"))
    }

    /// Takes an operator, or the first half of one that `is_double`.
    #[inline]
    fn operator(&mut self, is_double: bool) -> Ident {
        if !is_double {
            return self.name();
        }
        let span = Span { end: self.current.start + 1, ..self.span() };
        self.current.token = if self.token() == MinusMinus { Minus } else { And };
        (self.current.start, self.end) = (span.end, span.end);
        self.tree.name(span, &self.text[span.range()])
    }

    /// Its rarer cases are functions of their own, so that a plain name pays for none of their registers.
    pub(super) fn unary(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return self.too_deep();
        }
        let mut node = match self.token() {
            Word => {
                let name = self.named()?;
                if self.token() == OpenParen { self.call(start, name)? } else { name }
            }
            Token::Number => self.number()?,
            _ => self.rarer_operand()?,
        };
        if matches!(self.token(), Dot | OpenBracket) {
            node = self.accesses(start, node)?;
        }
        self.nesting -= 1;
        Ok(node)
    }

    #[cold]
    fn too_deep<T>(&mut self) -> Parsed<T> {
        let message = format!("expressions can be nested {MAX_NESTING} deep");
        self.fail(syntax_error(self.span(), message))
    }

    #[inline(never)]
    fn accesses(&mut self, start: Span, mut base: NodeId) -> Parsed<NodeId> {
        loop {
            base = if self.take(Dot) {
                if self.token() != Word {
                    return self.expected("the name of a member");
                }
                let name = self.name();
                self.add(start, nodes::Field { base, name })
            } else if self.take(OpenBracket) {
                let index = self.expression()?;
                self.expect(CloseBracket, "`]`")?;
                self.add(start, nodes::Index { base, index })
            } else {
                return Ok(base);
            };
        }
    }

    #[inline(never)]
    fn call(&mut self, start: Span, callee: NodeId) -> Parsed<NodeId> {
        self.advance();
        let args = self.separated(CloseParen, "`,` or `)`", Self::expression)?;
        Ok(self.add(start, nodes::Call { callee, args }))
    }

    #[inline(never)]
    fn rarer_operand(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        match self.token() {
            token @ (Minus | Bang | Tilde | Star | And | MinusMinus | AndAnd) => {
                let op = self.operator(matches!(token, MinusMinus | AndAnd));
                let operand = self.unary()?;
                Ok(self.add(start, nodes::Unary { op, operand }))
            }
            token @ (True | False) => {
                self.advance();
                Ok(self.add(start, nodes::Boolean { value: token == True }))
            }
            OpenParen => {
                self.advance();
                let inner = self.expression()?;
                self.expect(CloseParen, "`)`").map(|()| inner)
            }
            _ => self.expected("an expression"),
        }
    }

    #[inline(never)]
    fn number(&mut self) -> Parsed<NodeId> {
        let (text, span) = (self.spelling(), self.advance());
        let ty = |suffix, plain| match suffix {
            Some(b'i') => types::I32,
            Some(b'u') => types::U32,
            Some(b'f') => types::F32,
            Some(_) => types::F16,
            None => plain,
        };
        let float = |value, suffix, exact| nodes::Float {
            value: Real(value),
            which: ty(suffix, types::ABSTRACT_FLOAT),
            exact,
        };
        Ok(match numbers::parse(text) {
            Ok(Number::Integer(value, suffix)) => {
                self.add(span, nodes::Integer { value, which: ty(suffix, types::ABSTRACT_INT) })
            }
            Ok(Number::Decimal(value, suffix)) => self.add(span, float(value, suffix, false)),
            Ok(Number::Hexadecimal(value, suffix)) => self.add(span, float(value, suffix, true)),
            Err(problem) => return self.malformed(span, problem),
        })
    }

    #[cold]
    fn malformed<T>(&mut self, number: Span, problem: &str) -> Parsed<T> {
        let text = &self.text[number.range()];
        let shown = &text[..text.len().min(40)];
        let mut error = syntax_error(number, format!("`{shown}` {problem}"));
        if ["f32", "f16", "i32", "u32"].iter().any(|name| text.ends_with(name)) {
            error = error.with_help("the suffixes are `f`, `h`, `i` and `u`");
        }
        self.fail(error)
    }

    pub(super) fn type_specifier(&mut self) -> Parsed<NodeId> {
        if self.token() == Word { self.named() } else { self.expected("a type") }
    }

    /// A name, with its template list if it has one.
    #[inline(always)]
    fn named(&mut self) -> Parsed<NodeId> {
        let name = self.name();
        let template = self.template_list()?;
        Ok(self.add(name.span, nodes::Name { name, template }))
    }

    #[inline(always)]
    pub(super) fn template_list(&mut self) -> Parsed<NodeList> {
        if self.token() == OpenTemplate { self.template() } else { Ok(NodeList::default()) }
    }

    #[inline(never)]
    fn template(&mut self) -> Parsed<NodeList> {
        self.advance();
        self.some(CloseTemplate, "`,` or `>`", Self::expression)
    }
}
