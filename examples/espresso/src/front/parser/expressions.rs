//! Expressions.

use jiapi_runtime::{NodeId, NodeList};

use super::super::lexer::Token;
use super::left_out::LESS;
use super::{Parsed, Parser, error};
use crate::classes::enums::{Modifier, Op, Prefix};
use crate::classes::{Kind, Syntax, Tree, View, nodes};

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
    pub(super) fn expression(&mut self) -> Parsed<NodeId> {
        self.nested(|parser| {
            let (start, target) = (parser.span, parser.conditional()?);
            let op = match parser.token {
                Token::Assign => None,
                Token::Compound(op) => Some(op),
                _ => return Ok(target),
            };
            parser.advance();
            let value = parser.expression()?;
            Ok(parser.add(start, nodes::Assign { op, target, value }))
        })
    }

    fn conditional(&mut self) -> Parsed<NodeId> {
        let (start, condition) = (self.span, self.binary(0)?);
        if !self.take(Token::Question) {
            return Ok(condition);
        }
        let then = self.expression()?;
        self.expect(Token::Colon, ":")?;
        let otherwise = self.nested(Self::conditional)?;
        Ok(self.add(start, nodes::Conditional { condition, then, otherwise }))
    }

    /// The operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Parsed<NodeId> {
        let (start, mut left) = (self.span, self.unary()?);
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
        if self.token == Token::OpenParen {
            self.refuse_parenthesis()?;
            if self.starts_cast() {
                return self.cast();
            }
        }
        let op = match self.token {
            Token::Binary(Op::Add) => Some(Prefix::Plus),
            Token::Binary(Op::Subtract) => Some(Prefix::Minus),
            Token::Complement => Some(Prefix::Complement),
            Token::Not => Some(Prefix::Not),
            Token::Step => None,
            _ => return self.postfix(),
        };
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

    /// `(name)` is a cast only before something that cannot continue an expression.
    fn starts_cast(&mut self) -> bool {
        let Some(end) = self.after_type(1) else { return false };
        let only_a_type = self.peek(1) != Token::Name || self.peek(end - 1) == Token::CloseBracket;
        match self.peek(end) {
            Token::CloseParen => only_a_type || self.peek(end + 1).only_starts_operand(),
            Token::Dot | Token::DoubleColon => false,
            _ => only_a_type,
        }
    }

    fn cast(&mut self) -> Parsed<NodeId> {
        let (start, annotation) = (self.advance(), self.annotation()?);
        self.expect(Token::CloseParen, ")")?;
        let value = self.nested(Self::unary)?;
        Ok(self.add(start, nodes::Cast { annotation, value }))
    }

    fn postfix(&mut self) -> Parsed<NodeId> {
        let (start, mut target) = (self.span, self.primary()?);
        loop {
            let node: View<Tree> = if self.take(Token::Dot) {
                self.refuse_selector()?;
                let name = self.name()?;
                match self.token {
                    Token::OpenParen => {
                        nodes::Call { target: Some(target), name, args: self.arguments()? }.into()
                    }
                    _ => nodes::Field { target, name }.into(),
                }
            } else if self.token == Token::OpenBracket {
                if self.peek(1) == Token::CloseBracket {
                    self.refuse_use_of_type(0)?;
                }
                nodes::Index { target, index: self.bracketed()? }.into()
            } else if self.take(Token::Step) {
                nodes::Step { operand: target }.into()
            } else {
                return Ok(target);
            };
            target = self.add(start, node);
        }
    }

    fn primary(&mut self) -> Parsed<NodeId> {
        let start = self.span;
        let node = match self.token {
            Token::OpenParen => {
                let value = self.parenthesized()?;
                let qualifies = self.token == Token::Dot && self.tree.kind(value) == Kind::Name;
                if !(qualifies && self.dialect.parentheses) {
                    return Ok(value);
                }
                nodes::Parenthesized { value }.into()
            }
            Token::New => self.creation()?,
            Token::Name => match (self.name()?, self.token) {
                (name, Token::OpenParen) => {
                    nodes::Call { target: None, name, args: self.arguments()? }.into()
                }
                (name, _) => return Ok(self.add(start, nodes::Name { name })),
            },
            _ => {
                let word = self.word()?;
                self.advance();
                word
            }
        };
        Ok(self.add(start, node))
    }

    fn creation(&mut self) -> Parsed<View<Tree>> {
        self.advance();
        self.refuse_at(LESS, "generics")?;
        if self.token == Token::Name && self.peek(1) != Token::OpenBracket {
            let (class, args) = (self.named()?, self.arguments()?);
            self.refuse_at(Token::OpenBrace, "anonymous classes")?;
            return Ok(nodes::New { class, args }.into());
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
            return error(self.span, "a size cannot follow `[]`");
        }
        Ok(nodes::NewArray { annotation, sizes, elements }.into())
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
