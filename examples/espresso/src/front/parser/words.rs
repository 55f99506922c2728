//! The expressions that are one token: literals, `this` and `super`.

use jiapi_runtime::{NodeId, Real};

use super::super::lexer::Token;
use super::super::{escapes, literals};
use super::{Parsed, Parser};
use crate::classes::{Tree, View, nodes, types};

impl Parser<'_> {
    /// Takes the current token as an expression on its own.
    #[inline(never)]
    pub(super) fn word(&mut self) -> Parsed<NodeId> {
        let (token, span) = (self.token, self.span);
        let node = match token {
            Token::Integer => match literals::integer(self.text(), self.negated == Some(span)) {
                Some((which, value)) => self.tree.add(span, nodes::Whole { which, value }),
                None => return self.malformed(),
            },
            Token::This if self.peek(1) != Token::OpenParen => self.tree.add(span, View::This),
            _ => self.rarer_word()?,
        };
        self.advance();
        Ok(node)
    }

    #[inline(never)]
    fn rarer_word(&mut self) -> Parsed<NodeId> {
        let (token, text, span) = (self.token, self.text(), self.span);
        let node: View<Tree> = match token {
            Token::This | Token::Super if self.peek(1) == Token::OpenParen => {
                let message =
                    format!("`{text}(…)` can only be the first statement of a constructor");
                return self.error(span, message);
            }
            Token::Super if !matches!(self.peek(1), Token::Dot | Token::DoubleColon) => {
                return self.error(span, "`super` needs a `.` and a member after it");
            }
            Token::Super => View::Super,
            Token::Null => View::NullLiteral,
            Token::Truth(value) => nodes::Truth { value }.into(),
            Token::Fraction => match literals::fraction(text) {
                Ok((which, value)) => nodes::Fraction { which, value: Real(value) }.into(),
                Err(problem) => {
                    return self.error(span, format!("the literal {text} is {problem}"));
                }
            },
            Token::Character => match self.quoted()?[..] {
                [unit] => nodes::Whole { which: types::CHAR, value: unit.into() }.into(),
                _ => return self.malformed(),
            },
            Token::Text => {
                let value = match self.dialect.java_text {
                    true => literals::spelling(&self.quoted()?),
                    false => String::from_utf16_lossy(&self.quoted()?),
                };
                nodes::Text { value: self.tree.name(span, &value) }.into()
            }
            _ => {
                self.refuse_expression()?;
                return self.expected("an expression");
            }
        };
        Ok(self.tree.add(span, node))
    }

    /// The code units that the current character or string stands for.
    fn quoted(&self) -> Parsed<Vec<u16>> {
        let units = match self.dialect.java_text {
            true => escapes::units(self.written()),
            false => Some(self.written().encode_utf16().collect()),
        };
        match units.as_deref().map(|units| literals::unescape(units, self.dialect.java_text)) {
            Some(Ok(units)) => Ok(units),
            Some(Err(Some(letter))) if letter == u16::from(b's') => self.refuse(r"`\s` escapes"),
            _ => self.malformed(),
        }
    }

    fn written(&self) -> &str {
        &self.original[self.span.range()]
    }

    fn malformed<T>(&self) -> Parsed<T> {
        self.error(self.span, format!("the literal {} is malformed or too large", self.written()))
    }
}
