//! Expressions, by precedence climbing. A `(`, a `[` or a sign at the start of a line begins a new
//! statement.

use example_driver::cursor::{Descent, Parsed, syntax_error};
use jiapi_runtime::{NodeId, NodeList, Span};

use super::Parser;
use crate::c_minor::enums::{Op, Shape};
use crate::c_minor::{View, nodes, types};
use crate::lexer::{Token, character};

/// What `<<` and `>>` do outside brackets.
#[derive(Clone, Copy, PartialEq)]
enum Chevrons {
    Shift,
    /// They separate the operands of `cin` or `cout`.
    Separate,
}

/// How tightly an infix operator binds.
fn precedence(token: Token) -> Option<u8> {
    Some(match token {
        Token::Op(Op::Or) => 1,
        Token::Op(Op::And) => 2,
        Token::Op(Op::BitOr) => 3,
        Token::Op(Op::BitXor) => 4,
        Token::Op(Op::BitAnd) => 5,
        Token::Op(Op::Equal | Op::NotEqual) => 6,
        Token::InstanceOf | Token::As => 7,
        Token::Op(Op::Less | Op::AtMost | Op::Greater | Op::AtLeast) => 8,
        Token::Op(Op::ShiftLeft | Op::ShiftRight) => 9,
        Token::Op(Op::Add | Op::Subtract) => 10,
        Token::Op(Op::Multiply | Op::Divide | Op::Remainder) => 11,
        Token::Op(Op::Power) => 12,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<NodeId> {
        self.nested(|parser| parser.infix(0, Chevrons::Shift))
    }

    pub(super) fn stream_operand(&mut self) -> Parsed<NodeId> {
        self.infix(0, Chevrons::Separate)
    }

    pub(super) fn in_parentheses(&mut self) -> Parsed<NodeId> {
        self.expect(Token::OpenParen, "(")?;
        let inner = self.expression()?;
        self.expect(Token::CloseParen, ")")?;
        Ok(inner)
    }

    fn in_brackets(&mut self) -> Parsed<NodeId> {
        self.advance();
        let inner = self.expression()?;
        self.expect(Token::CloseBracket, "]")?;
        Ok(inner)
    }

    /// An expression whose operators bind tighter than `above`.
    fn infix(&mut self, above: u8, chevrons: Chevrons) -> Parsed<NodeId> {
        let start = self.span();
        let mut left = self.prefix()?;
        while let Some(level) = precedence(self.token()).filter(|level| *level > above) {
            left = match self.token() {
                Token::Op(Op::ShiftLeft | Op::ShiftRight) if chevrons == Chevrons::Separate => {
                    break;
                }
                Token::Op(Op::Subtract) if self.starts_line() && self.touches_next() => break,
                Token::Op(op) => {
                    self.advance();
                    let right = self.infix(level, chevrons)?;
                    self.add(start, nodes::Binary { op, left, right })
                }
                test => {
                    self.advance();
                    let (converts, class) = (test == Token::As, self.annotation()?);
                    self.add(start, nodes::ClassTest { converts, value: left, class })
                }
            };
        }
        Ok(left)
    }

    fn prefix(&mut self) -> Parsed<NodeId> {
        match self.token() {
            Token::Op(Op::Subtract) if self.peek(1) == Token::Integer => self.postfix(),
            Token::Op(op @ (Op::Subtract | Op::Complement | Op::Not)) => {
                let (start, operand) = (self.advance(), self.nested(Self::prefix)?);
                Ok(self.add(start, nodes::Unary { op, operand }))
            }
            _ => self.postfix(),
        }
    }

    fn postfix(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let mut target = self.primary()?;
        loop {
            target = if self.take(Token::Dot) {
                self.member(start, Some(target))?
            } else if self.token() == Token::OpenBracket && !self.starts_line() {
                let index = self.in_brackets()?;
                self.add(start, nodes::Index { target, index })
            } else {
                return Ok(target);
            };
        }
    }

    /// A name or a call, after the `target` and its dot if there is one.
    fn member(&mut self, start: Span, target: Option<NodeId>) -> Parsed<NodeId> {
        let template = self.at_template_call();
        let name = self.name()?;
        if template || self.token() == Token::OpenParen && !self.starts_line() {
            let generics = if template { self.type_arguments()? } else { NodeList::default() };
            let args = self.parenthesized(Self::expression)?;
            return Ok(self.add(start, nodes::Call { target, name, generics, args }));
        }
        Ok(match target {
            Some(target) => self.add(start, nodes::Field { target, name }),
            None => self.add(start, nodes::Name { name }),
        })
    }

    fn primary(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        Ok(match self.token() {
            Token::Name => self.member(start, None)?,
            Token::Integer | Token::Op(Op::Subtract) => {
                let value = self.integer()?;
                self.add(start, nodes::Whole { which: types::INT, value })
            }
            Token::Quoted => match character(self.text()) {
                Some(value) => self.leaf(nodes::Whole { which: types::CHAR, value: value as i64 }),
                None => self.leaf(nodes::Literal { which: types::STRING }),
            },
            Token::Text | Token::Endl => self.leaf(nodes::Literal { which: types::STRING }),
            Token::Real => self.leaf(nodes::Literal { which: types::REAL }),
            Token::Truth(value) => self.leaf(nodes::Truth { value }),
            Token::This => self.leaf(View::This),
            Token::Parent => self.leaf(View::Parent),
            Token::OpenParen => self.in_parentheses()?,
            Token::New => self.object()?,
            Token::Sequence(shape) => self.items(shape)?,
            Token::Scalar(_) => {
                let (annotation, value) = (self.annotation()?, self.in_parentheses()?);
                self.add(start, nodes::Cast { annotation, value })
            }
            Token::Invalid if self.text().starts_with('"') => {
                return syntax_error(start, "a string is written in single quotes");
            }
            _ => return self.expected("an expression"),
        })
    }

    /// `new C(x = 1)`
    pub(super) fn object(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        self.expect(Token::New, "new")?;
        let class = self.named()?;
        let fields = self.parenthesized(|parser| {
            let start = parser.span();
            let name = parser.name()?;
            parser.expect(Token::Assign, "=")?;
            let value = parser.expression()?;
            Ok(parser.add(start, nodes::Initializer { name, value }))
        })?;
        Ok(self.add(start, nodes::New { class, fields }))
    }

    /// `List(1, 2)` or `Array[2](1, 2)`
    fn items(&mut self, shape: Shape) -> Parsed<NodeId> {
        let (start, mut sizes) = (self.advance(), Vec::new());
        while shape == Shape::Fixed && self.token() == Token::OpenBracket {
            sizes.push(self.in_brackets()?);
        }
        let (sizes, items) = (self.tree.list(sizes), self.parenthesized(Self::expression)?);
        Ok(self.add(start, nodes::Items { shape, sizes, items }))
    }
}
