//! Statements. Nothing separates them: each ends where its grammar does.

use example_driver::cursor::{Descent, Parsed, syntax_error};
use jiapi_runtime::{NodeId, NodeList};

use super::Parser;
use crate::c_minor::enums::{Mode, Op};
use crate::c_minor::{View, nodes};
use crate::lexer::Token;

impl Parser<'_> {
    /// Adds a statement to `body`: a node for each variable of a `def` or operand of a stream.
    pub(super) fn statement(&mut self, body: &mut Vec<NodeId>) -> Parsed<()> {
        match self.token() {
            Token::Def => body.extend(self.locals()?),
            Token::Cin => body.extend(self.stream(Op::ShiftRight, ">>")?),
            Token::Cout => body.extend(self.stream(Op::ShiftLeft, "<<")?),
            Token::OpenBrace => body.push(self.block()?),
            Token::If => body.push(self.conditional()?),
            Token::While => body.push(self.while_loop()?),
            Token::Do => body.push(self.do_loop()?),
            Token::For => body.push(self.for_loop()?),
            Token::Loop => body.push(self.until_loop()?),
            Token::Choice => body.push(self.choice()?),
            Token::Set => body.push(self.assignment()?),
            Token::Retype => body.push(self.retype()?),
            Token::Return => body.push(self.return_statement()?),
            Token::Break => body.push(self.leaf(View::Break)),
            Token::Continue => body.push(self.leaf(View::Continue)),
            Token::Stop => body.push(self.leaf(View::Stop)),
            Token::Until => {
                return syntax_error(self.span(), "`until` stands directly in a `loop`, once");
            }
            Token::Class => return syntax_error(self.span(), "a class belongs at the top level"),
            _ => body.push(self.evaluation()?),
        }
        Ok(())
    }

    fn evaluation(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let value = self.expression()?;
        if let Token::Assign | Token::Compound(_) = self.token() {
            return syntax_error(self.span(), "an assignment starts with `set`");
        }
        Ok(self.add(start, nodes::Evaluate { value }))
    }

    fn locals(&mut self) -> Parsed<Vec<NodeId>> {
        self.advance();
        if let (Token::Mode(Mode::Global | Mode::Const) | Token::Modifier(_), _)
        | (Token::Name, Token::OpenParen) = (self.token(), self.peek(1))
        {
            return syntax_error(self.span(), "only local variables can be declared in a block");
        }
        self.take(Token::Mode(Mode::Local));
        self.variables(Mode::Local)
    }

    fn stream(&mut self, op: Op, spelling: &str) -> Parsed<Vec<NodeId>> {
        self.advance();
        self.expect(Token::Op(op), spelling)?;
        self.separated(Token::Op(op), |parser| {
            let start = parser.span();
            let operand = parser.stream_operand()?;
            Ok(match op {
                Op::ShiftRight => parser.add(start, nodes::Read { target: operand }),
                _ => parser.add(start, nodes::Write { value: operand }),
            })
        })
    }

    /// The statements before the token `end`, and that token.
    fn statements_until(&mut self, end: Token, spelling: &str) -> Parsed<NodeList> {
        let mut body = Vec::new();
        while ![end, Token::CloseBrace, Token::End].contains(&self.token()) {
            self.nested(|parser| parser.statement(&mut body))?;
        }
        self.expect(end, spelling)?;
        Ok(self.tree.list(body))
    }

    /// Statements in braces, which share the scope of what owns them.
    pub(super) fn body(&mut self) -> Parsed<NodeList> {
        self.expect(Token::OpenBrace, "{")?;
        self.statements_until(Token::CloseBrace, "}")
    }

    fn block(&mut self) -> Parsed<NodeId> {
        let start = self.span();
        let body = self.body()?;
        Ok(self.add(start, nodes::Block { body }))
    }

    /// A chain of `else if` is read in a loop, so that it does not count as nesting.
    fn conditional(&mut self) -> Parsed<NodeId> {
        let (start, condition, then) = (self.advance(), self.in_parentheses()?, self.block()?);
        let (mut branches, mut otherwise) = (Vec::new(), None);
        while otherwise.is_none() && self.take(Token::Else) {
            match self.token() {
                Token::If => branches.push((self.advance(), self.in_parentheses()?, self.block()?)),
                _ => otherwise = Some(self.block()?),
            }
        }
        for (start, condition, then) in branches.into_iter().rev() {
            otherwise = Some(self.add(start, nodes::If { condition, then, otherwise }));
        }
        Ok(self.add(start, nodes::If { condition, then, otherwise }))
    }

    fn while_loop(&mut self) -> Parsed<NodeId> {
        let (start, condition, body) = (self.advance(), self.in_parentheses()?, self.block()?);
        Ok(self.add(start, nodes::While { condition, body }))
    }

    fn do_loop(&mut self) -> Parsed<NodeId> {
        let (start, body) = (self.advance(), self.block()?);
        self.expect(Token::While, "while")?;
        let condition = self.in_parentheses()?;
        Ok(self.add(start, nodes::Do { body, condition }))
    }

    fn for_loop(&mut self) -> Parsed<NodeId> {
        let start = self.advance();
        self.expect(Token::OpenParen, "(")?;
        self.expect(Token::Def, "def")?;
        let counter = self.bare_variable(Mode::Counter)?;
        self.expect(Token::Mode(Mode::In), "in")?;
        let from = self.expression()?;
        let (skips_from, skips_to) = (self.text().starts_with('<'), self.text().ends_with('<'));
        if !self.take(Token::Range) && !self.take(Token::OpenRange) {
            return self.expected("`..`, `..<`, `<..` or `<..<`");
        }
        let to = self.expression()?;
        self.expect(Token::CloseParen, ")")?;
        let body = self.body()?;
        Ok(self.add(start, nodes::For { counter, from, skips_from, skips_to, to, body }))
    }

    fn until_loop(&mut self) -> Parsed<NodeId> {
        let start = self.advance();
        self.expect(Token::OpenBrace, "{")?;
        let before = self.statements_until(Token::Until, "until")?;
        let until = self.in_parentheses()?;
        let after = self.statements_until(Token::CloseBrace, "}")?;
        Ok(self.add(start, nodes::Loop { before, until, after }))
    }

    fn choice(&mut self) -> Parsed<NodeId> {
        let (start, subject) = (self.advance(), self.in_parentheses()?);
        self.expect(Token::OpenBrace, "{")?;
        let mut cases = Vec::new();
        while !self.take_word("other") {
            let start = self.span();
            if !self.take_word("on") {
                return self.expected("`on` or `other`");
            }
            let from = self.expression()?;
            let to = self.take(Token::Range).then(|| self.expression()).transpose()?;
            let body = self.block()?;
            cases.push(self.add(start, nodes::Case { from, to, body }));
        }
        let (cases, other) = (self.tree.list(cases), self.block()?);
        self.expect(Token::CloseBrace, "}")?;
        Ok(self.add(start, nodes::Choice { subject, cases, other }))
    }

    fn assignment(&mut self) -> Parsed<NodeId> {
        let (start, target) = (self.advance(), self.expression()?);
        let op = match self.token() {
            Token::Assign => None,
            Token::Compound(op) => Some(op),
            _ => return self.expected("`=`"),
        };
        self.advance();
        let value = self.expression()?;
        Ok(self.add(start, nodes::Assign { op, target, value }))
    }

    fn retype(&mut self) -> Parsed<NodeId> {
        let (start, target) = (self.advance(), self.expression()?);
        self.expect(Token::Assign, "=")?;
        let value = self.object()?;
        Ok(self.add(start, nodes::Retype { target, value }))
    }

    /// A value starts on the line of its `return`.
    fn return_statement(&mut self) -> Parsed<NodeId> {
        let start = self.advance();
        let bare = self.starts_line() || matches!(self.token(), Token::CloseBrace | Token::End);
        let value = (!bare).then(|| self.expression()).transpose()?;
        Ok(self.add(start, nodes::Return { value }))
    }
}
