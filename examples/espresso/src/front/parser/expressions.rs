//! Expressions.

use jiapi_runtime::{Ident, NodeId, NodeList};

use super::super::lexer::Token;
use super::left_out::LESS;
use super::{Parsed, Parser, Start};
use crate::classes::enums::{Modifier, Op, Prefix};
use crate::classes::{Kind, Syntax, nodes};

const RELATIONAL: u8 = 7;

fn precedence(op: Op) -> u8 {
    match op {
        Op::Or => 1,
        Op::And => 2,
        Op::BitOr => 3,
        Op::BitXor => 4,
        Op::BitAnd => 5,
        Op::Equal | Op::NotEqual => 6,
        Op::Less | Op::AtMost | Op::Greater | Op::AtLeast => RELATIONAL,
        Op::ShiftLeft | Op::ShiftRight | Op::ShiftUnsigned => 8,
        Op::Add | Op::Subtract => 9,
        Op::Multiply | Op::Divide | Op::Remainder => 10,
    }
}

impl Parser<'_> {
    #[inline(always)]
    pub(super) fn expression(&mut self) -> Parsed<NodeId> {
        self.nested(Self::assignment)
    }

    /// Most expressions are one operand, and cost no further call.
    #[inline(always)]
    fn assignment(&mut self) -> Parsed<NodeId> {
        let (start, first) = (self.start(), self.binary(0)?);
        match self.token {
            Token::Question | Token::Assign | Token::Compound(_) => {
                self.rest_of_assignment(start, first)
            }
            _ => Ok(first),
        }
    }

    #[inline(never)]
    fn rest_of_assignment(&mut self, start: Start, first: NodeId) -> Parsed<NodeId> {
        let target = self.branches(start, first)?;
        let op = match self.token {
            Token::Assign => None,
            Token::Compound(op) => Some(op),
            _ => return Ok(target),
        };
        self.advance();
        let value = self.expression()?;
        Ok(self.add(start, nodes::Assign { op, target, value }))
    }

    fn conditional(&mut self) -> Parsed<NodeId> {
        let (start, condition) = (self.start(), self.binary(0)?);
        self.branches(start, condition)
    }

    /// Goes on after what is a `condition` if a `?` follows.
    #[inline]
    fn branches(&mut self, start: Start, condition: NodeId) -> Parsed<NodeId> {
        if !self.take(Token::Question) {
            return Ok(condition);
        }
        let then = self.expression()?;
        self.expect(Token::Colon, ":")?;
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.add(start, nodes::Conditional { condition, then, otherwise }))
    }

    /// The operators that bind tighter than `floor`.
    #[inline(always)]
    fn binary(&mut self, floor: u8) -> Parsed<NodeId> {
        let (start, first) = (self.start(), self.unary()?);
        match self.token {
            Token::Binary(_) | Token::InstanceOf => self.operators(start, first, floor),
            _ => Ok(first),
        }
    }

    fn operators(&mut self, start: Start, mut left: NodeId, floor: u8) -> Parsed<NodeId> {
        loop {
            left = match self.token {
                Token::Binary(op) if precedence(op) > floor => {
                    self.advance();
                    let right = self.binary(precedence(op))?;
                    self.add(start, nodes::Binary { op, left, right })
                }
                Token::InstanceOf if RELATIONAL > floor => {
                    self.advance();
                    self.refuse_at(Token::Modifier(Modifier::Final), "patterns")?;
                    let annotation = self.annotation()?;
                    self.refuse_at(Token::Name, "patterns")?;
                    self.add(start, nodes::InstanceOf { value: left, annotation })
                }
                _ => return Ok(left),
            };
        }
    }

    fn unary(&mut self) -> Parsed<NodeId> {
        let start = self.start();
        let primary = match self.token {
            Token::Name => self.variable_or_call()?,
            Token::OpenParen => match self.starts_cast()? {
                true => return self.cast(),
                false => self.group()?,
            },
            Token::Binary(Op::Add) => return self.prefixed(Some(Prefix::Plus)),
            Token::Binary(Op::Subtract) => return self.prefixed(Some(Prefix::Minus)),
            Token::Complement => return self.prefixed(Some(Prefix::Complement)),
            Token::Not => return self.prefixed(Some(Prefix::Not)),
            Token::Step => return self.prefixed(None),
            Token::New => self.creation()?,
            _ => self.word()?,
        };
        match self.token {
            Token::Dot | Token::OpenBracket | Token::Step => self.postfix(start, primary),
            _ => Ok(primary),
        }
    }

    /// An operand after `op`, or without that, after `++` or `--`.
    #[inline(never)]
    fn prefixed(&mut self, op: Option<Prefix>) -> Parsed<NodeId> {
        let start = self.advance();
        if op == Some(Prefix::Minus) {
            self.negated = Some(self.span);
        }
        let operand = self.nested(Self::unary)?;
        Ok(match op {
            Some(op) => self.add(start, nodes::Unary { op, operand }),
            None => self.add(start, nodes::Step { operand }),
        })
    }

    /// Whether the current `(` opens a cast. The next few tokens settle that for most.
    #[inline(always)]
    fn starts_cast(&mut self) -> Parsed<bool> {
        use Token::*;
        match (self.peek(1), self.peek(2)) {
            (OpenParen | This | New | Not | Integer | Fraction, _) => Ok(false),
            (Name, Binary(op)) if op != Op::Less && op != Op::BitAnd => Ok(false),
            (Builtin(_), CloseParen) if self.peek(3) != Arrow => Ok(true),
            _ => self.refuse_parenthesis().map(|()| self.encloses_type()),
        }
    }

    /// `(name)` is a cast only before something that cannot continue an expression.
    fn encloses_type(&mut self) -> bool {
        let Some(end) = self.after_type(1) else { return false };
        let only_a_type = self.peek(1) != Token::Name || self.peek(end - 1) == Token::CloseBracket;
        match self.peek(end) {
            Token::CloseParen => only_a_type || self.peek(end + 1).only_starts_operand(),
            Token::Dot | Token::DoubleColon => false,
            _ => only_a_type,
        }
    }

    #[inline(never)]
    fn cast(&mut self) -> Parsed<NodeId> {
        let (start, annotation) = (self.advance(), self.annotation()?);
        self.expect(Token::CloseParen, ")")?;
        let value = self.nested(Self::unary)?;
        Ok(self.add(start, nodes::Cast { annotation, value }))
    }

    #[inline(never)]
    fn postfix(&mut self, start: Start, mut target: NodeId) -> Parsed<NodeId> {
        loop {
            target = if self.take(Token::Dot) {
                self.refuse_selector()?;
                let name = self.name()?;
                match self.token {
                    Token::OpenParen => self.call(start, Some(target), name)?,
                    _ => self.add(start, nodes::Field { target, name }),
                }
            } else if self.token == Token::OpenBracket {
                if self.peek(1) == Token::CloseBracket {
                    self.refuse_use_of_type(0)?;
                }
                let index = self.bracketed()?;
                self.add(start, nodes::Index { target, index })
            } else if self.take(Token::Step) {
                self.add(start, nodes::Step { operand: target })
            } else {
                return Ok(target);
            };
        }
    }

    #[inline(always)]
    fn variable_or_call(&mut self) -> Parsed<NodeId> {
        let name = self.name()?;
        match self.token {
            Token::OpenParen => self.call(name.span.into(), None, name),
            _ => Ok(self.add(name.span, nodes::Name { name })),
        }
    }

    #[inline(always)]
    fn call(&mut self, start: Start, target: Option<NodeId>, name: Ident) -> Parsed<NodeId> {
        let args = self.arguments()?;
        Ok(self.add(start, nodes::Call { target, name, args }))
    }

    /// An expression in parentheses.
    #[inline(always)]
    fn group(&mut self) -> Parsed<NodeId> {
        let (start, value) = (self.start(), self.parenthesized()?);
        let qualifies = self.token == Token::Dot && self.tree.kind(value) == Kind::Name;
        Ok(match qualifies && self.dialect.parentheses {
            true => self.add(start, nodes::Parenthesized { value }),
            false => value,
        })
    }

    #[inline(never)]
    fn creation(&mut self) -> Parsed<NodeId> {
        let keyword = self.advance();
        self.refuse_at(LESS, "generics")?;
        if self.token == Token::Name && self.peek(1) != Token::OpenBracket {
            let (class, args) = (self.named()?, self.arguments()?);
            self.refuse_at(Token::OpenBrace, "anonymous classes")?;
            return Ok(self.add(keyword, nodes::New { class, args }));
        }
        let (start, mut element) = (self.span, self.element_type()?);
        if self.token != Token::OpenBracket {
            return self.expected("`[`");
        }
        let sizes = self.list(|parser| {
            while parser.token == Token::OpenBracket && parser.peek(1) != Token::CloseBracket {
                parser.push(Self::bracketed)?;
                element = parser.add(start, nodes::ArrayOf { element });
            }
            Ok(())
        })?;
        let annotation = self.array_of(start, element);
        let elements = (self.tree.len(sizes) == 0).then(|| self.elements()).transpose()?;
        if elements.is_none() && self.token == Token::OpenBracket {
            return self.error(self.span, "a size cannot follow `[]`");
        }
        Ok(self.add(keyword, nodes::NewArray { annotation, sizes, elements }))
    }

    pub(super) fn elements(&mut self) -> Parsed<NodeId> {
        let start = self.span;
        self.expect(Token::OpenBrace, "{")?;
        let items = self.list(|parser| {
            while !matches!(parser.token, Token::CloseBrace | Token::Comma) {
                parser.push(|parser| {
                    if parser.token == Token::OpenBrace {
                        parser.nested(Self::elements)
                    } else {
                        parser.expression()
                    }
                })?;
                if !parser.take(Token::Comma) {
                    break;
                }
            }
            Ok(())
        })?;
        // `{,}` is an empty array.
        if self.tree.len(items) == 0 {
            self.take(Token::Comma);
        }
        self.expect(Token::CloseBrace, "}")?;
        Ok(self.add(start, nodes::Elements { items }))
    }

    pub(super) fn arguments(&mut self) -> Parsed<NodeList> {
        self.expect(Token::OpenParen, "(")?;
        self.separated_until(Token::CloseParen, ")", Self::expression)
    }

    #[inline(always)]
    pub(super) fn parenthesized(&mut self) -> Parsed<NodeId> {
        self.expect(Token::OpenParen, "(")?;
        let inside = self.expression()?;
        self.expect(Token::CloseParen, ")")?;
        Ok(inside)
    }

    fn bracketed(&mut self) -> Parsed<NodeId> {
        self.expect(Token::OpenBracket, "[")?;
        let inside = self.expression()?;
        self.expect(Token::CloseBracket, "]")?;
        Ok(inside)
    }
}
