//! Statements.

use jiapi_runtime::{Ident, NodeId, NodeList, Span};

use super::super::lexer::Token;
use super::left_out::LESS;
use super::{Parsed, Parser};
use crate::classes::enums::Modifier;
use crate::classes::{Kind, Syntax, Tree, View, nodes};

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
                parser.refuse_local_class()?;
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
            Token::Name => match self.peek(1) {
                Token::Name => true,
                Token::OpenBracket => self.peek(2) == Token::CloseBracket,
                // The type will be refused, but as a type.
                Token::Dot | LESS => {
                    self.after_type(0).is_some_and(|end| self.peek(end) == Token::Name)
                }
                _ => false,
            },
            _ => false,
        }
    }

    fn local_declaration(&mut self) -> Parsed<NodeId> {
        self.locals(|parser| parser.separated(Self::declarator))
    }

    #[inline(always)]
    fn statement(&mut self) -> Parsed<NodeId> {
        self.nested(Self::any_statement)
    }

    fn any_statement(&mut self) -> Parsed<NodeId> {
        let is_labelled = self.token == Token::Name && self.peek(1) == Token::Colon;
        match self.token {
            Token::Name if is_labelled => self.labelled(),
            Token::OpenBrace => self.block(),
            Token::Semicolon
            | Token::If
            | Token::While
            | Token::Do
            | Token::For
            | Token::Switch
            | Token::Break
            | Token::Continue
            | Token::Return => {
                let (keyword, start) = (self.token, self.advance());
                let statement = self.after_keyword(keyword)?;
                if matches!(keyword, Token::Do | Token::Break | Token::Continue | Token::Return) {
                    self.expect(Token::Semicolon, ";")?;
                }
                Ok(self.add(start, statement))
            }
            _ => {
                let statement = self.evaluation()?;
                self.expect(Token::Semicolon, ";")?;
                Ok(statement)
            }
        }
    }

    fn labelled(&mut self) -> Parsed<NodeId> {
        let name = self.label()?;
        self.advance();
        let body = self.statement()?;
        Ok(self.add(name.span, nodes::Labelled { name, body }))
    }

    fn label(&mut self) -> Parsed<Ident> {
        if self.dialect.labels { self.name() } else { self.refuse("labels") }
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
            Token::Break if self.token == Token::Name => {
                nodes::LabelledBreak { name: self.label()? }.into()
            }
            Token::Continue if self.token == Token::Name => {
                nodes::LabelledContinue { name: self.label()? }.into()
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
            self.refuse_foreign_token()?;
            if self.token == Token::Invalid {
                return self.expected("`;`");
            }
            return self.error(
                start.to(self.previous),
                "this is not a statement: it must assign, step, call or create",
            );
        }
        Ok(self.add(start, nodes::Evaluate { value }))
    }

    fn for_loop(&mut self) -> Parsed<nodes::For<Tree>> {
        self.expect(Token::OpenParen, "(")?;
        let start = match self.starts_locals() {
            true => {
                let locals = self.list(|parser| parser.push(Self::local_declaration))?;
                self.refuse_at(Token::Colon, "for-each loops")?;
                self.expect(Token::Semicolon, ";")?;
                locals
            }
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

    /// Whether a pattern's variable stands at this `distance` in a `case`.
    fn starts_binding(&mut self, distance: usize) -> bool {
        self.peek(distance) == Token::Name
            && matches!(self.peek(distance + 1), Token::Colon | Token::Arrow | Token::Binary(_))
    }

    fn case(&mut self) -> Parsed<NodeId> {
        if !matches!(self.token, Token::Case | Token::Default) {
            return self.expected("`case`, `default` or `}`");
        }
        let (has_label, start) = (self.token == Token::Case, self.advance());
        if has_label && self.after_type(0).is_some_and(|end| self.starts_binding(end)) {
            return self.refuse("patterns");
        }
        let label = has_label.then(|| self.expression()).transpose()?;
        match self.token {
            Token::Arrow => return self.refuse("`switch` rules with `->`"),
            Token::Comma if has_label => return self.refuse("cases with several constants"),
            _ => self.expect(Token::Colon, ":")?,
        }
        let body = self.statements()?;
        Ok(self.add(start, nodes::Case { label, body }))
    }
}
