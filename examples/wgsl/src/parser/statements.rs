//! Statements.

use jiapi_runtime::{NodeId, NodeList};

use super::{Parsed, Parser, Stop, syntax_error};
use crate::checker::{Kind, Syntax, View, nodes};
use crate::lexer::Token;

/// What the standard asks every implementation to support.
const MAX_BRACES: usize = 127;

impl Parser<'_> {
    pub(super) fn open_brace(&mut self) -> Parsed<()> {
        if self.braces == MAX_BRACES && self.token() == Token::OpenBrace {
            let message = format!("braces can be nested {MAX_BRACES} deep");
            return self.fail(syntax_error(self.span(), message));
        }
        self.expect(Token::OpenBrace, "`{`").map(|()| self.braces += 1)
    }

    pub(super) fn close_brace(&mut self) -> Parsed<()> {
        self.expect(Token::CloseBrace, "`}`").map(|()| self.braces -= 1)
    }

    pub(super) fn block(&mut self) -> Parsed<NodeId> {
        let attributes = self.attributes()?;
        self.block_with(attributes, |_| Ok(None))
    }

    /// A block. `last` reads what only the end of this one can have, if that is there.
    fn block_with(
        &mut self,
        attributes: NodeList,
        mut last: impl FnMut(&mut Self) -> Parsed<Option<()>>,
    ) -> Parsed<NodeId> {
        let start = self.span();
        self.open_brace()?;
        let braces = self.braces;
        let body = self.list(|this| {
            loop {
                let outcome = match this.token() {
                    Token::CloseBrace => return this.close_brace(),
                    Token::End | Token::Fn | Token::Struct => return this.unclosed(start),
                    Token::Semicolon => this.semicolon(),
                    _ => match last(this) {
                        Ok(Some(())) if this.token() == Token::CloseBrace => Ok(()),
                        Ok(Some(())) => this.expected("`}`"),
                        Ok(None) => this.statement().map(|each| this.elements.push(each)),
                        Err(stop) => Err(stop),
                    },
                };
                if outcome.is_err() {
                    this.recover(braces);
                    if matches!(this.token(), Token::End | Token::Fn | Token::Struct) {
                        return Err(Stop);
                    }
                }
            }
        })?;
        Ok(self.add(start, nodes::Block { attributes, body }))
    }

    fn statement(&mut self) -> Parsed<NodeId> {
        let attributes = self.attributes()?;
        let start = self.span();
        let statement = match self.token() {
            Token::OpenBrace => return self.block_with(attributes, |_| Ok(None)),
            Token::If => return self.conditional(attributes),
            Token::Switch => return self.switch(attributes),
            Token::Loop => return self.plain_loop(attributes),
            Token::For | Token::While => return self.loop_with_header(attributes),
            _ if attributes != NodeList::default() => {
                return self.misplaced(attributes, "`{`, `if`, `switch` or a loop");
            }
            Token::Return => {
                self.advance();
                let is_bare = matches!(self.token(), Token::Semicolon | Token::CloseBrace);
                let value = (!is_bare).then(|| self.expression()).transpose()?;
                self.add(start, nodes::Return { value })
            }
            Token::Break => {
                self.advance();
                if self.token() == Token::If {
                    let message = "`break if` can only end a `continuing` block";
                    return self.fail(syntax_error(start.to(self.span()), message));
                }
                self.add(start, View::Break)
            }
            Token::Continue => self.keyword(View::Continue),
            Token::Discard => self.keyword(View::Discard),
            Token::ConstAssert => self.assertion()?,
            _ => self.declaration_or_update()?,
        };
        self.semicolon().map(|()| statement)
    }

    fn keyword(&mut self, node: View<crate::checker::Tree>) -> NodeId {
        let span = self.advance();
        self.add(span, node)
    }

    fn declaration_or_update(&mut self) -> Parsed<NodeId> {
        match self.token() {
            Token::Let | Token::Const => self.constant(),
            Token::Var => self.variable(NodeList::default()),
            _ => self.update(),
        }
    }

    /// An assignment, an increment, a decrement or a call.
    fn update(&mut self) -> Parsed<NodeId> {
        let (first, start) = (self.token(), self.span());
        if self.take(Token::Underscore) {
            self.expect(Token::Equals, "`=`")?;
            let value = self.expression()?;
            return Ok(self.add(start, nodes::Phony { value }));
        }
        if !matches!(first, Token::Word | Token::OpenParen | Token::Star | Token::And) {
            return self.expected("a statement");
        }
        // The rest of a `do` loop would be taken for a `while` without a body.
        if self.spelling() == "do" {
            self.advance();
            self.note(self.unexpected("`=`"));
            self.block()?;
            return Err(Stop);
        }
        let target = self.unary()?;
        let (token, spelling, span) = (self.token(), self.spelling(), self.span());
        let op = match token {
            Token::Equals => None,
            Token::Compound | Token::PlusPlus | Token::MinusMinus => {
                Some(self.tree.name(span, &spelling[..spelling.len() - 1]))
            }
            _ if first == Token::Word && self.tree.kind(target) == Kind::Call => {
                return Ok(self.add(start, nodes::Evaluate { call: target }));
            }
            _ => return self.expected("`=`"),
        };
        self.advance();
        if let (Token::PlusPlus | Token::MinusMinus, Some(op)) = (token, op) {
            return Ok(self.add(start, nodes::Increment { target, op }));
        }
        let value = self.expression()?;
        Ok(self.add(start, nodes::Assign { target, op, value }))
    }

    /// An `if`. A chain of `else if` is read in a loop, since it has no limit.
    fn conditional(&mut self, attributes: NodeList) -> Parsed<NodeId> {
        let (mut earlier, mut attributes, mut otherwise) = (Vec::new(), attributes, None);
        let last = loop {
            let start = self.advance();
            let (condition, then) = (self.expression()?, self.block()?);
            let clause = (start, std::mem::take(&mut attributes), condition, then);
            if !self.take(Token::Else) {
                break clause;
            }
            if self.token() != Token::If {
                otherwise = Some(self.block()?);
                break clause;
            }
            earlier.push(clause);
        };
        let mut add = |otherwise, (start, attributes, condition, then)| {
            self.add(start, nodes::If { attributes, condition, then, otherwise })
        };
        let innermost = add(otherwise, last);
        Ok(earlier.into_iter().rfold(innermost, |rest, clause| add(Some(rest), clause)))
    }

    fn switch(&mut self, attributes: NodeList) -> Parsed<NodeId> {
        let start = self.advance();
        let (selector, inner) = (self.expression()?, self.attributes()?);
        self.open_brace()?;
        let cases = self.list(|this| {
            loop {
                let case = this.case()?;
                this.elements.push(case);
                if this.token() == Token::CloseBrace {
                    return this.close_brace();
                }
            }
        })?;
        Ok(self.add(start, nodes::Switch { attributes, selector, inner, cases }))
    }

    fn case(&mut self) -> Parsed<NodeId> {
        let (start, is_alone) = (self.span(), self.token() == Token::Default);
        if !is_alone {
            self.expect(Token::Case, "`case` or `default`")?;
        }
        let selectors = self.list(|this| {
            loop {
                let selector = match this.token() {
                    Token::Default => this.keyword(View::Default),
                    _ => this.expression()?,
                };
                this.elements.push(selector);
                let goes_on = !is_alone && this.take(Token::Comma);
                if !goes_on || matches!(this.token(), Token::Colon | Token::OpenBrace | Token::At) {
                    return Ok(());
                }
            }
        })?;
        self.take(Token::Colon);
        let body = self.block()?;
        Ok(self.add(start, nodes::Case { selectors, body }))
    }

    fn plain_loop(&mut self, attributes: NodeList) -> Parsed<NodeId> {
        let (start, mut continuing) = (self.advance(), None);
        let inner = self.attributes()?;
        let body = self.block_with(inner, |this| {
            if !this.take(Token::Continuing) {
                return Ok(None);
            }
            let attributes = this.attributes()?;
            continuing = Some(this.block_with(attributes, Self::break_if)?);
            Ok(Some(()))
        })?;
        Ok(self.add(start, nodes::Loop { attributes, body, continuing }))
    }

    /// In a `continuing` block, a `break if`. A plain `break` there is read too, for the spec to refuse.
    fn break_if(&mut self) -> Parsed<Option<()>> {
        let start = self.span();
        if !self.take(Token::Break) {
            return Ok(None);
        }
        let node = match self.take(Token::If) {
            true => nodes::BreakIf { condition: self.expression()? }.into(),
            false => View::Break,
        };
        let node = self.add(start, node);
        self.elements.push(node);
        self.semicolon().map(Some)
    }

    /// A `for`, or a `while`, which is a `for` with a condition alone.
    fn loop_with_header(&mut self, attributes: NodeList) -> Parsed<NodeId> {
        let (keyword, start) = (self.token(), self.advance());
        let [first, condition, update] = match keyword {
            Token::While => [None, Some(self.expression()?), None],
            _ => self.header().inspect_err(|_| {
                // The header's own `;` does not end the statement.
                while !matches!(self.token(), Token::OpenBrace | Token::CloseBrace | Token::End) {
                    self.advance();
                }
            })?,
        };
        let body = self.block()?;
        Ok(self.add(start, nodes::For { attributes, first, condition, update, body }))
    }

    fn header(&mut self) -> Parsed<[Option<NodeId>; 3]> {
        self.expect(Token::OpenParen, "`(`")?;
        let mut part = |end, what, read: fn(&mut Self) -> Parsed<NodeId>| {
            let node = (self.token() != end).then(|| read(self)).transpose()?;
            self.expect(end, what).map(|()| node)
        };
        Ok([
            part(Token::Semicolon, "`;`", Self::declaration_or_update)?,
            part(Token::Semicolon, "`;`", Self::expression)?,
            part(Token::CloseParen, "`)`", Self::update)?,
        ])
    }
}
