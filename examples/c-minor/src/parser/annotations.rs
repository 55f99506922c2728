//! Written types, and the parameters of templates.

use example_driver::cursor::{Descent, Parsed};
use jiapi_runtime::{NodeId, NodeList};

use super::Parser;
use crate::c_minor::enums::{Bound, Op};
use crate::c_minor::{nodes, types};
use crate::lexer::Token;

/// How many tokens the type arguments of a call can have. It keeps `a < b < c < …` linear.
const MAX_LOOKAHEAD: usize = 256;

impl Parser<'_> {
    pub(super) fn annotation(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        match self.token() {
            Token::Scalar(types::INT) if self.peek(1) == Token::OpenBracket => {
                self.advance();
                self.advance();
                let low = self.integer()?;
                self.expect(Token::Range, "..")?;
                let high = self.integer()?;
                self.expect(Token::CloseBracket, "]")?;
                Ok(self.add(start, nodes::Between { low, high }))
            }
            Token::Scalar(which) => Ok(self.leaf(nodes::Builtin { which })),
            Token::Sequence(shape) => {
                self.advance();
                self.expect(Token::OpenBracket, "[")?;
                let element = self.nested(Self::annotation)?;
                self.expect(Token::CloseBracket, "]")?;
                Ok(self.add(start, nodes::SequenceOf { shape, element }))
            }
            Token::Name => self.named(),
            _ => self.expected("a type"),
        }
    }

    pub(super) fn named(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let (name, args) = (self.name()?, self.type_arguments()?);
        Ok(self.add(start, nodes::Named { name, args }))
    }

    pub(super) fn type_arguments(&mut self) -> Parsed<NodeList> {
        self.angled(|parser| parser.nested(Self::annotation))
    }

    /// Whether the current name starts `f<…>(`, rather than a comparison.
    pub(super) fn at_template_call(&self) -> bool {
        let mut open = 0;
        for distance in 1..MAX_LOOKAHEAD {
            match self.peek(distance) {
                Token::Op(Op::Less) => open += 1,
                _ if distance == 1 => return false,
                Token::Op(Op::Greater) => open -= 1,
                Token::Op(Op::ShiftRight) => open -= 2,
                Token::Name | Token::Scalar(_) | Token::Sequence(_) | Token::Comma => {}
                Token::OpenBracket | Token::CloseBracket | Token::Range => {}
                Token::Integer | Token::Op(Op::Subtract)
                    if matches!(
                        self.peek(distance - 1),
                        Token::OpenBracket | Token::Range | Token::Op(Op::Subtract)
                    ) => {}
                _ => return false,
            }
            if open <= 0 {
                return open == 0 && self.peek(distance + 1) == Token::OpenParen;
            }
        }
        false
    }

    pub(super) fn generics(&mut self) -> Parsed<NodeList> {
        self.angled(|parser| {
            let start = parser.span();
            let bound = match parser.text() {
                "discr" => Bound::Discr,
                "scalar" => Bound::Scalar,
                "class" => Bound::Object,
                _ => Bound::Any,
            };
            if bound != Bound::Any {
                parser.advance();
            }
            let name = parser.name()?;
            Ok(parser.add(start, nodes::Generic { bound, name }))
        })
    }
}
