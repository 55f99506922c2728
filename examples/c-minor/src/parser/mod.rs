//! A recursive descent parser that builds the generated `Tree`. It stops at a file's first mistake.

mod annotations;
mod declarations;
mod expressions;
mod statements;

use example_driver::cursor::{Cursor, Descent, Parsed, syntax_error};
use jiapi_runtime::{Ident, NodeId, NodeList};

use crate::c_minor::enums::Op;
use crate::c_minor::{Tree, View};
use crate::lexer::Token;

/// The declarations and statements of one file.
pub fn parse(text: &str, file: u32, tree: &mut Tree) -> Parsed<Vec<NodeId>> {
    let mut parser = Parser { cursor: Cursor::new(text, file), tree };
    let mut body = Vec::new();
    while parser.token() != Token::End {
        parser.top_level(&mut body)?;
    }
    Ok(body)
}

example_driver::parser!(Token, Tree, View<Tree>);

impl Parser<'_> {
    /// Takes the current token as a node.
    fn leaf(&mut self, node: impl Into<View<Tree>>) -> NodeId {
        let span = self.advance();
        self.add(span, node)
    }

    /// Takes the current token as a name, whatever it is.
    fn spelling(&mut self) -> Ident {
        let text = self.text();
        self.tree.name(self.cursor.advance(), text)
    }

    fn name(&mut self) -> Parsed<Ident> {
        if self.token() == Token::Name { Ok(self.spelling()) } else { self.expected("a name") }
    }

    /// Takes a name that is a keyword here.
    fn take_word(&mut self, word: &str) -> bool {
        self.text() == word && self.take(Token::Name)
    }

    /// An integer, with any sign.
    fn integer(&mut self) -> Parsed<i64> {
        let start = self.span();
        let sign = if self.take(Token::Op(Op::Subtract)) { "-" } else { "" };
        if self.token() != Token::Integer {
            return self.expected("an integer");
        }
        let value = format!("{sign}{}", self.text()).parse();
        self.advance();
        value.or_else(|_| syntax_error(self.since(start), "this integer needs more than 64 bits"))
    }

    /// `(a, b, …)`
    fn parenthesized(
        &mut self,
        element: impl FnMut(&mut Self) -> Parsed<NodeId>,
    ) -> Parsed<NodeList> {
        self.expect(Token::OpenParen, "(")?;
        let elements = self.separated_until(Token::Comma, (Token::CloseParen, ")"), element)?;
        Ok(self.tree.list(elements))
    }

    /// `<a, b, …>`, or nothing.
    fn angled(&mut self, element: impl FnMut(&mut Self) -> Parsed<NodeId>) -> Parsed<NodeList> {
        if !self.take(Token::Op(Op::Less)) {
            return Ok(NodeList::default());
        }
        let elements = self.separated(Token::Comma, element)?;
        match self.token() {
            Token::Op(Op::ShiftRight) => self.split(Token::Op(Op::Greater)),
            Token::Op(Op::AtLeast) => self.split(Token::Assign),
            _ => self.expect(Token::Op(Op::Greater), ">")?,
        }
        Ok(self.tree.list(elements))
    }
}
