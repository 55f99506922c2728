//! Statements.

use jiapi_runtime::{NodeId, NodeList, Span};

use super::super::checker::enums::Modifier;
use super::super::checker::{Kind, Syntax, Tree, View, nodes};
use super::super::lexer::Token;
use super::{Parsed, Parser, error};

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parsed<NodeId> {
        let start = self.span;
        self.expect(Token::OpenBrace, "{")?;
        self.rest_of_block(start)
    }

    pub(super) fn rest_of_block(&mut self, start: Span) -> Parsed<NodeId> {
        let body = self.statements()?;
        self.expect(Token::CloseBrace, "}")?;
        Ok(self.add(start, nodes::Block { body }))
    }

    /// The statements up to the end of a block or of a `case`.
    fn statements(&mut self) -> Parsed<NodeList> {
        self.list(|parser| {
            while !matches!(
                parser.token,
                Token::CloseBrace | Token::Case | Token::Default | Token::End
            ) {
                if parser.starts_locals() {
                    parser.push(Self::local_declaration)?;
                    parser.expect(Token::Semicolon, ";")?;
                } else {
                    parser.push(Self::statement)?;
                }
            }
            Ok(())
        })
    }

    fn starts_locals(&mut self) -> bool {
        match self.token {
            Token::Builtin(_) | Token::Modifier(Modifier::Final) => true,
            Token::Name => {
                self.peek(1) == Token::Name
                    || (self.peek(1), self.peek(2)) == (Token::OpenBracket, Token::CloseBracket)
            }
            _ => false,
        }
    }

    fn local_declaration(&mut self) -> Parsed<NodeId> {
        self.locals(|parser| parser.separated(Self::declarator))
    }

    fn statement(&mut self) -> Parsed<NodeId> {
        self.nested(|parser| match parser.token {
            Token::OpenBrace => parser.block(),
            Token::Semicolon
            | Token::If
            | Token::While
            | Token::Do
            | Token::For
            | Token::Switch
            | Token::Break
            | Token::Continue
            | Token::Return => {
                let (keyword, start) = (parser.token, parser.advance());
                let statement = parser.after_keyword(keyword)?;
                if matches!(keyword, Token::Do | Token::Break | Token::Continue | Token::Return) {
                    parser.expect(Token::Semicolon, ";")?;
                }
                Ok(parser.add(start, statement))
            }
            _ => {
                let statement = parser.evaluation()?;
                parser.expect(Token::Semicolon, ";")?;
                Ok(statement)
            }
        })
    }

    fn after_keyword(&mut self, keyword: Token) -> Parsed<View<Tree>> {
        Ok(match keyword {
            Token::If => nodes::If {
                condition: self.parenthesized()?,
                then: self.statement()?,
                otherwise: self.take(Token::Else).then(|| self.statement()).transpose()?,
            }
            .into(),
            Token::While => {
                nodes::While { condition: self.parenthesized()?, body: self.statement()? }.into()
            }
            Token::Do => {
                let body = self.statement()?;
                self.expect(Token::While, "while")?;
                nodes::Do { body, condition: self.parenthesized()? }.into()
            }
            Token::For => self.for_loop()?.into(),
            Token::Switch => {
                nodes::Switch { subject: self.parenthesized()?, cases: self.cases()? }.into()
            }
            Token::Break => View::Break,
            Token::Continue => View::Continue,
            Token::Return => nodes::Return { value: self.optional_expression()? }.into(),
            _ => nodes::Block { body: NodeList::default() }.into(),
        })
    }

    fn optional_expression(&mut self) -> Parsed<Option<NodeId>> {
        (self.token != Token::Semicolon).then(|| self.expression()).transpose()
    }

    fn evaluation(&mut self) -> Parsed<NodeId> {
        let (start, value) = (self.span, self.expression()?);
        let parenthesized = self.tree.span(value) != start.to(self.previous);
        if parenthesized
            || !matches!(self.tree.kind(value), Kind::Assign | Kind::Step | Kind::Call | Kind::New)
        {
            if self.token == Token::Invalid {
                return self.expected("`;`");
            }
            return error(
                start.to(self.previous),
                "this is not a statement: it must assign, step, call or create",
            );
        }
        Ok(self.add(start, nodes::Evaluate { value }))
    }

    fn for_loop(&mut self) -> Parsed<nodes::For<Tree>> {
        self.expect(Token::OpenParen, "(")?;
        let start = match self.starts_locals() {
            true => self.separated_until(Token::Semicolon, ";", Self::local_declaration)?,
            false => self.separated_until(Token::Semicolon, ";", Self::evaluation)?,
        };
        let condition = self.optional_expression()?;
        self.expect(Token::Semicolon, ";")?;
        let step = self.separated_until(Token::CloseParen, ")", Self::evaluation)?;
        Ok(nodes::For { start, condition, step, body: self.statement()? })
    }

    fn cases(&mut self) -> Parsed<NodeList> {
        self.expect(Token::OpenBrace, "{")?;
        self.list(|parser| {
            while !parser.take(Token::CloseBrace) {
                parser.push(Self::case)?;
            }
            Ok(())
        })
    }

    fn case(&mut self) -> Parsed<NodeId> {
        if !matches!(self.token, Token::Case | Token::Default) {
            return self.expected("`case`, `default` or `}`");
        }
        let (has_label, start) = (self.token == Token::Case, self.advance());
        let label = has_label.then(|| self.expression()).transpose()?;
        self.expect(Token::Colon, ":")?;
        let body = self.statements()?;
        Ok(self.add(start, nodes::Case { label, body }))
    }
}
